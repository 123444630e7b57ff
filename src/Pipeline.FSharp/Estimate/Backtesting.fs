/// Fits and forecasts at every origin of one unit.
module internal StarTime.Backtesting

open System.Threading

let private rolling (schedule: Schedule) (rows: int) : int option =
    if schedule.Backtest.Expanding then None else Some rows

let private scoredAgainst (schedule: Schedule) (target: int) (span: int) : Day -> float -> float =
    match schedule.Backtest.Actual with
    | Actual.Latest -> fun _ latest -> latest
    | Actual.Release number -> Outcomes.released schedule.Panel schedule.Panel.Targets[target] number span

/// Each model's forecast. One with more lags than the study declares fills its first window later than the others.
let private forecasts
    (setting: Setting)
    (knownThrough: Day)
    (slot: int)
    (fits: Attempt<Trained>[])
    : Attempt<Trained * float>[] =
    let needed = Windows.rows setting.Window setting.Horizon

    fits
    |> Array.map (function
        | Attempt.Fitted trained when Windows.known trained.Design knownThrough < needed ->
            Attempt.Skipped "it has more lags than the target, and too few rows yet to fill the window"
        | attempt -> Trained.forecast slot attempt)

let private atHorizon
    (schedule: Schedule)
    (stretch: Stretch)
    (fleet: Fleet)
    (builders: TrackBuilder[])
    (cancellation: CancellationToken)
    : unit =
    let panel, setting = schedule.Panel, stretch.Setting
    let study, ahead = panel.Study, max setting.Horizon 1

    let designs (ownLags: int) =
        stretch.Group |> Array.map (fun target -> schedule.Design target setting.Horizon ownLags)

    let declared = designs (Blocks.ownLags panel.Targets[stretch.Group[0]])
    let forecaster = Forecaster(fleet, designs, rolling schedule (Windows.rows setting.Window setting.Horizon), ahead)

    let actuals =
        stretch.Group
        |> Array.map (fun target -> scoredAgainst schedule target declared[0].Rows.Response.Lags)

    let conversions = stretch.Group |> Array.map (fun target -> Outcomes.conversion study panel.Targets[target])

    let origins =
        [| for place, design in Array.indexed declared do
               for struct (row, knownThrough) in
                   Schedule.rowsAtHorizon schedule setting design stretch.First stretch.Last do
                   knownThrough, place, row |]

    for knownThrough, place, row in (if declared.Length = 1 then origins else Array.sort origins) do
        cancellation.ThrowIfCancellationRequested()
        let design = declared[place]
        let slot = design.Slots[row]
        let actual = actuals[place] design.Target.Days[slot] (design.Rows.Outcome row)

        builders[place]
            .Add(
                { Date = design.Target.Days[slot]
                  Origin = Regular.endOf study design.Target (slot - setting.Horizon)
                  KnownThrough = knownThrough
                  Actual = actual
                  Published = actual },
                forecaster.Train(place, knownThrough, cancellation) |> forecasts setting knownThrough slot,
                conversions[place]
                |> Option.map (fun convert -> Outcomes.conversionAt study convert design.Target slot ahead)
            )

/// A forecaster for one information date. `known` is the design that has already been built for it.
let onEdge
    (panel: Panel)
    (fleet: Fleet)
    (group: int[])
    (rows: int option)
    (information: Information, edge: Edge, known: Design)
    : Forecaster =
    let built = System.Collections.Generic.Dictionary<int, Design[]>()

    let design (ownLags: int) (target: int) =
        if
            ownLags = Blocks.ownLags panel.Targets[target]
            && obj.ReferenceEquals(information.Targets[target].Value, known.Target)
        then
            known
        else
            Alignment.design panel information edge target ownLags edge.Own

    for ownLags in Array.distinct fleet.OwnLags do
        built[ownLags] <- Array.map (design ownLags) group

    Forecaster(fleet, (fun ownLags -> built[ownLags]), rows, edge.Own)

let private asOf
    (schedule: Schedule)
    (stretch: Stretch)
    (fleet: Fleet)
    (builders: TrackBuilder[])
    (cancellation: CancellationToken)
    : unit =
    let panel, setting = schedule.Panel, stretch.Setting

    for place, target in Array.indexed stretch.Group do
        let series = schedule.Latest.Targets[target].Value
        let actual = scoredAgainst schedule target 1
        let published = Outcomes.released panel panel.Targets[target] 1 1
        let conversion = Outcomes.conversion panel.Study panel.Targets[target]

        for slot in Schedule.slotsAsOf schedule setting target do
            let date = series.Days[slot]

            if date >= stretch.First && date <= stretch.Last then
                cancellation.ThrowIfCancellationRequested()

                match Schedule.situation schedule setting stretch.Group target slot with
                | Error _ -> ()
                | Ok(_, edge, design as situation) ->
                    let forecaster = onEdge panel fleet stretch.Group (rolling schedule setting.Window) situation
                    let knownThrough = Array.last design.Target.Ends
                    let ahead = design.Target.Days.Length - 1 + edge.Own

                    builders[place]
                        .Add(
                            { Date = date
                              Origin = series.Ends[slot] + setting.AsOf.Value
                              KnownThrough = knownThrough
                              Actual = actual date series.Values[slot]
                              Published = published date series.Values[slot] },
                            forecaster.Train(place, knownThrough, cancellation) |> forecasts setting knownThrough ahead,
                            conversion
                            |> Option.map (fun convert ->
                                Outcomes.conversionAt panel.Study convert design.Target ahead edge.Own)
                        )

/// One piece for each target of the unit.
let run (schedule: Schedule) (cancellation: CancellationToken) (stretch: Stretch) : Piece[] =
    let fleet = Fleet(schedule.Panel, stretch.Group[0], Windows.rows stretch.Setting.Window stretch.Setting.Horizon)

    let builders =
        stretch.Group
        |> Array.map (fun target -> TrackBuilder(schedule.Panel, target, stretch.Setting, fleet.Models))

    (if stretch.Setting.AsOf.IsSome then asOf else atHorizon) schedule stretch fleet builders cancellation
    builders |> Array.map _.Build()
