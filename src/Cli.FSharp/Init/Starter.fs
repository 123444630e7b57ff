/// Writes a first study: the shipped example, or one for the user's own files.
module internal StarTime.Cli.Starter

open System
open System.IO
open System.Text
open StarTime
open StarTime.Ingest
open StarTime.Cli.StarterPlan

/// Files whose series share names become vintages if the files' names are dates, and otherwise get a `name`.
let private keptApart (context: ReadContext) (sources: Source list) : Source list =
    let contents = sources |> List.map (fun source -> source, (Sources.read context [ source ]).Series)

    let clashing =
        contents
        |> List.collect snd
        |> List.groupBy _.Name
        |> List.filter (fun (_, group) -> not (List.forall (Gathering.areSame group.Head) group))
        |> List.map fst
        |> set

    let stemOf (source: Source) =
        match source.Location with
        | Location.Path path -> Containers.stem (Path.TrimEndingDirectorySeparator path)
        | _ -> ""

    let clashes (series: TimeSeries list) =
        series |> List.exists (fun one -> clashing.Contains one.Name)

    let stems = contents |> List.filter (snd >> clashes) |> List.map (fst >> stemOf)
    let vintages = PartNames.vintagesIn stems |> Option.map (List.zip stems >> Map.ofList)

    [ for source, series in contents do
          match vintages with
          | _ when not (clashes series) || stemOf source = "" -> source
          | Some days -> { source with Vintage = Some(Day.toDate days[stemOf source]) }
          | None -> { source with Name = Some(stemOf source) } ]

let private requireNew (path: string) : unit =
    if Path.Exists path then
        Problem.inFile
            path
            "this already exists, and init overwrites nothing; move it, or choose another place with --out"

let private create (path: string) (bytes: byte[]) : unit =
    try
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath path)) |> ignore
        use file = new FileStream(path, FileMode.CreateNew)
        file.Write(ReadOnlySpan bytes)
    with
    | :? IOException
    | :? UnauthorizedAccessException as fault -> Problem.inFile path $"this cannot be written: {fault.Message}"

/// Writes a study for these sources. Gives the plan, and the notes made while reading.
let forSources (context: ReadContext) (target: string option) (given: Source list) (path: string) : Plan * string list =
    requireNew path
    let sources = if given.Length > 1 then keptApart context given else given
    let dataset = Sources.read context sources
    let plan = StarterPlan.create target dataset.Series
    create path (Encoding.UTF8.GetBytes(StarterText.study (Path.GetDirectoryName(Path.GetFullPath path)) sources plan))
    List.iter Command.warn dataset.Warnings
    plan, dataset.Notes @ StarterText.unknownDelays plan

let private resource (name: string) : byte[] =
    use stream = typeof<Plan>.Assembly.GetManifestResourceStream("example/" + name)
    let bytes = Array.zeroCreate (int stream.Length)
    stream.ReadExactly(bytes, 0, bytes.Length)
    bytes

/// Writes the example study and its data. Gives the folder of the data.
let example (path: string) : string =
    requireNew path
    let files = [ "us-2016-06-29.csv"; "us-2016-07-29.csv"; "simulated-variance.csv"; "README.md" ]
    let place (folder: string) (name: string) = Path.Combine(Path.GetDirectoryName path, folder, name)

    let isFree (folder: string) =
        not (File.Exists(place folder ""))
        && files
           |> List.forall (fun name ->
               not (Path.Exists(place folder name))
               || File.Exists(place folder name) && Unpacking.load (place folder name) = resource name)

    let folder =
        Seq.initInfinite (function
            | 0 -> "data"
            | number -> $"data-{number + 1}")
        |> Seq.find isFree

    for name in files |> List.filter (place folder >> File.Exists >> not) do
        create (place folder name) (resource name)

    create
        path
        (Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(resource "gdp-auto.toml").Replace("../data/", folder + "/")))

    place folder ""
