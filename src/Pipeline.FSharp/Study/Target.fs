namespace StarTime

/// A second scale on which forecasts are shown.
[<RequireQualifiedAccess>]
type ReportAs =
    | Level
    /// Growth at an annual rate, in percent.
    | Annualized
    /// Growth on the same period a year before, in percent.
    | YearOnYear

/// The `[target]`: a variable, and what is asked of its forecasts.
type internal TargetSpec = { Series: Variable; IsMeanOverHorizon: bool; Reported: ReportAs option }

module internal TargetTable =
    let scales: (string * ReportAs) list =
        [ "level", ReportAs.Level; "annualized", ReportAs.Annualized; "yoy", ReportAs.YearOnYear ]

    let table: KeyTable<TargetSpec> =
        let declare (keys: Keys<TargetSpec>) : TargetSpec =
            { Series = keys.Include(Variable.declare true, _.Series)
              IsMeanOverHorizon =
                keys.Take(
                    Key.create "mean_over_horizon" Codec.flag false "whether the mean of the next h periods is forecast",
                    _.IsMeanOverHorizon
                )
              Reported =
                keys.Take(Key.optional "report_as" (Codec.choice scales) "a second scale for forecasts", _.Reported) }

        KeyTable(declare, fun rules target -> Variable.check true rules target.Series)
