namespace StarTime

open System.Collections.Generic
open System.Threading
open StarTime.Runs

/// One independent piece of a run. Its cost is only meaningful beside the other units' costs.
type internal WorkUnit = { Label: string; Cost: float }

/// A run's results, put together from its units.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Collected =
    /// Read lazily, one track at a time: by target, then window, then horizon or as-of offset.
    | Tracks of Track seq
    | Simulated of SimulationRow list

/// A study cut into units, the same way whatever the thread count.
[<NoComparison; NoEquality>]
type internal Work =
    {
        /// With its shorthand spelled out.
        Study: Study
        /// Each file that was read, with its SHA-256.
        Inputs: (string * string) list
        Notes: string list
        Units: WorkUnit[]
        /// The bytes of one unit. Pure, and safe to call from many threads.
        Compute: CancellationToken -> int -> byte[]
        Collect: (int -> byte[]) -> Collected
    }

/// Cuts a study into units, and puts their results back together.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Work =
    /// A pooled unit holds a chunk of every target's track, so it is read once for each unless it is kept.
    let private keeping (read: int -> byte[]) : int -> byte[] =
        let kept = Dictionary<int, byte[]>()
        let mutable room = 64L <<< 20

        fun index ->
            match kept.TryGetValue index with
            | true, bytes -> bytes
            | _ ->
                let bytes = read index

                if snd (UnitFormat.header bytes) > 1 && int64 bytes.Length <= room then
                    room <- room - int64 bytes.Length
                    kept[index] <- bytes

                bytes

    let private tracks (units: int) (saved: int -> byte[]) : Track seq =
        seq {
            let read = keeping saved

            for target in 0 .. snd (UnitFormat.header (read 0)) - 1 do
                let mutable first = 0

                while first < units do
                    let head = read first
                    let count, start = fst (UnitFormat.header head), first

                    let chunks =
                        List.init count (fun index ->
                            UnitFormat.chunk target (if index = 0 then head else read (start + index)))

                    yield! Option.toList (Track.join (List.choose id chunks))
                    first <- first + count
        }

    /// The results from the saved units alone.
    let collect (study: Study) (units: int) (read: int -> byte[]) : Collected =
        match study.Simulation with
        | Some simulation -> Collected.Simulated(MonteCarlo.collect study simulation units (read >> UnitFormat.tallies))
        | None -> Collected.Tracks(tracks units read)

    let private describe (latest: Known) (work: BacktestUnit) : WorkUnit =
        let first, case = Known.target latest work.Pool[0], work.Case
        let who = if work.Pool.Length = 1 then first.Name else "all targets"
        let lead = if case.AsOf.IsSome then $"as of day {case.AsOf.Value}" else $"horizon {case.Horizon}"

        { Label = $"{who}, window {case.Window}, {lead}, from {Day.text first.Frequency work.First}"
          Cost =
            float work.Origins
            * float work.Pool.Length
            * float (Blocks.columns (Blocks.declared latest work.Pool[0])) }

    let ofSchedule (schedule: Schedule) : Work =
        let archive, units = schedule.Origins.Archive, schedule.Units

        { Study = archive.Panel.Study
          Inputs = archive.Inputs
          Notes = archive.Warnings @ archive.Notes @ schedule.Notes
          Units = Array.map (describe schedule.Latest) units
          Compute =
            fun cancel index -> Backtesting.run schedule cancel units[index] |> UnitFormat.ofChunks units[index].Chunks
          Collect = collect archive.Panel.Study units.Length }

    let ofSimulation (study: Study) (simulation: Simulation) : Work =
        let units = MonteCarlo.units study simulation

        let describe (work: SimulationUnit) =
            let rows, columns = Experiment.rows work.Experiment, Experiment.columns work.Experiment

            { Label = $"{work.Experiment.Design}, n = {work.Experiment.Size}, replications {work.First} to {work.Last}"
              Cost = float (work.Last - work.First + 1) * float columns * float (min rows columns) }

        let compute (cancel: CancellationToken) (work: SimulationUnit) =
            Replication.run study simulation work.Experiment cancel (seq { work.First .. work.Last })

        { Study = study
          Inputs = []
          Notes = []
          Units = Array.map describe units
          Compute = fun cancel index -> compute cancel units[index] |> UnitFormat.ofTallies
          Collect = collect study units.Length }

    let prepare (context: ReadContext) (study: Study) : Work =
        match study.Simulation with
        | Some simulation -> ofSimulation study simulation
        | None -> Preparation.load context study |> Schedule.ofArchive |> ofSchedule
