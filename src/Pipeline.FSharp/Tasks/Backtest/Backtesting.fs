/// Chooses the origins of one unit of a backtest, and gathers the forecasts made at them.
module internal StarTime.Backtesting

open System.Collections.Generic
open System.Threading

/// For a slot that lies so many periods ahead, an outcome with its way to the scale of `report_as`.
let private reporter (known: Known) (target: int) (span: int) : int -> int -> Outcome -> Outcome =
    let study, input, series = known.Panel.Study, known.Panel.Targets[target], Known.target known target

    match ReportedScale.way study input series with
    | None -> fun _ _ outcome -> outcome
    | Some way ->
        let means =
            if ReportedScale.isGeometric study input.Transform then
                [ Core.MeanLevels(series.Levels, span) ]
            else
                []

        fun slot ahead outcome ->
            { outcome with
                Conversion = Some(ReportedScale.direct way series slot ahead)
                Further =
                    [ for one in means do
                          Track.meanLevel, one.Mean slot
                          Track.meanExcess, one.Excess(slot - ahead) ] }

let private atHorizon
    (origins: BacktestOrigins)
    (cancel: CancellationToken)
    (work: BacktestUnit)
    : (Origin * Outcome) seq =
    let case = work.Case
    let rule = Schedule.windowRule origins.Archive.Panel.Study origins.Backtest case

    let eras =
        Array.init origins.Eras (fun era ->
            lazy
                (let designs = origins.Designs(era, case.Horizon)

                 LagWindows(designs, work.Pool, rule),
                 work.Pool
                 |> Array.map (fun target ->
                     Designs.certain (designs.Widest target), reporter designs.Known target (max case.Horizon 1))))

    [| for target in work.Pool do
           for row in origins.AtHorizon(case, target, work.First, work.Last) ->
               struct (row.KnownThrough, target, row.Era, row.Row) |]
    |> (if work.Pool.Length = 1 then id else Array.sort)
    |> Seq.map (fun (struct (_, target, era, row)) ->
        let windows, targets = eras[era].Value
        let design, report = targets[target - work.Pool[0]]
        let slot, span = design.Slots[row], design.Rows.Response.Lags

        let actual =
            origins
                .Actuals(target)
                .Scored(origins.Backtest.Actual, design.Target.Days[slot], span, design.Rows.Outcome row)

        Origins.create windows cancel target slot (Regular.endOf design.Target (slot - case.Horizon)),
        report slot (max case.Horizon 1) (Outcome.final actual))

/// The origins of some targets of a pool, each on its own day's view.
let asOf
    (origins: BacktestOrigins)
    (cancel: CancellationToken)
    (work: BacktestUnit)
    (targets: int[])
    : (Origin * Outcome) seq =
    let case = work.Case
    let rule = Schedule.windowRule origins.Archive.Panel.Study origins.Backtest case

    let periods =
        [| for target in targets do
               for period, day in origins.AsOf(case, target, work.First, work.Last) -> (period, day), target |]

    seq {
        for (period, day), due in periods |> Array.groupBy fst |> Array.sortBy fst do
            let views = Dictionary<string, DayViews>()

            for _, target in due do
                let hidden = origins.HiddenPredictor target

                if not (views.ContainsKey hidden) then
                    views[hidden] <- DayViews(origins, work, rule, target, period, day)

                for origin, known in Option.toList (views[hidden].Origin(cancel, target)) do
                    let actuals, series = origins.Actuals target, Known.target known target
                    let slot = Regular.slotHolding series period
                    let publishedOn, published = actuals.First period

                    origin,
                    { Actual = actuals.Scored(origins.Backtest.Actual, period, 1, actuals.Latest period)
                      Published = published
                      PublishedOn = publishedOn
                      Conversion = None
                      Further = [] }
                    |> reporter known target 1 slot (slot - series.Days.Length + 1)
    }

/// One chunk for each target of the unit.
let run (schedule: Schedule) (cancel: CancellationToken) (work: BacktestUnit) : ForecastChunk[] =
    let models = ModelSet.create schedule.Latest.Panel.Study (Windows.rows work.Case.Window work.Case.Horizon)

    let builders =
        work.Pool
        |> Array.map (fun target -> TrackBuilder(schedule.Latest, target, work.Case, models.Models))

    let origins =
        if work.Case.AsOf.IsSome then
            asOf schedule.Origins cancel work work.Pool
        else
            atHorizon schedule.Origins cancel work

    for origin, outcome, attempts in models.Over origins do
        builders[origin.Target - work.Pool[0]].Add(origin, outcome, attempts)

    builders |> Array.map _.Build()
