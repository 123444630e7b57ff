namespace StarTime.Runs

open System
open System.IO
open StarTime

/// What `--on slurm` asks of the cluster.
type internal Cluster =
    {
        /// The size of the job array. None keeps that of an earlier submission.
        Tasks: int option
        Cores: int
        /// Options for `sbatch`, such as "--partition=short".
        Resources: string list
        Wait: bool
    }

/// Runs as a job array of shards and a merge that depends on it.
module internal Slurm =
    let private usualTasks: int = 32

    let private inSlurm (folder: string) (name: string) : string =
        Path.GetFullPath(Path.Combine(folder, RunFolder.slurmFolder, name))

    /// The same for every submission into one folder, which is how its jobs are found again.
    let private jobName (folder: string) : string =
        let full = Path.TrimEndingDirectorySeparator(Path.GetFullPath folder)
        let plain = Path.GetFileName full |> String.filter Char.IsAsciiLetterOrDigit
        "startime-" + plain[..23] + "-" + (Disk.hashOfText full)[..7]

    /// The cluster that took the folder's jobs, where there are several.
    let private clusterOf (folder: string) : string option =
        Some(inSlurm folder "cluster.txt")
        |> Option.filter File.Exists
        |> Option.map (fun path -> File.ReadAllText(path).Trim())

    /// Waits out a controller that is restarting.
    let private queued (context: RunContext) (folder: string) : SlurmClient.Queued list =
        let rec ask (tries: int) =
            match SlurmClient.queue (clusterOf folder) (jobName folder) with
            | Ok jobs -> jobs
            | Error complaint when tries = 1 -> raise (IOException("squeue failed: " + complaint))
            | Error _ ->
                context.Cancel.WaitHandle.WaitOne 2000 |> ignore
                context.Cancel.ThrowIfCancellationRequested()
                ask (tries - 1)

        if Directory.Exists(inSlurm folder "") then ask 3 else []

    let private send
        (cluster: Cluster)
        (folder: string)
        (name: string)
        (script: string)
        (options: string list)
        : string =
        Directory.CreateDirectory(inSlurm folder "") |> ignore
        Disk.writeText (inSlurm folder (name + ".sh")) script
        // In the name of a log Slurm expands % but for %%.
        let logs = (inSlurm folder name).Replace("%", "%%")
        let log = logs + (if name = "task" then "-%a.log" else ".log")

        SlurmClient.submit
            (clusterOf folder)
            ([ "--job-name=" + jobName folder; "--output=" + log; "--open-mode=append"; "--requeue" ]
             @ [ "--nodes=1"; "--ntasks=1"; "--cpus-per-task=" + string cluster.Cores ]
             @ cluster.Resources
             @ options)
            (inSlurm folder (name + ".sh"))
        |> fun (job, cluster) ->
            cluster |> Option.iter (fun name -> Disk.writeText (inSlurm folder "cluster.txt") (name + "\n"))
            job

    let private submittedTasks (folder: string) : int option =
        let path = inSlurm folder "tasks.txt"

        match Int32.TryParse(if File.Exists path then File.ReadAllText path else "") with
        | true, count when count > 0 -> Some count
        | _ -> None

    /// The tasks that have units left, of an array of this size.
    let private unfinished (run: Claimed) (tasks: int) : int list =
        let shards = Shards.assign tasks run.Work.Units

        (LocalRun.store run).Missing(Execution.all run.Work)
        |> Seq.map (Array.get shards)
        |> Set
        |> Set.toList

    let private withLog (what: string) (log: string) : string =
        if File.Exists log then
            let lines = File.ReadAllLines log
            $"{what}; its log is {log}" + String.Concat(lines[lines.Length - 8 ..] |> Array.map ((+) "\n  | "))
        else
            $"{what}; it left no log ({log}), so it may never have started"

    let private failedTask (folder: string) (task: int) : string =
        withLog $"task {task} did not finish" (inSlurm folder $"task-{task}.log")

    let private isFinished (folder: string) : bool =
        (Manifest.read folder).Ending
        |> Option.exists (fun ending -> ending.Tables = Merging.tablesIn folder)

    /// Submits the merge of a run or joint set in place of any that is queued. A job that was queued before may have
    /// lost a task, so it need only end, while a new one must succeed.
    let private submitMerge
        (context: RunContext)
        (cluster: Cluster)
        (folder: string)
        (earlier: SlurmClient.Queued list)
        (after: string list)
        : unit =
        earlier |> List.filter _.Task.IsNone |> List.iter (_.Job >> SlurmClient.cancel (clusterOf folder))
        let script = SlurmClient.script [ "merge"; Path.GetFullPath folder; "--threads"; string cluster.Cores ] ""

        let dependency =
            if after.IsEmpty then
                []
            else
                [ "--dependency=" + String.Join(',', after); "--kill-on-invalid-dep=yes" ]

        let job = send cluster folder "merge" script dependency
        context.Tell(Message.Result $"Submitted job {job}, which writes the results to {folder}.")

    let private submitArray
        (context: RunContext)
        (cluster: Cluster)
        (run: Claimed)
        (size: int)
        (tasks: int list)
        : string =
        let folder = Path.GetFullPath run.RunFolder
        let dataDir = context.DataDir |> Option.toList |> List.collect (fun path -> [ "--data-dir"; path ])

        let arguments =
            [ "run"
              Path.Combine(folder, RunFolder.studyFile)
              "--out"
              folder
              "--threads"
              string cluster.Cores ]

        let script = SlurmClient.script (arguments @ dataDir) $" --shard \"$SLURM_ARRAY_TASK_ID/{size}\""
        let job = send cluster folder "task" script [ "--array=" + Shards.ranges tasks ]
        Disk.writeText (inSlurm folder "tasks.txt") (string size + "\n")
        context.Tell(Message.Result $"Submitted job {job}: tasks {Shards.ranges tasks} of {size} for {run.Study.Name}.")
        job

    /// Submits the tasks that are neither done nor queued. Returns the dependencies that make the units complete.
    let submit (context: RunContext) (cluster: Cluster) (run: Claimed) : string list =
        let folder = run.RunFolder
        use _ = RunFolder.hold context.Cancel folder
        let jobs, before = queued context folder, submittedTasks folder
        let busy = jobs |> List.choose _.Task
        let asked = cluster.Tasks |> Option.orElse before |> Option.defaultValue usualTasks
        let size = max 1 (min asked run.Work.Units.Length)

        if not busy.IsEmpty && before <> Some size then
            Problem.inFile folder "an array of another size is still queued for this folder; leave out --tasks"

        let tasks = unfinished run size |> List.except busy

        if before = Some size then
            tasks |> List.iter (failedTask folder >> Message.Warning >> context.Tell)

        let after =
            [ if not tasks.IsEmpty then
                  "afterok:" + submitArray context cluster run size tasks
              for job in jobs |> List.filter _.Task.IsSome |> List.distinctBy _.Job do
                  "afterany:" + job.Job ]

        if tasks.IsEmpty && jobs.Length > busy.Length then
            context.Tell(Message.Result $"All that is left of {folder} is already queued.")
        elif tasks.IsEmpty && isFinished folder then
            context.Tell(Message.Result $"{folder} is finished; there is nothing to submit.")
        else
            submitMerge context cluster folder jobs after

        after

    /// Submits a joint set, to follow the arrays of its studies.
    let submitJoint (context: RunContext) (cluster: Cluster) (folder: string) (after: string list) : unit =
        if not (isFinished folder) then
            submitMerge context cluster folder (queued context folder) after

    /// Waits until a folder has no job left, and then tells its results or fails with the logs of what went wrong.
    let wait (context: RunContext) (folder: string) (run: Claimed option) : unit =
        let mutable pause = 500

        while not (queued context folder).IsEmpty do
            for running in Option.toList run do
                let total = running.Work.Units.Length
                let saved = Directory.GetFiles((LocalRun.store running).Folder, "*.unit").Length
                let share = float saved / float total

                context.Tell(
                    Message.Progress { Activity = running.Study.Name; Done = saved; Total = total; Share = share }
                )

            context.Cancel.WaitHandle.WaitOne pause |> ignore
            context.Cancel.ThrowIfCancellationRequested()
            // A long wait should not load the controller.
            pause <- min 15_000 (pause + 250)

        let failed = Option.map2 unfinished run (submittedTasks folder) |> Option.defaultValue []

        match (Manifest.read folder).Ending with
        | Some ending when failed.IsEmpty -> Merging.announce context folder ending.Summary
        | _ ->
            let causes =
                if failed.IsEmpty then
                    [ withLog "the merge did not finish" (inSlurm folder "merge.log") ]
                else
                    List.map (failedTask folder) failed

            raise (IOException(String.Join('\n', causes) + "\nThe same command submits only what is missing."))
