namespace StarTime

/// The transformed series as they were known at one time.
[<NoComparison; NoEquality>]
type internal Information =
    {
        Targets: Lazy<Regular>[]
        /// For each predictor its series, or its ready columns.
        Predictors: Lazy<Regular list> list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Information =
    /// The last day that every target has reached, but for those so far behind that they have left the panel.
    /// A mean of the early ones alone would not be the series that a model was trained on.
    let private reachedByAll (study: Study) (targets: Regular[]) : Day =
        let frequency = targets[0].Frequency
        let patience = if Frequency.isDaily frequency then 10 else min 4 (Frequency.perYear frequency)
        let number = Periods.ended study.WeekEnds frequency
        let ends = targets |> Array.choose (_.Ends >> Array.tryLast)
        let newest = Array.fold max 0 ends
        ends |> Array.filter (fun last -> number newest - number last <= patience) |> Array.fold min newest

    /// `forMean` gives the targets as the mean across them sees them. At an `isEdge`, more values are still to come.
    let private gather
        (panel: Panel)
        (isEdge: bool)
        (known: Input -> TimeSeries)
        (forMean: (Input -> TimeSeries) option)
        : Information =
        let transform (view: Input -> TimeSeries) (input: Input) =
            Regular.ofSeries panel.Study input.Variable (view input)

        let targets = panel.Targets |> Array.map (fun input -> lazy (transform known input))

        let series (predictor: Predictor) =
            if predictor.Feed.IsTargetMean then
                let members =
                    match forMean with
                    | Some view -> Array.map (transform view) panel.Targets
                    | None -> Array.map (fun (target: Lazy<Regular>) -> target.Value) targets

                let through = if isEdge then reachedByAll panel.Study members else System.Int32.MaxValue
                [ Regular.mean panel.Study predictor.Name predictor.Variable through members ]
            else
                Panel.inputsOf predictor |> List.map (transform known)

        { Targets = targets
          Predictors = panel.Predictors |> List.map (fun predictor -> lazy (series predictor)) }

    /// Everything in the files, in its latest vintage, as a finished history.
    let latest (panel: Panel) : Information = gather panel false _.Series None

    /// The same, with the ends of the files as today's edge.
    let current (panel: Panel) : Information = gather panel true _.Series None

    /// What was known on a day. The named series, and any mean of targets, are also cut off before the hidden period,
    /// so that a backtest never sees the value that it is forecasting.
    let history (panel: Panel) : Day -> (string list * Day) option -> Information =
        if panel.Predictors |> List.exists _.Feed.IsReady then
            Origin.refuse
                panel.Study.Origin
                "predictor"
                "ready columns do not say when they were known; name dated series instead"

        if panel.Targets[0].Series.Frequency = Frequency.Undated then
            Origin.refuse panel.Study.Origin "target" "nowcasts and as-of dates need series with dates"

        let histories = System.Collections.Generic.Dictionary<Input, Lazy<Day -> TimeSeries>>(HashIdentity.Reference)

        for input in Panel.inputs panel do
            histories[input] <- lazy (Publication.history panel input)

        fun day hidden ->
            let known (input: Input) = histories[input].Value day

            match hidden with
            | None -> gather panel true known None
            | Some(names, period) ->
                let blind = known >> Publication.before period

                let view (input: Input) =
                    if List.contains input.Series.Name names then blind input else known input

                gather panel true view (Some blind)
