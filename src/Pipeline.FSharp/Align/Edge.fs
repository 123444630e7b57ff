namespace StarTime

/// Where a variable's lags end, for any target period: so many target periods before that period's end, and from
/// there so many of the variable's own periods further back.
[<Struct>]
type internal Offset =
    {
        Periods: int
        Steps: int
        /// The variable's period that is under way then counts too.
        TakesUnfinished: bool
    }

    static member Back(periods: int, ?steps: int) : Offset =
        { Periods = periods; Steps = defaultArg steps 0; TakesUnfinished = false }

/// The edge of what is known, relative to the period being forecast. A horizon and a ragged edge are both one.
type internal Edge = { Predictors: Offset list; Own: int }

/// How the edge follows from a view of the data.
[<RequireQualifiedAccess>]
type internal Timing =
    /// Every series is known up to a horizon before the period. Rows are built so many periods past the target's end.
    | AtHorizon of horizon: int * beyond: int
    /// Lags end with the latest values there are, when the period with this date is forecast. With a horizon, no lag
    /// is later than it allows.
    | Ragged of period: Day * horizon: int option

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Edge =
    /// The last day of a series that counts for a slot of the target.
    let cutoff (target: Regular) (slot: int) (series: Regular) (offset: Offset) : Day =
        let last = Regular.endOf target (slot - offset.Periods)

        if offset.TakesUnfinished then series.Calendar.EndOf(series.Calendar.Ended(last - 1) + 1)
        elif offset.Steps = 0 then last
        else series.Calendar.EndOf(series.Calendar.Ended last - offset.Steps)

    let private atHorizon (target: Regular) (horizon: int) (predictor: Predictor) (series: Regular) : Offset =
        let isFaster = not predictor.Feed.IsReady && Frequency.isFaster series.Frequency target.Frequency
        Offset.Back(if isFaster then horizon else max horizon 1)

    /// A slower series has the same latest value at the ends of several target periods. The one to count from is the
    /// target's own latest, as at a horizon, unless the series' delay says that its next value could not be out by then.
    let private slowerHolding (target: Regular) (slot: int) (series: Regular) : int =
        let next = Regular.endOf series series.Ends.Length
        let lastOverBy (day: Day) = Regular.slotHolding target (day + 1) - 1
        let untilNext = lastOverBy (min (next - 1) series.DueThrough)
        min slot (max (Regular.slotHolding target (Array.last series.Ends)) (min untilNext (target.Days.Length - 1)))

    /// In a backcast, values from after the period are taken only while the lags still cover the period itself.
    /// Otherwise more data would give a worse estimate.
    let private latestKnown (target: Regular) (slot: int) (series: Regular) (lags: int) : Offset =
        let latest, perYear = Array.last series.Ends, target.Calendar.PerYear

        let behind (at: int) =
            series.Calendar.Ended(Regular.endOf target at) - series.Calendar.Ended latest

        let spare = max 0 (lags - (series.Calendar.PerYear + perYear / 2) / perYear)

        if Frequency.isFaster series.Frequency target.Frequency then
            Offset.Back(0, max (behind slot) -spare)
        else
            let holding =
                if Frequency.isFaster target.Frequency series.Frequency then
                    slowerHolding target slot series
                else
                    min (Regular.slotHolding target latest) (slot + lags - 1)

            Offset.Back(slot - holding, max 0 (behind holding))

    /// How many periods the one that is forecast lies past the last outcome.
    let ahead (target: Regular) (timing: Timing) : int =
        match timing with
        | Timing.AtHorizon(horizon, _) -> max horizon 1
        | Timing.Ragged(period, _) -> Regular.slotHolding target period - (target.Days.Length - 1)

    /// Where a predictor's lags end. `holdsOutcomes` says that the series is among those that are fitted together.
    let offset
        (target: Regular)
        (timing: Timing)
        (holdsOutcomes: bool)
        (predictor: Predictor)
        (series: Regular)
        (lags: int)
        : Offset =
        match timing with
        | _ when Panel.isKnownAhead predictor ->
            { Offset.Back 0 with
                TakesUnfinished = Frequency.isFaster target.Frequency series.Frequency }
        | Timing.AtHorizon(horizon, _) -> atHorizon target horizon predictor series
        | Timing.Ragged(period, horizon) ->
            let slot = Regular.slotHolding target period

            // Targets that ran ahead of this one would put the outcome itself into training rows.
            [ for periods in Option.toList horizon do
                  atHorizon target periods predictor series
              if predictor.Feed.IsTargetMean then
                  Offset.Back(ahead target timing)
              elif holdsOutcomes then
                  Offset.Back 1
              latestKnown target slot series lags ]
            |> List.minBy (cutoff target slot series)
