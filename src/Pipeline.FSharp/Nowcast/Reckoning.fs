namespace StarTime

open System.Threading

/// Every model's view of one period from one information date.
[<NoComparison; NoEquality>]
type internal Reckoning =
    {
        Design: Design
        /// The period's slot in the target, and how far that is past the last known value.
        Slot: int
        Ahead: int
        /// By name, for the models that are not combinations.
        Fits: (string * Attempt<Trained * float>) list
        /// Earlier forecasts from the same edge, and last this one, with combinations and intervals.
        Track: Track
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Reckoning =
    /// How many earlier periods are forecast to learn the size of errors. Older ones would hardly count.
    let private memory (frequency: Frequency) : int = if Frequency.perYear frequency > 12 then 250 else 60

    /// The earlier rows, each forecast as this one is: with the same offsets, from the rows known before it.
    let private addPast
        (study: Study)
        (design: Design)
        (ahead: int)
        (train: Day -> Attempt<Trained>[])
        (builder: TrackBuilder)
        : unit =
        let rows = design.Complete

        for row in rows[max (rows.Length / 2) (rows.Length - memory design.Target.Frequency) ..] do
            let slot = design.Slots[row]
            let knownThrough = Regular.endOf study design.Target (slot - ahead)
            let outcome = design.Rows.Outcome row

            builder.Add(
                { Date = design.Target.Days[slot]
                  Origin = knownThrough
                  KnownThrough = knownThrough
                  Actual = outcome
                  Published = outcome },
                train knownThrough |> Array.map (Trained.forecast slot),
                None
            )

    let private refuse (panel: Panel) (target: int) (period: Day) (cause: string) : 'T =
        let series = panel.Targets[target].Series

        Origin.refuse
            panel.Study.Origin
            "target"
            $"{series.Name} cannot be estimated for {Day.label series.Frequency period}: {cause}"

    /// Trains as the study's backtest does with its first window, or on all rows if there is none.
    let create
        (panel: Panel)
        (information: Information)
        (target: int)
        (period: Day, horizon: int option)
        (withPast: bool)
        (cancellation: CancellationToken)
        : Reckoning =
        let study = panel.Study

        let edge =
            Edge.ragged panel information target period horizon
            |> Result.defaultWith (refuse panel target period)

        let design = Alignment.design panel information edge target (Blocks.ownLags panel.Targets[target]) edge.Own
        let slot = design.Target.Days.Length - 1 + edge.Own

        if design.Training.Rows < 3 then
            refuse panel target period $"only {design.Training.Rows} earlier periods have every lag"

        let window = study.Backtest |> Option.map _.Windows.Head

        let rolling =
            study.Backtest
            |> Option.filter (fun backtest -> not backtest.Expanding)
            |> Option.map _.Windows.Head

        let group = Panel.groups panel |> Array.find (Array.contains target)
        let place = target - group[0]
        let fleet = Fleet(panel, target, min design.Training.Rows (defaultArg window design.Training.Rows))

        let trainer () =
            let forecaster = Backtesting.onEdge panel fleet group rolling (information, edge, design)
            fun (knownThrough: Day) -> forecaster.Train(place, knownThrough, cancellation)

        let builder =
            TrackBuilder(panel, target, { Window = design.Training.Rows; Horizon = 0; AsOf = None }, fleet.Models)

        if withPast then
            addPast study design edge.Own (trainer ()) builder

        let knownThrough = Array.last design.Target.Ends
        let fits = trainer () knownThrough |> Array.map (Trained.forecast slot)

        builder.Add(
            { Date = period
              Origin = knownThrough
              KnownThrough = knownThrough
              Actual = nan
              Published = nan },
            fits,
            None
        )

        { Design = design
          Slot = slot
          Ahead = edge.Own
          Fits = [ for model, fit in Array.zip fleet.Models fits -> model.Name, fit ]
          Track = Completion.apply study (Piece.join [ builder.Build() ]).Value }

    /// The fitted models that make up a model's forecast, each with its weight.
    let members (study: Study) (reckoning: Reckoning) (model: string) : (float * string * Trained) list =
        [ for name, weight in Completion.weights study reckoning.Track model (reckoning.Track.Dates.Length - 1) do
              match reckoning.Fits |> List.find (fst >> (=) name) with
              | _, Attempt.Fitted(trained, _) -> weight, name, trained
              | _ -> () ]

    let model (reckoning: Reckoning) (name: string) : ModelTrack =
        reckoning.Track.Models |> List.find (fun model -> model.Model = name)
