/// The arguments of `startime run`, which a script under `dotnet fsi` takes too.
module internal StarTime.RunCall

open System
open Argu
open StarTime.Runs

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand>] Studies of study: string list
    | [<Unique>] Out of dir: string
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet
    | [<Unique>] Shard of ``i/n``: string
    | On of slurm: string
    | Tasks of count: int
    | Partition of name: string
    | Account of name: string
    | Time of limit: string
    | [<AltCommandLine "--mem">] Memory of size: string
    | Wait
    | [<Hidden>] By_Name

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Studies _ -> ".toml files or .fsx scripts."
            | Out _ -> "the folder for the results, or for a folder each with several studies; by default results/NAME."
            | Set _ -> "change a key of the study, as in horizon=5 or model.solver=exact; may be repeated."
            | Data_Dir _ -> "look here for each source by its file name, before any download."
            | Threads _ -> "by default every core; on Slurm the cores of each task, by default 1."
            | Quiet -> "show no progress or notes."
            | Shard _ -> "compute only part I of N, from 1; `startime merge` joins the parts."
            | On _ -> "submit a job array and a merge with sbatch, and return."
            | Tasks _ -> "on Slurm, the size of the array; by default 32."
            | Partition _ -> "on Slurm, the partition."
            | Account _ -> "on Slurm, the account."
            | Time _ -> "on Slurm, the time limit of each task, such as 2:00:00."
            | Memory _ -> "on Slurm, the memory of each task, such as 2G."
            | Wait -> "on Slurm, follow the jobs until the results are written."
            | By_Name -> "give even a single study a folder under --out."

/// One call, with a request that has no studies yet.
type Call =
    { Files: string list
      Settings: string list
      Options: Terminal.Options
      Request: Request }

let private shardOf (text: string) : Shard =
    match text.Split '/' |> Array.map Int32.TryParse with
    | [| true, number; true, count |] when 1 <= number && number <= count -> { Number = number; Of = count }
    | _ -> Problem.refuse $"--shard must be I/N with I from 1 to N, as in 2/8, not {text}"

let private resource (argument: Arguments) : string option =
    match argument with
    | Arguments.Partition name -> Some("--partition=" + name)
    | Arguments.Account name -> Some("--account=" + name)
    | Arguments.Time limit -> Some("--time=" + limit)
    | Arguments.Memory size -> Some("--mem=" + size)
    | _ -> None

let private venueOf (given: Arguments list) (threads: int option) : Venue =
    let last (pick: Arguments -> 'T option) = List.rev given |> List.tryPick pick

    let shard =
        last (function
            | Arguments.Shard text -> Some(shardOf text)
            | _ -> None)

    let tasks =
        last (function
            | Arguments.Tasks count -> Some count
            | _ -> None)

    let cluster =
        { Tasks = tasks
          Cores = defaultArg threads 1
          Resources = List.choose resource given
          Wait = List.contains Arguments.Wait given }

    match
        last (function
            | Arguments.On name -> Some(Words.plain name)
            | _ -> None)
    with
    | Some "slurm" when shard.IsSome -> Problem.refuse "give either --shard or --on slurm, which makes its own shards"
    | Some "slurm" when Option.exists (fun count -> count < 1) tasks -> Problem.refuse "--tasks must be at least 1"
    | Some "slurm" -> Venue.Slurm cluster
    | Some other when other <> "local" -> Problem.refuse $"--on takes slurm or local, not {other}"
    | _ when tasks.IsSome || cluster.Wait || not cluster.Resources.IsEmpty ->
        Problem.refuse "--tasks, --partition, --account, --time, --memory and --wait go with --on slurm"
    | _ -> shard |> Option.map Venue.Shard |> Option.defaultValue Venue.Here

let private parser (program: string) : ArgumentParser<Arguments> =
    let about =
        "Runs backtests and simulations. An interrupted run carries on when the same command is given again.\n\n"
        + "Example: startime run pipelines/gdp-nowcast.toml --out results/gdp"

    ArgumentParser.Create<Arguments>(program, about, 100, checkStructure = false)

/// The arguments as a list, for `interpret` and `forScript`.
let parse (program: string) (arguments: string[]) : Arguments list =
    (parser program).ParseCommandLine(Terminal.spaced arguments).GetAllResults()

let interpret (given: Arguments list) : Call =
    let all (pick: Arguments -> 'T option) = List.choose pick given

    let files =
        all (function
            | Arguments.Studies files -> Some files
            | _ -> None)
        |> List.concat

    let out =
        all (function
            | Arguments.Out folder -> Some folder
            | _ -> None)
        |> List.tryLast

    let threads =
        all (function
            | Arguments.Threads count -> Some count
            | _ -> None)
        |> List.tryLast

    for stray in files |> List.filter (fun word -> word.StartsWith("--", StringComparison.Ordinal)) do
        Problem.refuse $"there is no option {stray}; `startime run --help` lists them"

    if out = Some "" then
        Problem.refuse "--out needs a folder"

    { Files = files
      Settings =
        all (function
            | Arguments.Set assignment -> Some assignment
            | _ -> None)
      Options =
        { Threads = threads
          DataDir =
            all (function
                | Arguments.Data_Dir folder -> Some folder
                | _ -> None)
            |> List.tryLast
          Quiet = List.contains Arguments.Quiet given }
      Request =
        { Studies = []
          JointSets = []
          Script = None
          Out = defaultArg out "results"
          ByName = out.IsNone || files.Length > 1 || List.contains Arguments.By_Name given
          Venue = venueOf given threads } }

/// The same call, as one of its scripts is to see it.
let forScript (given: Arguments list) : string list =
    let byName = if (interpret given).Request.ByName then [ Arguments.By_Name ] else []

    (parser "").PrintCommandLineArguments(byName @ List.filter (fun argument -> not argument.IsStudies) given)
    |> List.ofArray
