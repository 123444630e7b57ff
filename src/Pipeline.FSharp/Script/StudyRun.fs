namespace StarTime

open System
open System.Threading
open Deedle
open StarTime.Runs

/// A study's result tables, with the columns of the CSV files that `startime run` writes.
[<Sealed>]
type StudyResults internal (tables: Map<string, Frame<int, string>>, notes: string list) =
    /// The names of the tables: those of their files, less ".csv".
    member _.Names: string list = List.ofSeq tables.Keys

    /// What was left out or decided while the data were read.
    member _.Notes: string list = notes

    /// A table by name, such as "diebold-mariano".
    member this.Table(name: string) : Frame<int, string> =
        tables.TryFind name
        |> Option.defaultWith (fun () ->
            Problem.refuse ($"there is no table {name}; this study has " + String.Join(", ", this.Names)))

    /// A backtest's forecasts, a row for each target, setting, model and date.
    member this.Forecasts: Frame<int, string> = this.Table "forecasts"

    /// A backtest's mean losses.
    member this.Accuracy: Frame<int, string> = this.Table "accuracy"

/// A run that keeps its units in memory, not in a folder.
module internal InMemory =
    let compute (study: Study) (work: Work) : Collected =
        let context =
            { Threads = Environment.ProcessorCount
              DataDir = None
              Tell = ignore
              Cancel = CancellationToken.None }

        let units = Array.zeroCreate work.Units.Length
        Execution.compute context study.Name work (Execution.all work) (Array.set units)
        work.Collect(Array.get units)

    let results (study: Study) (notes: string list) (collected: Collected) : StudyResults =
        match collected with
        | Collected.Tracks tracks -> StudyResults(Results.frames study tracks, notes)
        | Collected.Simulated rows -> StudyResults(Results.simulationFrames rows, notes)

/// Plain functions on studies. They read no command line and write no result files.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Study =
    /// Reads a study file.
    let read (path: string) : Study = StudyFile.read [] path

    /// Changes keys as `--set` does, as in [ "horizon=5"; "model.solver=exact" ].
    let set (settings: string list) (study: Study) : Study = StudyFile.apply settings study

    let private runWith (dataDir: string option) (written: Study) : StudyResults =
        let study = StudyFile.check written

        Execution.requireRunnable study
        let work = Work.prepare (ReadContext.create study.WrittenAt.Folder dataDir) study
        InMemory.compute study work |> InMemory.results work.Study work.Notes

    /// Runs a backtest or simulation on all cores and returns its tables, which are all held in memory.
    /// A wrong study or data file raises `InputException`.
    let run (study: Study) : StudyResults = Execution.invariantly (fun () -> runWith None study)

    /// As `run`, looking for each source in this folder first, as `--data-dir` does.
    let runWithData (dataDir: string) (study: Study) : StudyResults =
        Execution.invariantly (fun () -> runWith (Some dataDir) study)
