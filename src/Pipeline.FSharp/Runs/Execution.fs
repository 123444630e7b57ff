namespace StarTime.Runs

open System
open System.Collections.Concurrent
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks
open StarTime

/// How far a task is. `Share` weighs the units by their cost.
type internal Progress = { Activity: string; Done: int; Total: int; Share: float }

/// What a run has to say while it goes on.
[<RequireQualifiedAccess>]
type internal Message =
    | Result of string
    | Note of string
    | Warning of string
    | Failure of string
    | Progress of Progress

/// What every operation on a run needs from its caller.
[<NoComparison; NoEquality>]
type internal RunContext =
    {
        Threads: int
        DataDir: string option
        /// Called from any thread, but never from two at once.
        Tell: Message -> unit
        Cancel: CancellationToken
    }

module internal Execution =
    /// Computes these units on all threads, handing each on as soon as it is done, so that none is kept in memory.
    let compute (context: RunContext) (task: string) (work: Work) (units: int[]) (take: int -> byte[] -> unit) : unit =
        let total = max (units |> Array.sumBy (fun index -> work.Units[index].Cost)) Double.Epsilon
        let progress = ref { Activity = task; Done = 0; Total = units.Length; Share = 0.0 }
        context.Tell(Message.Progress progress.Value)

        let step (index: int) =
            take index (work.Compute context.Cancel index)

            lock progress (fun () ->
                let share = progress.Value.Share + work.Units[index].Cost / total
                progress.Value <- { progress.Value with Done = progress.Value.Done + 1; Share = share }
                context.Tell(Message.Progress progress.Value))

        let oneByOne = Partitioner.Create(units :> int seq, EnumerablePartitionerOptions.NoBuffering)
        let options = ParallelOptions(MaxDegreeOfParallelism = context.Threads, CancellationToken = context.Cancel)

        try
            Parallel.ForEach(oneByOne, options, step) |> ignore
        with :? AggregateException as faults ->
            ExceptionDispatchInfo.Throw faults.InnerExceptions[0]

    /// A script's process may have the user's locale, unlike the command's. Tasks started inside inherit this one.
    let invariantly (work: unit -> 'T) : 'T =
        let before = Globalization.CultureInfo.CurrentCulture
        Globalization.CultureInfo.CurrentCulture <- Globalization.CultureInfo.InvariantCulture

        try
            work ()
        finally
            Globalization.CultureInfo.CurrentCulture <- before

    let all (work: Work) : int[] = Array.init work.Units.Length id

    let requireRunnable (study: Study) : unit =
        if study.Backtest.IsNone && study.Simulation.IsNone then
            let advice = "add one, or give --set backtest.window=N; `startime fit` fits once on all rows"
            StudyLocation.refuse study.WrittenAt "backtest" ("there is no [backtest] or [simulation] to run: " + advice)

    /// How a study's sources are read: on the caller's threads, and with progress through a folder.
    let reading (context: RunContext) (folder: string) : ReadContext =
        let tell (path: string) (read: int) (files: int) =
            context.Cancel.ThrowIfCancellationRequested()

            if files > 1 then
                { Activity = "reading " + IO.Path.GetFileName(IO.Path.TrimEndingDirectorySeparator path)
                  Done = read
                  Total = files
                  Share = float read / float files }
                |> Message.Progress
                |> context.Tell

        { ReadContext.create folder context.DataDir with
            Threads = context.Threads
            Progress = tell }

    /// Reads the data and cuts the study into units.
    let prepare (context: RunContext) (study: Study) : Work =
        requireRunnable study
        Work.prepare (reading context study.WrittenAt.Folder) study
