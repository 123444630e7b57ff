namespace StarTime

open System.Threading

/// One model fitted on all rows.
[<NoComparison; NoEquality>]
type internal ModelFit =
    {
        Model: Model
        Attempt: Attempt<Trained>
        /// NaN when there is none.
        Forecast: float
        /// On the scale of `report_as`, or NaN.
        Reported: float
    }

/// A target's models fitted on all rows, and their next forecast.
[<NoComparison; NoEquality>]
type internal TargetFit =
    {
        Design: Design
        Horizon: int
        /// The date of the period that is forecast.
        Next: Day
        Models: ModelFit list
        Notes: string list
        Warnings: string list
    }

/// Fits once, on all rows.
module internal Fitting =
    let private integrated (inputs: Input list) : string list =
        [ for input in inputs do
              let isRaw =
                  Regular.transformOf input.Variable input.Series = Transform.Level
                  && not input.Variable.Selection.IsColumns

              if isRaw && Core.IntegrationOrder.LooksIntegrated input.Series.Values then
                  input.Series.Name
                  + " looks integrated (it has a unit root) but is not transformed; try \"dlog\" or \"diff\"" ]

    let refuseIfShort (panel: Panel) (design: Design) (horizon: int) : unit =
        if design.Training.Rows < 3 then
            let spans =
                [ for series in design.Target :: List.map List.head design.Series |> List.distinctBy _.Name do
                      if series.Days.Length > 0 then
                          $"{series.Name} {Day.label series.Frequency series.Days[0]} to {Day.label series.Frequency (Array.last series.Days)}" ]

            $"at horizon {horizon}, the {design.Target.Days.Length} values of {design.Target.Name} give {design.Training.Rows} rows with every lag, "
            + $"""and a fit needs 3; the series run {String.concat ", " (List.truncate 8 spans)}"""
            |> Origin.refuse panel.Study.Origin "horizon"

    /// When some predictor has not reached the next row yet, each model is fitted again for the edge that there is.
    let private fromRaggedEdge
        (panel: Panel)
        (information: Information)
        (target: int)
        (next: Day, horizon: int)
        (cancellation: CancellationToken)
        : Attempt<Trained * float>[] option =
        let isDated = panel.Targets[target].Series.Frequency <> Frequency.Undated

        if isDated && not (panel.Study.MeanOverHorizon || panel.Predictors |> List.exists _.Feed.IsReady) then
            Problem.catch (fun () ->
                Reckoning.create
                    { panel with Study = { panel.Study with Backtest = None } }
                    information
                    target
                    (next, Some horizon)
                    false
                    cancellation)
            |> Result.toOption
            |> Option.map (fun reckoning -> reckoning.Fits |> List.map snd |> List.toArray)
            |> Option.filter (Array.exists _.IsFitted)
        else
            None

    let private ofGroup
        (panel: Panel)
        (information: Information)
        (horizon: int)
        (cancellation: CancellationToken)
        (group: int[])
        : TargetFit list =
        let study, ahead = panel.Study, max horizon 1
        let edge = Edge.atHorizon panel group[0] horizon
        let design (target: int) = Alignment.declared panel information target horizon ahead
        let longest = group |> Array.map design |> Array.maxBy _.Training.Rows
        refuseIfShort panel longest horizon
        let fleet = Fleet(panel, group[0], longest.Training.Rows)
        let forecaster = Backtesting.onEdge panel fleet group None (information, edge, longest)

        [ for place, target in Array.indexed group do
              let own = if group.Length = 1 then longest else design target
              let slot = own.Target.Days.Length - 1 + ahead
              let next = Regular.dayOf own.Target slot
              let attempts = forecaster.Train(place, System.Int32.MaxValue, cancellation)
              let isComplete = (Alignment.rowOf own slot).IsSome

              let ragged =
                  if isComplete then
                      None
                  else
                      fromRaggedEdge panel information target (next, horizon) cancellation

              let forecasts = ragged |> Option.defaultWith (fun () -> Array.map (Trained.forecast slot) attempts)
              let convert = Outcomes.conversion study panel.Targets[target]

              let model (model: Model) (attempt: Attempt<Trained>) (forecast: Attempt<Trained * float>) =
                  let value, variance =
                      match forecast with
                      | Attempt.Fitted(trained, value) -> value, Trained.variance trained
                      | _ -> nan, nan

                  let reported =
                      convert
                      |> Option.map (fun way ->
                          (Outcomes.conversionAt study way own.Target slot ahead).Mean(value, variance))

                  { Model = model
                    Attempt = attempt
                    Forecast = value
                    Reported = defaultArg reported nan }

              { Design = own
                Horizon = horizon
                Next = next
                Models = Array.map3 model fleet.Models attempts forecasts |> List.ofArray
                Notes =
                  [ yield! own.Notes
                    if ragged.IsSome then
                        $"some predictors stop short of {Day.label own.Target.Frequency next}, so its forecast comes from a second fit, on their latest values" ]
                Warnings =
                  [ yield! integrated [ panel.Targets[target] ]
                    for way in Option.toList convert do
                        yield! Outcomes.warnings (Outcomes.conversionAt study way own.Target slot ahead)
                    for model, attempt in Array.zip fleet.Models attempts do
                        match attempt with
                        | Attempt.Fitted trained ->
                            yield! Trained.warnings model trained

                            if trained.Estimate.Fit.Status = Core.FitStatus.IterationLimit then
                                model.Name + " stopped at its iteration limit"
                        | Attempt.Skipped reason -> model.Name + " is skipped: " + reason
                        | Attempt.Failed reason -> model.Name + " failed: " + reason ] } ]

    /// Each target's fit, and the warnings that concern them all.
    let run (panel: Panel) (horizon: int) (cancellation: CancellationToken) : TargetFit list * string list =
        let information = Information.current panel

        Panel.groups panel |> List.ofArray |> List.collect (ofGroup panel information horizon cancellation),
        Cautions.all panel information @ integrated (List.collect Panel.inputsOf panel.Predictors)
