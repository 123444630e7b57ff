/// The earlier forecasts from which a forecast of today learns the size of its errors, and a combination its weights.
module internal StarTime.PastForecasts

open System.Threading

let private trackOf (known: Known) (target: int) (models: ModelSet) (origins: (Origin * Outcome) seq) : ForecastChunk =
    let builder =
        TrackBuilder(
            known,
            target,
            { Window = 0; Horizon = known.Panel.Study.Horizons.Head; AsOf = None },
            models.Models
        )

    Seq.iter builder.Add (models.Over origins)
    builder.Build()

/// Rows of a design, each forecast as today's period is: with the same offsets, from the rows known before it.
let private onSameEdge
    (windows: LagWindows)
    (models: ModelSet)
    (today: Origin)
    (lead: int)
    (design: Design)
    (rows: int[])
    : ForecastChunk =
    rows
    |> Seq.map (fun row ->
        let slot = design.Slots[row]

        Origins.create windows today.Cancel today.Target slot (design.Target.Ends[slot] + lead),
        Outcome.final (design.Rows.Outcome row))
    |> trackOf windows.Designs.Known today.Target models

/// The later half of the rows, and no more of them than count: older errors hardly would.
let recent (windows: LagWindows) (models: ModelSet) (today: Origin) (lead: int) (design: Design) : ForecastChunk =
    let rows, memory = design.Complete, (if design.Target.Calendar.PerYear > 12 then 250 else 60)
    onSameEdge windows models today lead design rows[max (rows.Length / 2) (rows.Length - memory) ..]

/// The forecasts that the study's backtest, with its first window, makes before today's, so that a combination has
/// the same weights in both. `lead` is the number of days from the end of today's period until today.
let ofBacktest (archive: Archive) (backtest: Backtest) (designs: Designs) (today: Origin) (lead: int) : ForecastChunk =
    let study, target = archive.Panel.Study, today.Target
    let pool = Panel.poolOf archive.Panel target

    let horizon =
        match designs.Timing with
        | Timing.AtHorizon(horizon, _) when backtest.AsOf.IsEmpty -> horizon
        | _ -> 0

    let case = { Window = backtest.Windows.Head; Horizon = horizon; AsOf = Some lead }
    let rule = Schedule.windowRule study backtest case
    let models = ModelSet.create study rule.Needed

    if backtest.AsOf.IsEmpty then
        let design = Designs.certain (designs.Widest target)
        let ahead = Edge.ahead design.Target designs.Timing

        let isForecast (row: int) =
            let slot = design.Slots[row]

            designs.RowsKnown(target, design, Regular.endOf design.Target (slot - ahead)) >= rule.Needed
            && backtest.From |> Option.forall (fun from -> design.Target.Days[slot] >= Day.ofDate from)
            && not (System.Double.IsNaN design.Target.Levels[slot])

        onSameEdge (LagWindows(designs, pool, rule)) models today lead design (Array.filter isForecast design.Complete)
    else
        let origins = BacktestOrigins(archive, { backtest with To = None }, fun _ -> designs)

        let work =
            { Pool = pool
              Case = case
              First = 0
              Last = today.Period - 1
              Origins = 0
              Chunks = 1 }

        Backtesting.asOf origins today.Cancel work [| target |] |> trackOf designs.Known target models

/// A past, followed by today's forecasts.
let thenToday
    (known: Known)
    (models: ModelSet)
    (today: Origin)
    (attempts: Attempt<Fitted>[])
    (past: ForecastChunk list)
    : Track =
    let builder =
        TrackBuilder(
            known,
            today.Target,
            { Window = 0; Horizon = known.Panel.Study.Horizons.Head; AsOf = None },
            models.Models
        )

    builder.Add(today, Outcome.final nan, attempts)
    (Track.join (past @ [ builder.Build() ])).Value

/// For any model, the weight today of each fitted model in it. `recent` is the past to learn from if there is no backtest.
let weights
    (archive: Archive)
    (designs: Designs)
    (models: ModelSet)
    (today: Origin, attempts: Attempt<Fitted>[])
    (lead: int)
    (recent: Lazy<ForecastChunk>)
    : string -> (string * float) list =
    let study = archive.Panel.Study

    let past =
        match study.Backtest with
        | _ when not (study.Models |> List.exists (Kinds.blend >> Option.exists _.Learns)) -> []
        | Some backtest -> [ ofBacktest archive backtest designs today lead ]
        | None -> [ recent.Value ]

    let track = thenToday designs.Known models today attempts past
    IntervalsAndCombinations.weights study track (track.Dates.Length - 1)

/// The weighted mean of some number of fitted models. NaN if there are none.
let weighted (number: Fitted -> float) (members: (float * Fitted) list) : float =
    if members.IsEmpty then
        nan
    else
        members |> List.fold (fun sum (weight, fitted) -> sum + weight * number fitted) 0.0

/// Of the weights of a model's members, those that have a forecast, with their fits.
let members (models: ModelSet) (attempts: Attempt<Fitted>[]) (weights: (string * float) list) : (float * Fitted) list =
    [ for name, weight in weights do
          let index = models.Models |> Array.findIndex (fun model -> model.Name = name)
          for fitted in Option.toList (Attempt.toOption (Fitted.forecast attempts[index])) -> weight, fitted ]
