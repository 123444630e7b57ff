namespace StarTime

open System.Collections.Generic

/// One forecast date, and what was known at its origin.
[<Struct>]
type internal Occasion =
    {
        Date: Day
        Origin: Day
        /// The last day of the latest period whose outcome was known.
        KnownThrough: Day
        Actual: float
        Published: float
    }

/// A stretch of a track. `KnownBefore` is empty, as it can only be counted once the stretches are joined.
type internal Piece = { Track: Track; KnownThrough: Day[] }

/// Gathers one target's forecasts, date by date.
[<Sealed>]
type internal TrackBuilder(panel: Panel, target: int, setting: Setting, models: Model[]) =
    let input = panel.Targets[target]
    let blocks = Blocks.declared panel input
    let columns = blocks |> List.sumBy _.Tree.Lags
    let occasions = ResizeArray<Occasion>()
    let conversions = ResizeArray<Core.Conversion>()
    let warnings = SortedSet<string>(System.StringComparer.Ordinal)
    let series () = models |> Array.map (fun _ -> ResizeArray<float>())
    let forecasts, variances, lambda1, lambda2 = series (), series (), series (), series ()
    let outcomes = models |> Array.map (fun _ -> ResizeArray<Outcome>())
    let reasons = models |> Array.map (fun _ -> ResizeArray<int * string>())
    let groups = models |> Array.map (fun _ -> ResizeArray<int>())
    let latest: Trained option[] = Array.zeroCreate models.Length
    let labels = Array.zeroCreate<int> columns

    let addFit (index: int) (trained: Trained) (forecast: float) =
        let fit = trained.Estimate.Fit
        forecasts[index].Add forecast
        variances[index].Add(Trained.variance trained)
        lambda1[index].Add fit.Lambda1
        lambda2[index].Add fit.Lambda2
        outcomes[index].Add(if fit.Status = Core.FitStatus.IterationLimit then Outcome.Unconverged else Outcome.Fitted)
        latest[index] <- Some trained

        for warning in Trained.warnings models[index] trained do
            warnings.Add warning |> ignore

        if Estimation.selects models[index] then
            Finding.writeGroups blocks fit.Labels labels 0
            groups[index].AddRange labels

    let addMiss (index: int) (outcome: Outcome) (reason: string) =
        for values in [ forecasts; variances; lambda1; lambda2 ] do
            values[index].Add nan

        outcomes[index].Add outcome
        reasons[index].Add((occasions.Count, reason))

        if Estimation.selects models[index] then
            groups[index].AddRange(Array.zeroCreate<int> columns)

    let modelTrack (index: int) (model: Model) : ModelTrack =
        { Model = model.Name
          Forecasts = forecasts[index].ToArray()
          Lower = [||]
          Upper = [||]
          Variances = variances[index].ToArray()
          Outcomes = outcomes[index].ToArray()
          Reasons = reasons[index].ToArray()
          Lambda1 = lambda1[index].ToArray()
          Lambda2 = lambda2[index].ToArray()
          Groups = groups[index].ToArray()
          LastCoefficients =
            match latest[index] with
            | Some { Estimate = { Fit = fit }; Window = window } when fit.Coefficients.Length = columns ->
                window.RawCoefficients fit.Coefficients
            | _ -> [||] }

    member _.Add(occasion: Occasion, attempts: Attempt<Trained * float>[], conversion: Core.Conversion option) : unit =
        for index in 0 .. attempts.Length - 1 do
            match attempts[index] with
            | Attempt.Fitted(trained, forecast) -> addFit index trained forecast
            | Attempt.Skipped reason -> addMiss index Outcome.Skipped reason
            | Attempt.Failed reason -> addMiss index Outcome.Failed reason

        occasions.Add occasion

        for way in Option.toList conversion do
            conversions.Add way
            warnings.UnionWith(Outcomes.warnings way)

    member _.Build() : Piece =
        let all = occasions.ToArray()

        { KnownThrough = all |> Array.map _.KnownThrough
          Track =
            { Target = input.Series.Name
              Frequency = input.Series.Frequency
              Setting = setting
              Blocks =
                [ for block in blocks -> { Variable = block.Name; Lags = block.Tree.Lags; IsTarget = block.IsTarget } ]
              Dates = all |> Array.map _.Date
              Origins = all |> Array.map _.Origin
              Actuals = all |> Array.map _.Actual
              Published = all |> Array.map _.Published
              KnownBefore = [||]
              Models = Array.mapi modelTrack models |> List.ofArray
              Findings = Array.map2 (Finding.ofFit >> Option.map) models latest |> Array.choose id |> List.ofArray
              Conversions = conversions.ToArray()
              Warnings = List.ofSeq warnings } }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Piece =
    /// The track made of consecutive pieces. None if they hold no date.
    let join (all: Piece list) : Track option =
        let pieces = all |> List.filter (fun piece -> piece.Track.Dates.Length > 0) |> List.toArray
        let tracks = pieces |> Array.map _.Track
        let dates = tracks |> Array.collect _.Dates
        let starts = tracks |> Array.scan (fun start track -> start + track.Dates.Length) 0

        let model (index: int) (last: ModelTrack) =
            let parts = tracks |> Array.map (fun track -> track.Models[index])

            { last with
                Forecasts = parts |> Array.collect _.Forecasts
                Variances = parts |> Array.collect _.Variances
                Outcomes = parts |> Array.collect _.Outcomes
                Reasons =
                    [| for start, part in Seq.zip starts parts do
                           for position, reason in part.Reasons -> start + position, reason |]
                Lambda1 = parts |> Array.collect _.Lambda1
                Lambda2 = parts |> Array.collect _.Lambda2
                Groups = parts |> Array.collect _.Groups
                LastCoefficients =
                    parts
                    |> Array.map _.LastCoefficients
                    |> Array.tryFindBack (Array.isEmpty >> not)
                    |> Option.defaultValue [||] }

        Array.tryLast tracks
        |> Option.map (fun last ->
            { last with
                Dates = dates
                Origins = tracks |> Array.collect _.Origins
                Actuals = tracks |> Array.collect _.Actuals
                Published = tracks |> Array.collect _.Published
                KnownBefore =
                    pieces
                    |> Array.collect _.KnownThrough
                    |> Array.mapi (fun position day -> min position (Periods.countThrough dates day))
                Models = List.mapi model last.Models
                Conversions = tracks |> Array.collect _.Conversions
                Warnings = tracks |> Seq.collect _.Warnings |> Seq.distinct |> Seq.toList })
