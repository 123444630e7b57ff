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
    /// `forMean` gives the targets as the mean across them sees them.
    let private gather
        (panel: Panel)
        (known: Input -> TimeSeries)
        (forMean: (Input -> TimeSeries) option)
        : Information =
        let transform (view: Input -> TimeSeries) (input: Input) =
            Regular.ofSeries panel.Study input.Variable (view input)

        let targets = panel.Targets |> Array.map (fun input -> lazy (transform known input))

        let series (predictor: Predictor) =
            match predictor.Feed, forMean with
            | Feed.TargetMean, None ->
                [ targets |> Array.map _.Value |> Regular.mean panel.Study predictor.Name predictor.Variable ]
            | Feed.TargetMean, Some view ->
                [ panel.Targets
                  |> Array.map (transform view)
                  |> Regular.mean panel.Study predictor.Name predictor.Variable ]
            | _ -> Panel.inputsOf predictor |> List.map (transform known)

        { Targets = targets
          Predictors = panel.Predictors |> List.map (fun predictor -> lazy (series predictor)) }

    /// Everything in the files, in its latest vintage.
    let latest (panel: Panel) : Information = gather panel _.Series None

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
            | None -> gather panel known None
            | Some(names, period) ->
                let blind = known >> Publication.before period

                let view (input: Input) =
                    if List.contains input.Series.Name names then blind input else known input

                gather panel view (Some blind)
