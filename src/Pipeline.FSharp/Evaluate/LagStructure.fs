namespace StarTime

open System
open StarTime.Core

/// Consecutive windows in which a model grouped a variable's lags the same way.
type internal LagSpan =
    {
        /// Positions in the track, both included.
        First: int
        Last: int
        /// 0 for a dropped lag, and 1, 2, … for groups in order of their first lag.
        Labels: int[]
    }

/// What one model did with one variable over a backtest. Rates are shares of the windows that have a fit.
type internal LagStructure =
    {
        Model: string
        Block: StarTime.LagBlock
        Spans: LagSpan[]
        Windows: int
        /// Some lag is kept.
        Selection: float
        /// Two or more lags are kept, and all of those share one coefficient.
        Aggregation: float
        Retention: float[]
        /// By date, the adjusted Rand index against the study's grouping. Empty but for the target's own lags.
        Agreement: float[]
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LagStructure =
    /// The last lag of each group that fits are compared with. Empty when the study names none and has no HAR model.
    let grouping (study: Study) : int list =
        match study.Evaluation.Grouping with
        | [] ->
            study.Models
            |> List.map (Kinds.traits >> _.Grouping)
            |> List.tryFind (List.isEmpty >> not)
            |> Option.defaultValue []
            |> List.sort
        | given -> List.sort given

    let private spans (model: ModelTrack) (groups: int[]) (width: int) (offset: int) (lags: int) : LagSpan[] =
        let found = ResizeArray<LagSpan>()
        let mutable first = 0

        while first < model.Forecasts.Length do
            let labels = Array.sub groups (first * width + offset) lags
            let mutable next = first + 1

            if Double.IsFinite model.Forecasts[first] then
                while next < model.Forecasts.Length
                      && Double.IsFinite model.Forecasts[next]
                      && ReadOnlySpan(groups, next * width + offset, lags).SequenceEqual(ReadOnlySpan labels) do
                    next <- next + 1

                found.Add { First = first; Last = next - 1; Labels = labels }

            first <- next

        found.ToArray()

    let private agreement (ends: int list) (dates: int) (lags: int) (spans: LagSpan[]) : float[] =
        let expected =
            Array.init lags (fun lag -> ends |> List.tryFindIndex (fun last -> lag < last) |> Option.defaultValue -1)

        let indices = Array.create dates nan

        for span in spans do
            let index = AdjustedRand.Index(ReadOnlySpan span.Labels, ReadOnlySpan expected)
            Array.fill indices span.First (span.Last - span.First + 1) index

        indices

    let private summarise
        (ends: int list)
        (model: ModelTrack)
        (block: StarTime.LagBlock)
        (spans: LagSpan[])
        : LagStructure =
        let retained = Array.zeroCreate<int> block.Lags
        let mutable windows, selected, aggregated = 0, 0, 0

        for span in spans do
            let length = span.Last - span.First + 1
            let mutable kept, groups = 0, 0

            for lag in 0 .. block.Lags - 1 do
                if span.Labels[lag] > 0 then
                    retained[lag] <- retained[lag] + length
                    kept <- kept + 1
                    groups <- max groups span.Labels[lag]

            windows <- windows + length
            selected <- selected + (if kept > 0 then length else 0)
            aggregated <- aggregated + (if kept > 1 && groups = 1 then length else 0)

        let total = float windows
        let compared = block.IsTarget && block.Lags > 1 && not ends.IsEmpty

        { Model = model.Model
          Block = block
          Spans = spans
          Windows = windows
          Selection = float selected / total
          Aggregation = float aggregated / total
          Retention = retained |> Array.map (fun count -> float count / total)
          Agreement = if compared then agreement ends model.Forecasts.Length block.Lags spans else [||] }

    /// For each model that selects lags, and each variable.
    let ofTrack (study: Study) (track: Track) : LagStructure list =
        [ for model in track.Models do
              for groups in Option.toList model.Groups do
                  let offsets = groups.Blocks |> List.scan (fun offset block -> offset + block.Lags) 0

                  for block, offset in Seq.zip groups.Blocks offsets do
                      summarise
                          (grouping study)
                          model
                          block
                          (spans model groups.Labels (List.last offsets) offset block.Lags) ]

    /// Lags counted from 1, with runs joined: "1-3 7".
    let ranges (lags: int seq) : string =
        let text = Text.StringBuilder()
        let mutable previous, inRun = -1, false

        for lag in Seq.append lags [ Int32.MaxValue ] do
            if lag <> previous + 1 then
                if inRun then
                    text.Append('-').Append previous |> ignore

                if lag < Int32.MaxValue then
                    text.Append(if text.Length > 0 then " " else "").Append lag |> ignore

            inRun <- lag = previous + 1
            previous <- lag

        text.ToString()

    /// The groups in brackets, as in "[1] [2-5] [6-20]". Dropped lags do not appear.
    let describe (labels: int[]) : string =
        let groups = Array.init (Array.max labels) (fun _ -> ResizeArray())

        labels
        |> Array.iteri (fun lag label ->
            if label > 0 then
                groups[label - 1].Add(lag + 1))

        String.Join(' ', groups |> Array.map (fun lags -> "[" + ranges lags + "]"))
