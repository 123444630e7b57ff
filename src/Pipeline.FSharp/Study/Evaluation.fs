namespace StarTime

/// What a forecast error costs.
[<RequireQualifiedAccess>]
type Loss =
    | Squared
    | Absolute
    | Qlike
    /// A function of the actual value and then the forecast.
    | Own of Own<float -> float -> float>

/// The estimator of the long-run variance in a Diebold-Mariano test.
[<RequireQualifiedAccess>]
type DmVariance =
    | Acf
    | Bartlett

[<RequireQualifiedAccess>]
type McsStatistic =
    | Max
    | Range

/// The settings of a model confidence set.
type Mcs =
    internal
        {
            Statistic: McsStatistic
            Resamples: int
            Level: float
            /// None takes it from autoregressions of the loss differences.
            BlockLength: int option
        }

/// The `[evaluation]`.
type internal Evaluation =
    {
        Losses: Loss list
        /// The model that is tested against each other one. None is the first.
        Reference: string option
        DmVariance: DmVariance
        Mcs: Mcs option
        Periods: (string * DateRange) list
        /// The coverage of prediction intervals.
        Interval: float option
        /// The levels of the quantiles that are forecast.
        Quantiles: float list
        /// Thresholds, on the target's transformed scale, for the probability of falling below each.
        Below: float list
        /// The last lag of each group of the target's own lags that fitted groups are compared with, as in [1; 5; 20].
        /// Empty takes the periods of the study's first HAR model, if it has one.
        Grouping: int list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Mcs =
    let statistics: (string * McsStatistic) list = [ "max", McsStatistic.Max; "range", McsStatistic.Range ]

    let table: KeyTable<Mcs> =
        KeyTable(fun keys ->
            { Statistic =
                keys.Take(
                    Key.create "statistic" (Codec.choice statistics) McsStatistic.Max "the test statistic",
                    _.Statistic
                )
              Resamples =
                keys.Take(
                    Key.create "resamples" Codec.whole 5000 "the number of bootstrap resamples"
                    |> Key.checkedBy (Check.within 1 Limits.resamples),
                    _.Resamples
                )
              Level =
                keys.Take(
                    Key.create "level" Codec.number 0.05 "the significance level" |> Key.checkedBy Check.share,
                    _.Level
                )
              BlockLength =
                keys.Take(
                    Key.auto "block_length" Codec.whole "the length of the bootstrap's blocks"
                    |> Key.checkedBy (Check.some (Check.within 1 Limits.rows)),
                    _.BlockLength
                ) })

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Evaluation =
    let private lossNames: (string * Loss) list =
        [ "squared", Loss.Squared; "absolute", Loss.Absolute; "qlike", Loss.Qlike ]

    let lossName (loss: Loss) : string =
        match loss with
        | Loss.Own own -> own.Label
        | _ -> Words.spell lossNames loss

    let private losses: Key<Loss list> =
        let own (loss: Loss) = if loss.IsOwn then Some("loss " + lossName loss) else None

        Key.create "losses" (Codec.list (Codec.orOwn own (Codec.choice lossNames))) [ Loss.Squared ] "what errors cost"
        |> Key.checkedBy (Check.listed lossName)

    let private mcs: Key<Mcs option> =
        let read (field: Field) =
            match field.Node.Value with
            | Toml.Table _ -> Some(Mcs.table.Read field)
            | _ -> if Field.flag field then Some Mcs.table.Default else None

        let write = Option.bind Mcs.table.Codec.Write >> Option.defaultValue (Toml.Flag false)

        Key.create "mcs" (Codec.create read write) None "a model confidence set"
        |> Key.checkedBy (Check.some Mcs.table.Checked)

    let private periods: Key<(string * DateRange) list> =
        let read (field: Field) =
            [ for name, range in Field.entries field -> name, Codec.range.Read range ]

        let write (spans: (string * DateRange) list) =
            Toml.Table [ for name, range in spans -> name, Toml.unplaced (Codec.range.Write range).Value ]

        let check (rules: Rules) (key: string) (spans: (string * DateRange) list) =
            Check.distinct fst rules key spans

            for name, range in spans do
                let isTaken = name = "all" || spans |> List.exists (fun (other, _) -> name = "not-" + other)
                rules.Require(not isTaken, $"{key}.{name}", $"the results already have a period \"{name}\"")
                Check.ordered rules $"{key}.{name}" range

        Key.create "periods" (Codec.create read write) [] "named spans that are also evaluated apart"
        |> Key.checkedBy check

    let private numbers (name: string) (check: Check<float>) (help: string) : Key<float list> =
        Key.create name (Codec.oneOrMore Codec.number) [] help
        |> Key.checkedBy (Check.all [ Check.each check; Check.distinct string ])
        |> Key.whenSet

    /// The coverage of a nowcast's interval, and of the one that quantiles agree with, unless the study sets it.
    let usualCoverage: float = 0.9

    let hasRisks (evaluation: Evaluation) : bool =
        not (evaluation.Quantiles.IsEmpty && evaluation.Below.IsEmpty)

    let table: KeyTable<Evaluation> =
        let variances = Codec.choice [ "acf", DmVariance.Acf; "bartlett", DmVariance.Bartlett ]

        KeyTable(fun keys ->
            { Losses = keys.Take(losses, _.Losses)
              Reference =
                keys.Take(Key.auto "reference" Codec.text "the model that is tested against the others", _.Reference)
              DmVariance =
                keys.Take(
                    Key.create "dm_variance" variances DmVariance.Acf "the long-run variance in tests",
                    _.DmVariance
                )
              Mcs = keys.Take(mcs, _.Mcs)
              Periods = keys.Take(periods, _.Periods)
              Interval =
                keys.Take(
                    Key.optional "interval" Codec.number "the coverage of prediction intervals"
                    |> Key.checkedBy (Check.some Check.share),
                    _.Interval
                )
              Quantiles = keys.Take(numbers "quantiles" Check.share "the quantiles to forecast", _.Quantiles)
              Below = keys.Take(numbers "below" Check.finite "thresholds for the chance of falling below", _.Below)
              Grouping =
                keys.Take(
                    Key.create
                        "grouping"
                        (Codec.autoAs [] (Codec.list Codec.whole))
                        []
                        "the groups that fits are compared with"
                    |> Key.checkedBy (fun rules key ends ->
                        if not ends.IsEmpty then
                            Check.rising rules key ends),
                    _.Grouping
                ) })
