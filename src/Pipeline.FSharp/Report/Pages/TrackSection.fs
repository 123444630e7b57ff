namespace StarTime

/// A track and its place in the run. Both counts start at 0.
[<RequireQualifiedAccess>]
type internal Placed = { Track: Track; Target: int; Setting: int }

/// What is drawn of single tracks. Only the first few are drawn, so a report's size does not grow with its study.
module internal TrackSection =
    let private reportedSettings: int = 9
    let private reportedTargets: int = 4
    let private savedTargets: int = 40

    let place (tracks: Track seq) : Placed seq =
        let next (before: Placed option) (track: Track) : Placed option =
            match before with
            | None -> Some { Track = track; Target = 0; Setting = 0 }
            | Some last when last.Track.Target = track.Target ->
                Some { last with Track = track; Setting = last.Setting + 1 }
            | Some last -> Some { Track = track; Target = last.Target + 1; Setting = 0 }

        tracks |> Seq.scan next None |> Seq.choose id

    /// The start of the file names of one setting.
    let prefix (setting: BacktestCase) : string =
        match setting.AsOf with
        | Some days when days < 0 -> $"w{setting.Window}-before{-days}-"
        | Some days -> $"w{setting.Window}-after{days}-"
        | None -> $"w{setting.Window}-h{setting.Horizon}-"

    // The number keeps apart names that differ only in case or in letters that a file name cannot hold.
    let private trackPrefix (placed: Placed) : string =
        $"{placed.Target + 1}-{Plot.slug placed.Track.Target}-{prefix placed.Track.Setting}"

    /// The variables of the reference model, or else of the first model that selects lags.
    let private leading (study: Study) (assessment: Assessment) : LagStructure list option =
        assessment.Structures
        |> List.filter (fun structure -> structure.Windows > 0)
        |> List.groupBy _.Model
        |> List.sortBy (fun (model, _) -> Some model <> study.Evaluation.Reference)
        |> List.tryHead
        |> Option.map snd

    let private heatmap (study: Study) (placed: Placed) (assessment: Assessment) : Figure option =
        leading study assessment
        |> Option.map (GroupFigure.draw (trackPrefix placed + "groups") assessment.Track)

    let private isReported (placed: Placed) : bool =
        if placed.Target = 0 then
            placed.Setting < reportedSettings
        else
            placed.Target < reportedTargets && placed.Setting = 0

    /// For the first target's settings, and the first setting of the next few targets.
    let section (study: Study) (placed: Placed) (assessment: Assessment) : Chapter option =
        let track = assessment.Track
        let named = trackPrefix placed
        let findings = track.Findings |> List.sortBy (fun finding -> Some finding.Model <> study.Evaluation.Reference)

        let ofLastWindow (figure: Figure) =
            { figure with Caption = "The last window. " + figure.Caption }

        if isReported placed && track.Dates.Length > 0 then
            Some
                { Heading = $"{track.Target}: {Phrases.setting track.Setting}"
                  Tables =
                    leading study assessment |> Option.map (Tables.selection (named + "selection")) |> Option.toList
                  Figures =
                    [ if placed.Target = 0 && placed.Setting = 0 then
                          yield! Option.toList (BacktestFigures.actuals (named + "actuals") track)
                      BacktestFigures.forecasts (named + "forecasts") study assessment
                      yield! Option.toList (heatmap study placed assessment)
                      if placed.Target = 0 then
                          yield!
                              FitFigures.brief named (if placed.Setting = 0 then 6 else 1) findings
                              |> List.map ofLastWindow ] }
        else
            None

    /// A heatmap to save without summary it: for more targets, at the study's first horizon.
    let extra (study: Study) (placed: Placed) (assessment: Assessment) : Figure option =
        let setting = placed.Track.Setting

        let isFirst =
            if setting.AsOf.IsSome then
                placed.Setting = 0
            else
                List.tryHead study.Horizons = Some setting.Horizon

        if isFirst && placed.Target < savedTargets && not (isReported placed) then
            heatmap study placed assessment
        else
            None
