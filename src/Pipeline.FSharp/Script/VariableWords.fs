namespace StarTime

open System

/// Words for a `target` or `predictor`, as in `series "PAYEMS" |> dlog |> lags 12 |> tree [ 3; 4 ]`.
[<AutoOpen>]
module VariableWords =
    /// One series, or "*" for every series that is not a predictor.
    let series (name: string) : Variable =
        Variable.selecting (if name = "*" then Selection.AllOthers else Selection.Series [ name ])

    /// Several series with the same settings.
    let eachOf (names: string list) : Variable = Variable.selecting (Selection.Series names)

    /// Patterns such as "NFCI_lag*", each one predictor whose lags are ready columns.
    let columns (patterns: string list) : Variable = Variable.selecting (Selection.Columns patterns)

    /// A predictor of this name that is the mean across the transformed targets.
    let targetMean (name: string) : Variable = Variable.selecting (Selection.TargetMean name)

    /// A dummy for each season but one of the period being forecast.
    let calendarDummies (season: Season) : Variable = Variable.selecting (Selection.Calendar season)

    /// A dummy that is 1 inside these spans, as in [ "2020-04-01", "2020-06-30" ].
    let eventDummy (spans: (string * string) list) : Variable =
        Variable.selecting (Selection.Dummy [ for first, last in spans -> ScriptDate.range first last ])

    /// What is done to the series before it is lagged. Several apply in order, as in `logged |> diff`.
    let transform (transform: Transform) (variable: Variable) : Variable =
        let earlier =
            if transform = Transform.Level then
                Transform.Level
            else
                defaultArg variable.Transform Transform.Level

        { variable with Transform = Some(Transform.andThen earlier transform) }

    /// No transform, whatever the file's code or an earlier word says.
    let untransformed (variable: Variable) : Variable = transform Transform.Level variable

    /// The first difference.
    let diff (variable: Variable) : Variable = transform Transform.Diff variable

    /// The second difference.
    let diff2 (variable: Variable) : Variable = transform Transform.Diff2 variable

    /// The natural logarithm.
    let logged (variable: Variable) : Variable = transform Transform.Log variable

    /// The first difference of the logarithm.
    let dlog (variable: Variable) : Variable = transform Transform.DLog variable

    /// The second difference of the logarithm.
    let dlog2 (variable: Variable) : Variable = transform Transform.DLog2 variable

    /// The first difference of the growth rate.
    let dgrowth (variable: Variable) : Variable = transform Transform.DGrowth variable

    /// The script's own transform. The value for a date must not depend on later dates.
    let ownTransform
        (label: string)
        (apply: Deedle.Series<DateTime, float> -> Deedle.Series<DateTime, float>)
        (variable: Variable)
        : Variable =
        transform (Transform.Own { Label = label; Apply = apply }) variable

    /// Multiplies the transformed values.
    let scale (factor: float) (variable: Variable) : Variable = { variable with Scale = factor }

    /// The number of lags.
    let lags (count: int) (variable: Variable) : Variable = { variable with Lags = Some count }

    /// One group size a level, from the bottom up, as in [ 5; 4 ].
    let tree (sizes: int list) (variable: Variable) : Variable = { variable with Tree = Some(TreeShape.Sizes sizes) }

    /// The size of every group of every level, from the bottom up, as in [ [ 1; 4; 15 ]; [ 3 ] ].
    let explicitTree (levels: int list list) (variable: Variable) : Variable =
        { variable with Tree = Some(TreeShape.Explicit levels) }

    /// Days from a period's last day until its value is known.
    let delay (days: int) (variable: Variable) : Variable = { variable with Delay = Some days }

    /// What to do about periods missing inside this series.
    let withGaps (gaps: Gaps) (variable: Variable) : Variable = { variable with Gaps = Some gaps }

    /// Multiplies both penalties on this variable; 0 leaves it unpenalised.
    let weight (factor: float) (variable: Variable) : Variable = { variable with Weight = factor }

    /// Multiplies the fusion penalty by tree level, leaves first.
    let levelWeights (factors: float list) (variable: Variable) : Variable = { variable with LevelWeights = factors }

    /// Growth on the same period a year before.
    let yearOnYear (variable: Variable) : Variable = transform Transform.YearOnYear variable

    /// Leaves out the series with these names or patterns.
    let exceptSeries (names: string list) (variable: Variable) : Variable = { variable with Except = names }

    /// The variable's name in the results, so that one series can enter twice.
    let calledAs (name: string) (variable: Variable) : Variable = { variable with Name = Some name }

    /// A value that the transform cannot take is a gap.
    let invalidAsMissing (variable: Variable) : Variable = { variable with InvalidIsMissing = Some true }

    /// Its lags end with the period being forecast.
    let knownAhead (variable: Variable) : Variable = { variable with KnownAhead = true }

    /// The heading under which its news is summed.
    let category (heading: string) (variable: Variable) : Variable = { variable with Category = Some heading }
