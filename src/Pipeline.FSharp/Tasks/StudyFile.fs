module internal StarTime.StudyFile

open System
open System.IO
open StarTime.Toml

/// Reads by the stream, since a pipe has no length to check beforehand.
let private bytesOf (path: string) : byte[] =
    if Directory.Exists path then
        Problem.inFile path "this is a folder, not a study file"

    try
        use stream = File.OpenRead path
        let buffer = GC.AllocateUninitializedArray<byte>(int Limits.studyBytes + 1)
        let length = stream.ReadAtLeast(Span buffer, buffer.Length, false)

        if length = buffer.Length then
            Problem.inFile path $"this is larger than the limit of {Limits.studyBytes >>> 20} MB for a study file"

        Array.sub buffer 0 length
    with
    | :? FileNotFoundException
    | :? DirectoryNotFoundException
    | :? ArgumentException -> Problem.inFile path "there is no such study file"
    | :? UnauthorizedAccessException
    | :? IOException as fault -> Problem.inFile path ("the study cannot be read: " + fault.Message)

let private models: ModelVocabulary =
    { Kinds = [ for kind in Kinds.all -> kind.Name, kind.Table ]
      TableOf = fun model -> (Kinds.ofModel model).Table.Value
      Usual = UsualModels.ofStudy }

let blank (name: string) : Study = (StudyTable.table models name).Default

let keys () : (string * AnyKey list) list = StudyTable.keys models

/// A combination may hold other combinations, but never itself.
let private requireNoCircle (rules: Rules) (study: Study) : unit =
    let members (name: string) =
        study.Models
        |> List.find (fun model -> model.Name = name)
        |> Kinds.blend
        |> Option.fold (fun _ blend -> blend.Members) []

    for index, model in List.indexed study.Models do
        let within =
            List.fold
                (fun names _ -> List.distinct (names @ List.collect members names))
                (members model.Name)
                study.Models

        rules
            .Item("model", index)
            .Require(not (List.contains model.Name within), "members", model.Name + " cannot be a member of itself")

let check (written: Study) : Study =
    let rules = Rules(written.WrittenAt, "")
    let study = Validation.withAsOf rules written
    (StudyTable.table models study.Name).Check(rules, study)
    Validation.acrossTables rules study

    for index, model in List.indexed study.Models do
        (Kinds.ofModel model).Check (rules.Item("model", index)) study model

    requireNoCircle rules study
    { study with Models = UsualModels.upgraded study }

let withModels (chosen: Model list) (study: Study) : Study =
    for name, same in chosen |> List.groupBy _.Name do
        if same.Length > 1 then
            let index = study.Models |> List.findIndex (fun model -> model.Name = name)

            StudyLocation.refuse
                study.WrittenAt
                $"model.{index + 1}.name"
                $"the name {name} is taken by a member of auto; choose another"

    let written = study.Models |> List.map _.Name

    let moved (key: string) =
        match key.Split('.', 3) with
        | parts when parts.Length > 1 && parts[0] = "model" && Seq.forall Char.IsAsciiDigit parts[1] ->
            parts[1] <-
                string (1 + List.findIndex (fun (model: Model) -> model.Name = written[int parts[1] - 1]) chosen)

            String.Join('.', parts)
        | _ -> key

    { study with
        Models = chosen
        Study.WrittenAt.Lines = Map [ for entry in study.WrittenAt.Lines -> moved entry.Key, entry.Value ] }

/// Comes before all else, since a later format may have keys that this one does not know.
let private requireFormat (root: Field) : unit =
    for key, field in Field.entries root do
        if Words.plain key = "format" && Field.whole field > StudyTable.format then
            $"format {Field.whole field} needs a newer StarTime; this one reads format {StudyTable.format}"
            |> Field.refuse field
        elif Words.plain key = "format" && Field.whole field < 1 then
            Field.wanted (string StudyTable.format) field

let private ofDocument (name: string) (location: StudyLocation) (overrides: string list) (document: Node) : Study =
    let root =
        { Key = ""
          Node = Overrides.apply models overrides document
          File = location.File
          Lines = Collections.Generic.Dictionary()
          Homes = Overrides.homes models }

    requireFormat root
    let study = (StudyTable.table models name).Read root
    let lines = root.Lines |> Seq.fold (fun known found -> Map.add found.Key found.Value known) location.Lines
    check { study with WrittenAt = { location with Lines = lines } }

let read (overrides: string list) (path: string) : Study =
    let document = bytesOf path |> Decoding.text path |> Toml.parse (Some path)

    let location =
        { File = Some path
          Folder = Path.GetDirectoryName(Path.GetFullPath path)
          Lines = Map.empty }

    ofDocument (Path.GetFileNameWithoutExtension path) location overrides document

let private entries (study: Study) : (string * Node) list = (StudyTable.table models study.Name).Entries study

let apply (overrides: string list) (study: Study) : Study =
    ofDocument study.Name study.WrittenAt overrides (unplaced (Table(entries study)))

let describe (study: Study) : string = Toml.print (entries study)

let choices (written: Study) (chosen: Model list) : string list =
    let isWritten (model: Model) =
        written.Models |> List.exists (fun one -> one.Name = model.Name)

    [ for shorthand in List.filter Kinds.isShorthand written.Models do
          let from = chosen |> List.skipWhile (fun model -> model.Name <> shorthand.Name)
          let own = from.Head :: List.takeWhile (isWritten >> not) from.Tail
          Toml.print [ "model", unplaced ((ModelTables.key models false).Codec.Write own).Value ] ]

let withChoices (choices: string list) (study: Study) : Study =
    let read (text: string) =
        let root =
            { Key = ""
              Node = Toml.parse None text
              File = None
              Lines = Collections.Generic.Dictionary()
              Homes = Overrides.homes models }

        (ModelTables.key models false).Codec.Read(snd (Field.entries root).Head)

    let stored = List.map read choices

    let chosen (model: Model) =
        stored |> List.tryFind (fun own -> own.Head.Name = model.Name) |> Option.defaultValue [ model ]

    withModels (List.collect chosen study.Models) study

let rec private held (node: Node) : string list =
    match node.Value with
    | Held(description, _) -> [ description ]
    | Items items -> List.collect held items
    | Table entries -> List.collect (snd >> held) entries
    | _ -> []

let write (study: Study) : Result<string, string> =
    let entries = entries study

    match List.collect (snd >> held) entries |> List.distinct with
    | [] -> Ok(Toml.print entries)
    | own -> Error(String.Join(" and ", own) + " cannot be written as TOML")
