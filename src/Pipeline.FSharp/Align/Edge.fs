namespace StarTime

/// Where a variable's lags end, for any target period: so many target periods before that period's end, and from
/// there so many of the variable's own periods further back.
[<Struct>]
type internal Offset = { Periods: int; Steps: int }

/// The edge of what is known, relative to the period being forecast. A horizon and a ragged edge are both one.
type internal Edge = { Predictors: Offset list; Own: int }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Edge =
    /// The last day of a series that counts for a slot of the target.
    let cutoff (study: Study) (target: Regular) (slot: int) (series: Regular) (offset: Offset) : Day =
        let last = Regular.endOf study target (slot - offset.Periods)

        if offset.Steps = 0 then
            last
        else
            Periods.endOf
                study.WeekEnds
                series.Frequency
                (Periods.ended study.WeekEnds series.Frequency last - offset.Steps)

    let atHorizon (panel: Panel) (target: int) (horizon: int) : Edge =
        let offset (predictor: Predictor) =
            match predictor.Feed with
            | Feed.Lagged input when Frequency.isFaster input.Series.Frequency panel.Targets[target].Series.Frequency ->
                { Periods = horizon; Steps = 0 }
            | _ -> { Periods = max horizon 1; Steps = 0 }

        { Predictors = List.map offset panel.Predictors; Own = max horizon 1 }

    /// In a backcast, values from after the period are taken only while the lags still cover the period itself.
    /// Otherwise more data would give a worse estimate.
    let private latestKnown (study: Study) (target: Regular) (slot: int) (series: Regular) (lags: int) : Offset =
        let number = Periods.ended study.WeekEnds series.Frequency
        let latest, perYear = Array.last series.Ends, Frequency.perYear target.Frequency
        let behind (at: int) = number (Regular.endOf study target at) - number latest
        let spare = max 0 (lags - (Frequency.perYear series.Frequency + perYear / 2) / perYear)

        if Frequency.isFaster series.Frequency target.Frequency then
            { Periods = 0; Steps = max (behind slot) -spare }
        else
            let isSlower = Frequency.isFaster target.Frequency series.Frequency
            let holding = min (Regular.slotHolding study target latest) (slot + (if isSlower then 0 else lags - 1))
            { Periods = slot - holding; Steps = max 0 (behind holding) }

    /// The edge at which every variable's lags end with its latest known observation, when the period with the given
    /// date is forecast. With a horizon, no lag is later than it allows. An error says which series has no value yet.
    let ragged
        (panel: Panel)
        (information: Information)
        (target: int)
        (period: Day)
        (horizon: int option)
        : Result<Edge, string> =
        let study = panel.Study
        let own = information.Targets[target].Value
        let predictors = information.Predictors |> List.map _.Value.Head

        match own :: predictors |> List.tryFind (fun series -> series.First = series.Days.Length) with
        | Some empty -> Error(empty.Name + " has no value yet")
        | None ->
            let slot = Regular.slotHolding study own period
            let lags = Blocks.ofTarget panel panel.Targets[target] 0 |> List.map _.Tree.Lags
            let ahead = slot - (own.Days.Length - 1)

            let earlier (series: Regular) (allowed: Offset) (latest: Offset) =
                List.minBy (cutoff study own slot series) [ allowed; latest ]

            // A mean of targets that ran ahead of this one would hold the outcome itself in every training row.
            let latest (predictor: Predictor) (series: Regular) (count: int) =
                let offset = latestKnown study own slot series count

                if predictor.Feed.IsTargetMean then
                    earlier series { Periods = ahead; Steps = 0 } offset
                else
                    offset

            let known = List.map3 latest panel.Predictors predictors lags

            let offsets =
                match horizon with
                | Some periods -> List.map3 earlier predictors (atHorizon panel target periods).Predictors known
                | None -> known

            Ok { Predictors = offsets; Own = ahead }
