/// Writes a first study: the shipped example, or one for the user's own files.
module internal StarTime.Cli.Starter

open System
open System.IO
open System.Text
open StarTime
open StarTime.Ingest
open StarTime.Cli.StarterPlan

let private sourceLines (folder: string) (source: Source) : string list =
    let text (key: string) (value: string option) =
        [ for found in Option.toList value -> $"{key} = {Toml.quote found}" ]

    let relative (path: string) =
        let inside = Path.GetRelativePath(folder, path)
        let isFar = Path.IsPathRooted path && inside.StartsWith("..", StringComparison.Ordinal)
        (if isFar then path else inside).Replace(Path.DirectorySeparatorChar, '/')

    [ ""
      "[[source]]"
      match source.Location with
      | Location.Path path -> $"path = {Toml.quote (relative path)}"
      | Location.Fred id -> $"fred = {Toml.quote id}"
      | _ -> ()
      for day in Option.toList source.Vintage do
          $"vintage = {Day.iso day.DayNumber}"
      if source.AllVintages then
          "all_vintages = true"
      yield! text "name" source.Name @ text "sheet" source.Sheet @ text "date_column" source.DateColumn
      yield! text "date_format" source.DateFormat @ text "decimal" (Option.map string source.Decimal)
      yield! text "delimiter" (Option.map string source.Delimiter) @ text "encoding" source.Encoding
      yield! text "frequency" (Option.map Frequency.name source.Frequency) ]

let private span (frequency: Frequency) (days: Day[]) : string =
    $"{Day.label frequency days[0]} to {Day.label frequency (Array.last days)}"

let private variableLines (header: string) (choice: Choice) : string list =
    let series = choice.Series

    [ header
      $"series = {Toml.quote series.Name} # {Frequency.name series.Frequency}, {span series.Frequency series.Days}"
      $"transform = {Toml.quote (Transform.name choice.Transform)} # {choice.Reason}"
      $"lags = {choice.Lags}"
      if not choice.Tree.IsEmpty then
          "tree = [" + String.Join(", ", choice.Tree) + "]"
      match Summary.gaps series with
      | [] -> ()
      | gaps -> $"gaps = \"fill\" # carries the last value over {Wording.some gaps}; \"drop\" leaves those rows out" ]

let private backtestLines (plan: Plan) : string list =
    let periods, frequency = plan.Periods, plan.Target.Series.Frequency
    let window = min 1000 (periods.Length * 2 / 3)
    let columns = plan.Target :: plan.Predictors |> List.sumBy _.Lags
    // A first run should be short, and a fit costs about the square of its columns.
    let forecasts = max 4 (2_000_000 / columns / columns)

    [ ""
      "[backtest]"
      $"window = {window} # of about {periods.Length} periods that all series cover, {span frequency periods}"
      if periods.Length - window > forecasts && not frequency.IsUndated then
          ($"from = {Day.iso periods[periods.Length - forecasts]} # keeps a first run short; "
           + "remove it to test on all periods") ]

let private studyText (folder: string) (sources: Source list) (plan: Plan) : string =
    [ if plan.Target.Series.Frequency.IsUndated then
          "# Try it with startime fit or startime run."
      else
          "# Try it with startime fit, startime nowcast or startime run."
      "# A tree lists group sizes from the bottom up: [5, 4] joins days into weeks, and weeks into months."
      if plan.Horizon = 0 then
          "horizon = 0 # a nowcast: the faster series of the target's own period are used"
      else
          "horizon = 1 # periods ahead"
      yield! List.collect (sourceLines folder) sources
      yield! "" :: variableLines "[target]" plan.Target
      for choice in plan.Predictors do
          yield! "" :: variableLines "[[predictor]]" choice
      for choice, reason in plan.LeftOut do
          yield! [ ""; $"# Left out: {reason}." ]
          yield! variableLines "[[predictor]]" choice |> List.map ((+) "# ")
      yield! backtestLines plan ]
    |> List.map (fun line -> line + "\n")
    |> String.Concat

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
    let vintages = Gathering.vintagesIn stems |> Option.map (List.zip stems >> Map.ofList)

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
    create path (Encoding.UTF8.GetBytes(studyText (Path.GetDirectoryName(Path.GetFullPath path)) sources plan))
    plan, dataset.Notes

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
        (Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(resource "gdp-nowcast.toml").Replace("../data/", folder + "/")))

    place folder ""
