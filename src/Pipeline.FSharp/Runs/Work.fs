namespace StarTime

open System.Collections.Generic

/// Cuts a study into units, and puts their results back together.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Work =
    /// A pooled unit holds a piece of every target's track, so it is read once for each unless it is kept.
    let private keeping (read: int -> byte[]) : int -> byte[] =
        let kept = Dictionary<int, byte[]>()
        let mutable room = 64L <<< 20

        fun index ->
            match kept.TryGetValue index with
            | true, bytes -> bytes
            | _ ->
                let bytes = read index

                if snd (PieceFormat.header bytes) > 1 && int64 bytes.Length <= room then
                    room <- room - int64 bytes.Length
                    kept[index] <- bytes

                bytes

    let private tracks (units: int) (saved: int -> byte[]) : Track seq =
        seq {
            let read = keeping saved

            for target in 0 .. snd (PieceFormat.header (read 0)) - 1 do
                let mutable first = 0

                while first < units do
                    let head = read first
                    let count, start = fst (PieceFormat.header head), first

                    let pieces =
                        List.init count (fun index ->
                            PieceFormat.read target (if index = 0 then head else read (start + index)))

                    yield! Option.toList (Piece.join pieces)
                    first <- first + count
        }

    /// The results from the saved units alone.
    let collect (study: Study) (units: int) (read: int -> byte[]) : Collected =
        match study.Simulation with
        | Some _ -> Collected.Simulated(MonteCarlo.collect study units read)
        | None -> Collected.Tracks(tracks units read)

    let private describe (panel: Panel) (stretch: Stretch) : WorkUnit =
        let input = panel.Targets[stretch.Group[0]]
        let setting = stretch.Setting
        let who = if stretch.Group.Length = 1 then input.Series.Name else "all targets"

        let lead =
            if setting.AsOf.IsSome then
                $"as of day {setting.AsOf.Value}"
            else
                $"horizon {setting.Horizon}"

        let columns = Blocks.declared panel input |> List.sumBy _.Tree.Lags

        { Label = $"{who}, window {setting.Window}, {lead}, from {Day.text input.Series.Frequency stretch.First}"
          Cost = float stretch.Origins * float stretch.Group.Length * float columns }

    let ofSchedule (schedule: Schedule) : Work =
        let panel, stretches = schedule.Panel, schedule.Stretches

        { Inputs = panel.Dataset.Inputs
          Notes = panel.Dataset.Notes @ Cautions.all panel schedule.Latest @ schedule.Notes
          Units = Array.map (describe panel) stretches
          Compute =
            fun cancellation index ->
                Backtesting.run schedule cancellation stretches[index] |> PieceFormat.write stretches[index].Pieces
          Collect = collect panel.Study stretches.Length }

    let prepare (context: ReadContext) (study: Study) : Work =
        match study.Simulation with
        | Some _ -> MonteCarlo.prepare study
        | None ->
            let panel = Preparation.load context study
            Schedule.create panel (Information.latest panel) |> ofSchedule
