/// The JSON, CSV and SVG that the commands write, as the typed values of a reply.
module internal StarTime.Cli.ClientResults

open System
open System.Globalization
open System.IO
open System.Text.Json
open StarTime
open StarTime.Cli.ClientReply
open Sylvan.Data.Csv

/// Fields are typed by name, so that a series called 2020 stays a name and an empty column has a type.
let private kinds: Map<string, Kind> =
    Map
        [ for kind, names in
              [ Kind.Text, "target model benchmark series variable category study dgp period loss part groups note"
                Kind.Text, "reason status frequency transform"
                Kind.Date, "date origin as_of from to observation due first last last_observation"
                Kind.Date, "realtime_start realtime_end"
                Kind.Whole, "window horizon count targets windows lag lags rows labels iterations selected n columns"
                Kind.Whole, "replications unconverged values gaps vintages"
                Kind.Flag, "included" ] do
              for name in names.Split ' ' -> name, kind ]

let private kindOfField (name: string) : Kind = kinds.TryFind name |> Option.defaultValue Kind.Number

/// A column of dates holds row numbers if its series is undated, and `as_of` in a backtest counts days.
let private parsed (kind: Kind) (words: string) : Cell =
    let number () =
        match Double.TryParse(words, NumberStyles.Float, CultureInfo.InvariantCulture) with
        | true, value when kind <> Kind.Number && Double.IsInteger value -> Cell.Whole(int value)
        | true, value -> Cell.Number value
        | _ -> Cell.Text words

    match kind, words with
    | _, ""
    | Kind.Date, "9999-12-31" -> missing
    | Kind.Text, _ -> Cell.Text words
    | _, ("true" | "false") -> Cell.Flag(if words = "true" then 1.0 else 0.0)
    | Kind.Date, _ when words.Length = 10 -> Cell.Date(Day.ofDate (DateOnly.ParseExact(words, "O")))
    | _ -> number ()

let private cellOf (item: Value) : Cell option =
    match item with
    | Scalar cell -> Some cell
    | Nothing -> Some missing
    | _ -> None

let private column (kind: Kind) (cells: Cell[]) : Value =
    match cells |> Seq.choose kindOf |> Seq.distinct |> List.ofSeq with
    | [] -> Vector(kind, cells)
    | [ only ] -> Vector(only, cells)
    | _ -> Sequence(Array.map Scalar cells)

let private gathered (kind: Kind) (items: Value[]) : Value =
    let cells = Array.choose cellOf items
    if cells.Length = items.Length then column kind cells else Sequence items

/// A column for each field that any row has, in the order in which they first come.
let frame (rows: (string * Value) list[]) : Value =
    let valueOf (name: string) (row: (string * Value) list) =
        row |> List.tryFind (fst >> (=) name) |> Option.fold (fun _ -> snd) Nothing

    Frame(
        rows.Length,
        [ for name in rows |> Seq.collect (List.map fst) |> Seq.distinct ->
              name, gathered (kindOfField name) (Array.map (valueOf name) rows) ]
    )

let rec private ofElement (name: string) (element: JsonElement) : Value =
    match element.ValueKind with
    | JsonValueKind.Object -> Record(fieldsOf name element)
    | JsonValueKind.Array ->
        match Array.ofSeq (element.EnumerateArray()) with
        | items when name <> "coefficients" && items |> Array.forall (fun item -> item.ValueKind = JsonValueKind.Object) ->
            frame (Array.map (fieldsOf name) items)
        | items -> gathered (kindOfField name) (Array.map (ofElement name) items)
    | JsonValueKind.String when kindOfField name = Kind.Date -> Scalar(parsed Kind.Date (element.GetString()))
    | JsonValueKind.String -> text (element.GetString())
    | JsonValueKind.Number when kindOfField name = Kind.Number -> Scalar(Cell.Number(element.GetDouble()))
    | JsonValueKind.Null -> Nothing
    | _ -> Scalar(parsed Kind.Whole (element.GetRawText()))

/// The keys of some objects are names of series or models, which say nothing of their values.
and private fieldsOf (name: string) (element: JsonElement) : (string * Value) list =
    let isKeyedByName = List.contains name [ "last_observation"; "contributions"; "releases"; "members" ]

    [ for field in element.EnumerateObject() ->
          field.Name, ofElement (if isKeyedByName then name else field.Name) field.Value ]

/// The fields of the object that `write` writes.
let ofJson (write: Stream -> unit) : (string * Value) list =
    use buffer = new MemoryStream()
    write buffer
    use document = JsonDocument.Parse(ReadOnlyMemory(buffer.ToArray()))
    fieldsOf "" document.RootElement

let private ofRecords (restored: string -> string) (input: TextReader) : Value =
    use records = CsvDataReader.Create(input, CsvDataReaderOptions(Delimiter = ',', MaxBufferSize = (1 <<< 26)))
    let names = Array.init records.FieldCount records.GetName
    let expected, cells = Array.map kindOfField names, names |> Array.map (fun _ -> ResizeArray<Cell>())

    while records.Read() do
        for index in 0 .. names.Length - 1 do
            cells[index].Add(parsed expected[index] (restored (records.GetString index)))

    Frame(
        cells[0].Count,
        [ for index, name in Array.indexed names -> name, column expected[index] (cells[index].ToArray()) ]
    )

let ofCsv (write: TextWriter -> unit) : Value =
    use output = new StringWriter()
    write output
    ofRecords id (new StringReader(output.ToString()))

/// Each CSV file of a result folder, without the apostrophes that guard names in a spreadsheet.
let tablesIn (folder: string) (files: string list) : (string * Value) list =
    let unguarded (words: string) =
        if words.Length > 1 && words[0] = '\'' && "=+-@\t\r".Contains words[1] then
            words.Substring 1
        else
            words

    [ for file in files do
          let path = Path.Combine(folder, file)

          if Path.GetExtension file = ".csv" && File.Exists path then
              Path.GetFileNameWithoutExtension(file).Replace('-', '_'),
              using (new StreamReader(SharedFile.openRead path)) (ofRecords unguarded) ]

/// The figures of a result folder, by name.
let figuresIn (folder: string) : string list =
    let figures = Path.Combine(folder, "figures")

    if Directory.Exists figures then
        List.ofArray (Directory.GetFiles(figures, "*.svg")) |> List.sort
    else
        []

/// Each figure under its path from the folder, which tells apart those of several targets.
let figures (folder: string) (paths: string list) : Value =
    Record
        [ for path in paths ->
              Path.ChangeExtension(Path.GetRelativePath(folder, path), null).Replace('\\', '/'),
              text (File.ReadAllText path) ]
