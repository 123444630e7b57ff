/// Slurm's own commands: `sbatch`, `squeue` and `scancel`. `sacct` is often absent, so it is not used.
module internal StarTime.Runs.SlurmClient

open System
open System.IO
open StarTime

/// A job that is pending or running. `Task` is its index in an array.
type Queued = { Job: string; Task: int option }

/// A user's SQUEUE_PARTITION or the like would hide live jobs, which would then look finished.
let private call (program: string) (cluster: string option) (arguments: string list) : Result<string, string> =
    [ for name in Option.toList cluster -> "--clusters=" + name ] @ arguments
    |> Programs.capture
        "--on slurm needs a machine from which Slurm jobs can be submitted"
        [ "SQUEUE_"; "SCANCEL_" ]
        program

/// One word for `sh`, whatever it holds.
let quote (word: string) : string = "'" + word.Replace("'", "'\\''") + "'"

/// A batch script that runs `startime` with these arguments, and then these words for the shell to expand.
let script (arguments: string list) (expanded: string) : string =
    "#!/bin/sh\nexec "
    + String.Join(' ', List.map quote (Programs.startime () @ arguments))
    + expanded
    + "\n"

/// The job's number, and its cluster if `sbatch` names one. Options go on the command line: `#SBATCH` lines have no
/// safe way to quote.
let submit (cluster: string option) (options: string list) (scriptPath: string) : string * string option =
    match call "sbatch" cluster ("--parsable" :: options @ [ scriptPath ]) with
    | Error complaint -> Problem.refuse ("Slurm refused the job: " + complaint)
    | Ok printed ->
        printed.Split([| '\n'; ' ' |], StringSplitOptions.RemoveEmptyEntries ||| StringSplitOptions.TrimEntries)
        |> Array.map _.Split(';')
        |> Array.tryFindBack (fun parts -> parts[0] <> "" && String.forall Char.IsAsciiDigit parts[0])
        |> Option.map (fun parts -> parts[0], Array.tryItem 1 parts)
        |> Option.defaultWith (fun () -> raise (IOException("sbatch gave no job number: " + printed)))

/// Asks by name, since asking for a job number that Slurm has forgotten is an error.
let queue (cluster: string option) (jobName: string) : Result<Queued list, string> =
    let states = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,COMPLETING,REQUEUED"

    call "squeue" cluster [ "--noheader"; "--all"; "--array"; states; "--name=" + jobName; "--format=%F %K" ]
    |> Result.map (fun printed ->
        [ for line in printed.Split('\n', StringSplitOptions.RemoveEmptyEntries ||| StringSplitOptions.TrimEntries) do
              let fields = line.Split ' '

              match Int32.TryParse(Array.last fields) with
              // Asked about a cluster, squeue names it in a line of its own.
              | _ when not (Char.IsAsciiDigit line[0]) -> ()
              | true, task when fields.Length = 2 -> { Job = fields[0]; Task = Some task }
              | _ -> { Job = fields[0]; Task = None } ])

/// A job that has just ended cannot be cancelled, and need not be.
let cancel (cluster: string option) (job: string) : unit = call "scancel" cluster [ job ] |> ignore
