/// A call from Python or R, which comes as JSON, as the arguments of a command.
module internal StarTime.Cli.ClientRequest

open System
open System.IO
open System.Text.Json
open StarTime
open StarTime.Toml
open StarTime.Cli.ClientPlaces

/// What a command takes besides its options.
[<RequireQualifiedAccess>]
type Takes =
    | Study
    /// Data files, which for `fit` may stand in place of a study.
    | Files

/// `Home` gives, from `--out`, the folder in which tables are to outlast the call.
type Shape = { Takes: Takes; Home: string option -> string option }

let passing (takes: Takes) : Shape = { Takes = takes; Home = fun _ -> None }

/// A null leaves its key out. Elsewhere, as in a setting that restores a default, it is no word at all.
let rec private valueOf (keepsNulls: bool) (element: JsonElement) : Value =
    let inner: JsonElement -> Node = valueOf keepsNulls >> unplaced

    match element.ValueKind with
    | JsonValueKind.Object ->
        Table
            [ for field in element.EnumerateObject() do
                  if keepsNulls || field.Value.ValueKind <> JsonValueKind.Null then
                      field.Name, inner field.Value ]
    | JsonValueKind.Array -> Items [ for item in element.EnumerateArray() -> inner item ]
    | JsonValueKind.String -> Text(element.GetString())
    | JsonValueKind.Null -> Word ""
    | JsonValueKind.Number ->
        match element.GetDouble() with
        | number when Double.IsInteger number && abs number < 1e15 -> Whole(int64 number)
        | number -> Number number
    | _ -> Flag(element.GetBoolean())

let private (|OwnTable|_|) (value: Value) : string option =
    match value with
    | Table [ "$file", { Value = Text file } ] -> Some file
    | _ -> None

/// The keys of each source in `data`, with full paths, since those of a study file start from its own folder.
let private sourcesOf (keep: string -> string -> string) (data: Value) : (string * Node) list list =
    let path (label: string) (value: Value) =
        match value with
        | OwnTable file -> keep label file
        | Text path when path.Trim() = "" || path.StartsWith("fred:", StringComparison.OrdinalIgnoreCase) -> path
        | Text path -> Path.GetFullPath path
        | Items _ -> Problem.refuse $"{label} must be a table or a path; make a data frame of plain numbers"
        | other -> Problem.refuse $"{label} must be a table or a path, not {show other}"

    let located (label: string) (value: Value) =
        match path label value with
        | fred when fred.StartsWith("fred:", StringComparison.OrdinalIgnoreCase) -> "fred", unplaced (Text fred[5..])
        | file -> "path", unplaced (Text file)

    let source (label: string) (value: Value) =
        match value with
        | Table keys when ((|OwnTable|_|) value).IsNone ->
            [ for key, node in keys ->
                  if List.contains (Words.plain key) [ "data"; "path" ] then
                      located label node.Value
                  else
                      key, node ]
        | _ -> [ located label value ]

    // An unnamed series takes this label as its heading, and "data" would mean a date in several languages.
    let orNumbered (index: int) (label: string) = if label = "" then $"table_{index + 1}" else label

    match data with
    | Word "" -> []
    | Items items -> [ for index, item in List.indexed items -> source (orNumbered index "") item.Value ]
    | Table named when ((|OwnTable|_|) data).IsNone ->
        [ for index, (label, item) in List.indexed named -> source (orNumbered index label) item.Value ]
    | _ -> [ source "table" data ]

let private asKey (sources: (string * Node) list list) : Value = Items(List.map (Table >> unplaced) sources)

let private asFile (source: (string * Node) list) : string =
    match source with
    | [ "path", { Value = Text path } ] -> path
    | [ "fred", { Value = Text id } ] -> "fred:" + id
    | _ -> Problem.refuse "without a study, a source's keys are given by `set`, as in source.date_format"

/// `key=value` for each value of a table, however deep.
let rec private assignments (prefix: string) (entries: (string * Node) list) : string list =
    [ for key, node in entries do
          match node.Value with
          | Table inner -> yield! assignments (prefix + key + ".") inner
          | Word "" -> prefix + key + "="
          | value -> prefix + key + "=" + show value ]

let private flagsOf (known: string list) (written: string, node: Node) : string list =
    // Python cannot have an argument called `from`.
    let name = written.TrimEnd '_'
    let flag = "--" + name.Replace('_', '-')

    let rec words (value: Value) =
        match value with
        | Word ""
        | Flag false -> []
        | Flag true -> [ flag ]
        | Text text -> [ flag; text ]
        | Table entries -> assignments "" entries |> List.collect (fun assignment -> [ flag; assignment ])
        | Items items when not (List.contains name [ "quantiles"; "below"; "tree" ]) ->
            items |> List.collect (fun item -> words item.Value)
        | _ -> [ flag; show value ]

    if not (List.contains name known) then
        Problem.refuse $"there is no argument \"{written}\"; the nearest is {(Problem.nearest known name).Value}"

    words node.Value

let private matrixOf (matrix: JsonElement) : ClientMatrix.Problem =
    let numbers (array: JsonElement) =
        [| for item in array.EnumerateArray() -> if item.ValueKind = JsonValueKind.Number then item.GetDouble() else nan |]

    { X = [| for column in matrix.GetProperty("x").EnumerateArray() -> numbers column |]
      Y = numbers (matrix.GetProperty "y")
      Settings =
        [ for field in matrix.GetProperty("settings").EnumerateObject() do
              if field.Value.ValueKind <> JsonValueKind.Null then
                  field.Name.TrimEnd '_', unplaced (valueOf false field.Value) ] }

let isMatrix (request: JsonElement) : bool = fst (request.TryGetProperty "matrix")

/// `known` names the command's options.
let arguments (shape: Shape) (known: string list) (places: Places) (request: JsonElement) : string[] =
    let part (keepsNulls: bool) (name: string) =
        match request.TryGetProperty name with
        | true, element -> valueOf keepsNulls element
        | _ -> Word ""

    let flags =
        match part true "options" with
        | Table options -> List.collect (flagsOf known) options
        | _ -> []

    let home = flags |> List.pairwise |> List.tryFind (fst >> (=) "--out") |> Option.map snd |> shape.Home
    let sources = sourcesOf (fun label file -> places.Table(home, label, file))
    let data = part false "data"

    let withSources (entries: (string * Node) list) =
        let own, others = entries |> List.partition (fst >> Words.plain >> (=) "source")

        let given =
            match data with
            | Word "" ->
                own
                |> List.collect (fun (_, node) -> sources (if node.Value.IsItems then node.Value else Items [ node ]))
            | _ -> sources data

        others
        @ [ if not given.IsEmpty then
                "source", unplaced (asKey given) ]

    let leading =
        match part false "study" with
        | _ when isMatrix request ->
            let design = Path.Combine(places.Scratch, "design.csv")
            [ places.Study(ClientMatrix.study design (matrixOf (request.GetProperty "matrix"))) ]
        | Text path when path.EndsWith(".fsx", StringComparison.OrdinalIgnoreCase) ->
            Problem.inFile path "a script is started from a shell, with `startime run`"
        | Text path when data.IsWord -> [ path ]
        | Text path -> [ path; "--set"; "source=" + show (asKey (sources data)) ]
        | Table entries as study when ((|OwnTable|_|) study).IsNone -> [ places.Study(withSources entries) ]
        | files when shape.Takes = Takes.Files -> List.map asFile (sources files @ sources data)
        | _ ->
            Problem.refuse "a study is the path of a study file, or a dict or list with its keys; tables go in `data`"

    Array.ofList (leading @ flags)
