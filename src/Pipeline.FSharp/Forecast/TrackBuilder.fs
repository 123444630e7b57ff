namespace StarTime

open System.Collections.Generic

/// Gathers one model's results, date by date. `declared` are the study's columns, for a model that never has a fit.
[<Sealed>]
type private ModelTrackBuilder(model: Model, needsVariance: bool, declared: Lazy<Block list>) =
    let selects = (Kinds.traits model).Selects
    let forecasts, statuses, reasons = ResizeArray<float>(), ResizeArray<FitStatus>(), ResizeArray<int * string>()
    let columns = Dictionary<string, ResizeArray<float>>()

    // Runs of dates with the same columns: those, the number of dates, and the labels.
    let stretches = ResizeArray<Block list * int ref * ResizeArray<int>>()
    let mutable latest: LagFit option = None

    let padded (length: int) (values: ResizeArray<float>) =
        while values.Count < length do
            values.Add nan

        values

    let put (name: string) (value: float) =
        if not (System.Double.IsNaN value) then
            if not (columns.ContainsKey name) then
                columns[name] <- ResizeArray()

            (padded forecasts.Count columns[name]).Add value

    let label (blocks: Block list) (labels: int[]) =
        if
            stretches.Count = 0
            || (let last, _, _ = stretches[stretches.Count - 1] in not (Blocks.areAlike last blocks))
        then
            stretches.Add((blocks, ref 0, ResizeArray()))

        let _, dates, all = stretches[stretches.Count - 1]
        let groups = Array.zeroCreate labels.Length
        Findings.writeGroups blocks labels groups
        dates.Value <- dates.Value + 1
        all.AddRange groups

    let miss (status: FitStatus) (reason: string) =
        reasons.Add((forecasts.Count, reason))
        statuses.Add status
        forecasts.Add nan

        if selects then
            label [] [||]

    let layout (blocks: Block list) : LagBlock list =
        [ for block in blocks -> { Variable = block.Name; Lags = block.Tree.Lags; IsTarget = block.IsTarget } ]

    let groups () : LagLabels =
        LagLabels.concat
            [ for blocks, dates, labels in stretches do
                  { Blocks = layout blocks; Dates = dates.Value; Labels = labels.ToArray() }
              if latest.IsNone then
                  LagLabels.blank (layout declared.Value) 0 ]

    member _.Add(attempt: Attempt<Fitted>) : unit =
        match attempt with
        | Attempt.Skipped reason -> miss FitStatus.Skipped reason
        | Attempt.Failed reason -> miss FitStatus.Failed reason
        | Attempt.Fitted fitted ->
            for name, value in fitted.Columns do
                put name value

            if needsVariance then
                put Track.variance fitted.Variance.Value

            statuses.Add(if fitted.IsConverged then FitStatus.Fitted else FitStatus.Unconverged)
            forecasts.Add fitted.Mean
            latest <- fitted.Lags

            if selects then
                label latest.Value.Window.Blocks latest.Value.Estimate.Fit.Labels

    member _.Finding: ModelFinding option = latest |> Option.map (Findings.ofFit model.Name)

    member _.Build() : ModelTrack =
        { Model = model.Name
          Forecasts = forecasts.ToArray()
          Lower = [||]
          Upper = [||]
          Statuses = statuses.ToArray()
          Reasons = reasons.ToArray()
          Columns = Map [ for entry in columns -> entry.Key, (padded forecasts.Count entry.Value).ToArray() ]
          Groups = if selects then Some(groups ()) else None }

/// Gathers one target's forecasts, date by date.
[<Sealed>]
type internal TrackBuilder(known: Known, target: int, case: BacktestCase, models: Model[]) =
    let panel = known.Panel
    let declared = lazy (Blocks.declared known target)
    let builders = models |> Array.map (fun model -> ModelTrackBuilder(model, panel.Study.ReportAs.IsSome, declared))
    let days, outcomes = ResizeArray<struct (Day * Day * Day)>(), ResizeArray<Outcome>()
    let warnings = SortedSet<string>(System.StringComparer.Ordinal)

    member _.Add(origin: Origin, outcome: Outcome, attempts: Attempt<Fitted>[]) : unit =
        days.Add(struct (origin.Period, origin.Day, origin.KnownThrough))
        outcomes.Add outcome
        outcome.Conversion |> Option.iter (ReportedScale.warnings >> warnings.UnionWith)

        for index in 0 .. attempts.Length - 1 do
            let attempt = Fitted.forecast attempts[index]
            builders[index].Add attempt

            match attempt with
            | Attempt.Fitted fitted when not fitted.Warnings.IsEmpty -> warnings.UnionWith fitted.Warnings
            | _ -> ()

    member _.Build() : ForecastChunk =
        { Target = panel.Targets[target].Series
          Frequency = (Known.target known target).Frequency
          Transform = Some panel.Targets[target].Transform |> Option.filter (fun transform -> not transform.IsOwn)
          Setting = case
          Dates = [| for struct (date, _, _) in days -> date |]
          Origins = [| for struct (_, origin, _) in days -> origin |]
          KnownThrough = [| for struct (_, _, knownThrough) in days -> knownThrough |]
          Actuals = [| for outcome in outcomes -> outcome.Actual |]
          Published = [| for outcome in outcomes -> outcome.Published |]
          PublishedOn = [| for outcome in outcomes -> outcome.PublishedOn |]
          Conversions = outcomes |> Seq.choose _.Conversion |> Seq.toArray
          Further =
            outcomes
            |> Seq.collect _.Further
            |> Seq.groupBy fst
            |> Seq.map (fun (name, values) -> name, [| for _, value in values -> value |])
            |> Map
          Models = [ for builder in builders -> builder.Build() ]
          Findings = builders |> Seq.choose _.Finding |> Seq.toList
          Warnings = List.ofSeq warnings }
