namespace StarTime

/// What to do about periods missing inside a series.
[<RequireQualifiedAccess>]
type Gaps =
    | Error
    /// Carry the last value forward.
    | Fill
    /// Leave out every row that needs a missing value.
    | Drop
    /// Estimate a predictor's missing values, those before it starts included, from the other predictors and its own past.
    | Estimate
    /// In a daily series, the market was closed: lags count the days with a value.
    | Closed

/// The seasons that calendar dummies stand for.
[<RequireQualifiedAccess>]
type Season =
    | Weekday
    | Month
    | Quarter

/// Which series a target or predictor stands for.
[<RequireQualifiedAccess>]
type internal Selection =
    | Series of string list
    /// Every series that nothing else names.
    | AllOthers
    /// Patterns such as "NFCI_lag*", each one variable whose lags are ready columns (predictors only).
    | Columns of string list
    /// The mean across the transformed targets, under this name (predictors only).
    | TargetMean of string
    /// Dummies for the season of the period being forecast (predictors only).
    | Calendar of Season
    /// 1 inside these spans (predictors only).
    | Dummy of DateRange list

/// The `[target]` or one `[[predictor]]`. What is not set follows from the data.
type Variable =
    internal
        {
            Selection: Selection
            Lags: int option
            Tree: TreeShape option
            Transform: Transform option
            /// Multiplies the transformed values.
            Scale: float
            /// Days from a period's last day until its value is known.
            Delay: int option
            Gaps: Gaps option
            /// Multiplies both penalties on this variable; 0 leaves it unpenalised.
            Weight: float
            /// Multiplies the fusion penalty by tree level, leaves first. Levels not listed have weight 1.
            LevelWeights: float list
            /// Names or patterns of series that are left out.
            Except: string list
            /// A value that the transform cannot take is a gap, and not an error.
            InvalidIsMissing: bool option
            /// Its name in the results.
            Name: string option
            /// Its lags end with the period being forecast.
            KnownAhead: bool
            /// The heading under which its news is summed.
            Category: string option
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Variable =
    let gaps: Codec<Gaps> =
        Codec.choice
            [ "error", Gaps.Error
              "fill", Gaps.Fill
              "drop", Gaps.Drop
              "estimate", Gaps.Estimate
              "closed", Gaps.Closed ]

    let seasons: (string * Season) list =
        [ "weekday", Season.Weekday; "month", Season.Month; "quarter", Season.Quarter ]

    let private selector (name: string) (codec: Codec<Selection>) (help: string) : Key<Selection> =
        Key.create name codec (Selection.Series []) help

    let private series: Key<Selection> =
        let wrap names =
            if names = [ "*" ] then Selection.AllOthers else Selection.Series names

        let unwrap =
            function
            | Selection.Series names -> Some names
            | Selection.AllOthers -> Some [ "*" ]
            | _ -> None

        selector "series" (Codec.case wrap unwrap (Codec.oneOrMore Codec.text)) "the series, by name"

    let private columns: Key<Selection> =
        let unwrap =
            function
            | Selection.Columns patterns -> Some patterns
            | _ -> None

        selector "columns" (Codec.case Selection.Columns unwrap (Codec.oneOrMore Codec.text)) "ready lag columns"

    let private targetMean: Key<Selection> =
        let unwrap =
            function
            | Selection.TargetMean name -> Some name
            | _ -> None

        selector "target_mean" (Codec.case Selection.TargetMean unwrap Codec.text) "a name for the mean of the targets"

    let private calendar: Key<Selection> =
        let unwrap =
            function
            | Selection.Calendar season -> Some season
            | _ -> None

        selector "calendar" (Codec.case Selection.Calendar unwrap (Codec.choice seasons)) "dummies for a season"

    let private dummy: Key<Selection> =
        let unwrap =
            function
            | Selection.Dummy ranges -> Some ranges
            | _ -> None

        selector "dummy" (Codec.case Selection.Dummy unwrap Codec.ranges) "the spans in which a dummy is 1"

    let declare (isTarget: bool) (keys: Keys<Variable>) : Variable =
        let ofPredictor (key: Key<'T>) (get: Variable -> 'T) : 'T =
            if isTarget then key.Default else keys.Take(key, get)

        { Selection =
            keys.OneOf((if isTarget then [ series ] else [ series; columns; targetMean; calendar; dummy ]), _.Selection)
          Lags =
            keys.Take(
                Key.auto "lags" Codec.whole "the number of lags"
                |> Key.checkedBy (Check.some (Check.within (if isTarget then 0 else 1) Limits.lags)),
                _.Lags
            )
          Tree = keys.Take(Key.auto "tree" TreeShape.codec "the groups in which lags may fuse", _.Tree)
          Transform = keys.Take(Key.auto "transform" Transform.codec "what is done to the series first", _.Transform)
          Scale =
            keys.Take(
                Key.create "scale" Codec.number 1.0 "a factor on the transformed values"
                |> Key.checkedBy (Check.number "a number other than 0" (fun scale -> scale <> 0.0)),
                _.Scale
            )
          Delay =
            keys.Take(
                Key.auto "delay" Codec.whole "the days from a period's end until its value is known"
                |> Key.checkedBy (Check.some (Check.within -Limits.days Limits.days)),
                _.Delay
            )
          Gaps = keys.Take(Key.auto "gaps" gaps "what is done about missing periods", _.Gaps)
          Weight =
            keys.Take(
                Key.create "weight" Codec.number 1.0 "a factor on both penalties" |> Key.checkedBy Check.notNegative,
                _.Weight
            )
          LevelWeights =
            keys.Take(
                Key.create "level_weights" (Codec.list Codec.number) [] "factors on the fusion penalty by tree level"
                |> Key.checkedBy (Check.each Check.notNegative),
                _.LevelWeights
            )
          Except =
            keys.Take(
                Key.create "except" (Codec.oneOrMore Codec.text) [] "series to leave out" |> Key.whenSet,
                _.Except
            )
          InvalidIsMissing =
            keys.Take(
                Key.optional
                    "invalid"
                    (Codec.choice [ "error", false; "missing", true ])
                    "what a value is that the transform cannot take",
                _.InvalidIsMissing
            )
          Name =
            ofPredictor
                (Key.optional "name" Codec.text "its name in the results" |> Key.checkedBy (Check.some Check.named))
                _.Name
          KnownAhead =
            ofPredictor
                (Key.create "known_ahead" Codec.flag false "whether it is known in advance" |> Key.whenSet)
                _.KnownAhead
          Category =
            ofPredictor (Key.optional "category" Codec.text "the heading under which its news is summed") _.Category }

    let check (isTarget: bool) (rules: Rules) (variable: Variable) : unit =
        match variable.Selection with
        | Selection.Series names -> Check.listed id rules "series" names
        | Selection.AllOthers -> ()
        | _ when isTarget -> rules.Refuse("series", "a target is named by series")
        | Selection.Columns patterns -> Check.listed id rules "columns" patterns
        | Selection.TargetMean name ->
            Check.named rules "target_mean" name

            rules.Require(
                variable.Delay.IsNone,
                "delay",
                "a mean is known when its targets are; set delay on the target"
            )
        | Selection.Calendar _ -> ()
        | Selection.Dummy ranges ->
            rules.Require(not ranges.IsEmpty, "dummy", "dummy needs at least one span")
            Check.each Check.ordered rules "dummy" ranges

        for key, isSet in
            [ "lags", variable.Lags.IsSome
              "transform", variable.Transform.IsSome
              "delay", variable.Delay.IsSome ] do
            let isDummy = variable.Selection.IsCalendar || variable.Selection.IsDummy

            rules.Require(
                not (isDummy && isSet),
                key,
                $"a dummy is that of the period being forecast, so it takes no {key}"
            )

        let isSeries = variable.Selection.IsSeries || variable.Selection.IsAllOthers
        rules.Require(isSeries || not variable.KnownAhead, "known_ahead", "known_ahead goes with series")

        rules.Require(
            variable.Except.IsEmpty || variable.Selection.IsAllOthers || isTarget,
            "except",
            "except goes with series = \"*\""
        )

        TreeShape.check variable.Lags rules "tree" variable.Tree

    let predictorTable: KeyTable<Variable> = KeyTable(declare false, check false)

    let selecting (selection: Selection) : Variable = { predictorTable.Default with Selection = selection }
