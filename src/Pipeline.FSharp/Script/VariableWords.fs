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

    /// What is done to the series before it is lagged. Two in a row must add up to one of the seven, as in `logged |> diff`.
    let transform (transform: Transform) (variable: Variable) : Variable =
        let joined =
            match defaultArg variable.Transform Transform.Level, transform with
            | Transform.Level, _
            | _, Transform.Level -> transform
            | Transform.Diff, Transform.Diff -> Transform.Diff2
            | Transform.Log, Transform.Diff -> Transform.DLog
            | Transform.Log, Transform.Diff2
            | Transform.DLog, Transform.Diff -> Transform.DLog2
            | first, second ->
                $"the transform {Transform.name second} cannot follow {Transform.name first}; "
                + "do both in one ownTransform"
                |> Problem.refuse

        { variable with Transform = Some joined }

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
