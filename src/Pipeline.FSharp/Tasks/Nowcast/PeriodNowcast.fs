namespace StarTime

open System.Threading

/// A forecast and its interval. The bounds are NaN when too few errors are known.
type internal Band = { Forecast: float; Lower: float; Upper: float }

/// Every model's view of one period from one information date.
[<NoComparison; NoEquality>]
type internal PeriodNowcast =
    {
        Origin: Origin
        Designs: Designs
        /// The one whose rows stand for the sample.
        Design: Design
        /// The period's slot in the target, and how far that is past the last known value.
        Slot: int
        Ahead: int
        /// By name, for the models that are not combinations.
        Fits: (string * Attempt<Fitted>) list
        /// The fits that make up any model's forecast, each with its weight. Empty if it has no forecast.
        Members: string -> (float * Fitted) list
        /// Earlier forecasts from the same edge, and last this one, as they were fitted.
        Fitted: Lazy<Track>
        /// The same for the listed models, with combinations and intervals.
        Track: Lazy<Track>
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal PeriodNowcast =
    /// The horizon of the study that allows just what a view knows, if there is one. A backtest over as-of dates has none.
    let private horizonAlike (known: Known) (target: int) (period: Day) : int option =
        let study, series = known.Panel.Study, Known.target known target

        let edgeAt (timing: Timing) =
            (Designs.create known timing).KeyOf(target, LagShape.declared) |> Result.map _.Edge

        let isAlike (own: Regular) (one: Offset) (other: Offset) =
            let last = Edge.cutoff series (Regular.slotHolding series period) own >> own.Calendar.Ended
            one = other || Frequency.isFaster own.Frequency series.Frequency && last one = last other

        let allows (ragged: Edge) (edge: Edge) =
            edge.Own = ragged.Own
            && List.forall id (List.map3 isAlike (Known.predictors known target) edge.Predictors ragged.Predictors)

        let firstAllowing (ragged: Edge) =
            study.Horizons
            |> List.tryFind (fun horizon -> Result.exists (allows ragged) (edgeAt (Timing.AtHorizon(horizon, 0))))

        if study.Backtest |> Option.forall _.AsOf.IsEmpty then
            edgeAt (Timing.Ragged(period, None)) |> Result.toOption |> Option.bind firstAllowing
        else
            None

    /// Trains as the study's backtest does with its first window, or on all rows if there is none. `day` is that of
    /// the view, or None if it holds all the data.
    let create
        (archive: Archive)
        (known: Known)
        (day: Day option)
        (target: int)
        (period: Day)
        (cancel: CancellationToken)
        : PeriodNowcast =
        let study, series = known.Panel.Study, Known.target known target

        let refuse (cause: string) =
            $"{series.Name} cannot be estimated for {Day.label series.Frequency period}: {cause}"
            |> StudyLocation.refuse study.WrittenAt "target"

        let horizon = horizonAlike known target period

        let timing =
            horizon
            |> Option.fold (fun _ periods -> Timing.AtHorizon(periods, max periods 1)) (Timing.Ragged(period, None))

        let designs = Designs.create known timing
        let design = designs.Frame target |> Result.defaultWith refuse
        let rows, slot = design.Training.Rows, Regular.slotHolding series period

        if rows < 3 then
            refuse (String.concat "; " ($"only {rows} earlier periods have every lag" :: SampleLoss.shortened design))
            |> ignore

        let window =
            study.Backtest
            |> Option.map (fun backtest -> Windows.rows backtest.Windows.Head (defaultArg horizon 0))

        let rolling = window |> Option.filter (fun _ -> not study.Backtest.Value.Expanding)

        let windows () =
            LagWindows(designs, Panel.poolOf known.Panel target, ModelSet.windowRule study rolling 0)

        let models = ModelSet.onSamples false designs [| target |] (defaultArg window System.Int32.MaxValue)
        let origin = Origins.create (windows ()) cancel target slot (defaultArg day System.Int32.MaxValue)
        let lead = (day |> Option.defaultWith (fun () -> Archive.completeOn archive)) - Regular.endOf series slot
        let attempts = models.At origin
        let recent = lazy (PastForecasts.recent (windows ()) models origin lead design)
        let weights = PastForecasts.weights archive designs models (origin, attempts) lead recent
        let fitted = lazy (PastForecasts.thenToday known models origin attempts [ recent.Value ])

        { Origin = origin
          Designs = designs
          Design = design
          Slot = slot
          Ahead = slot - (series.Days.Length - 1)
          Fits = [ for model, attempt in Array.zip models.Models attempts -> model.Name, Fitted.forecast attempt ]
          Members = weights >> PastForecasts.members models attempts
          Fitted = fitted
          Track = lazy (IntervalsAndCombinations.apply study fitted.Value) }

    /// NaN if the model has none.
    let forecast (nowcast: PeriodNowcast) (model: string) : float =
        PastForecasts.weighted _.Mean (nowcast.Members model)

    let modelTrack (nowcast: PeriodNowcast) (name: string) : ModelTrack =
        nowcast.Track.Value.Models |> List.find (fun model -> model.Model = name)

    /// A combination's errors are those of the earlier forecasts from this edge, whatever its weights are learnt from.
    let band (nowcast: PeriodNowcast) (model: string) : Band =
        let track, forecast = modelTrack nowcast model, forecast nowcast model
        let shift = forecast - Array.last track.Forecasts

        { Forecast = forecast
          Lower = Array.last track.Lower + shift
          Upper = Array.last track.Upper + shift }

    /// The quantiles and probabilities that the study asks for, under the names of their columns.
    let risks (nowcast: PeriodNowcast) (model: string) : (string * float) list =
        let study, track, own = nowcast.Designs.Known.Panel.Study, nowcast.Track.Value, modelTrack nowcast model

        let today =
            { own with
                Forecasts = Array.updateAt (own.Forecasts.Length - 1) (forecast nowcast model) own.Forecasts }

        let described =
            lazy (IntervalsAndCombinations.withUncertainty study track (lazy (PastErrors(study, track))) today)

        [ for name in Risks.columns study.Evaluation -> name, Array.last (described.Value.Column name) ]

    /// Whether an estimate is "far out" among the target's past values, as Tukey put it. Past errors say little of it then.
    let isExtreme (nowcast: PeriodNowcast) (model: string) : bool =
        Array.last (
            Core.Reshaping.Outliers(Array.append nowcast.Design.Target.Values [| forecast nowcast model |], 3.5)
        )
