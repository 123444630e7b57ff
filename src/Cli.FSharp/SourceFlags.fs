/// Sources as `inspect` and `init` are given them: a location, and keys written as key=value.
module internal StarTime.Cli.SourceFlags

open System
open StarTime
open StarTime.Toml

let private entryOf (setting: string) : string * Node list =
    let place = Argument setting
    let placed (value: Value) = { Value = value; Place = place }

    match setting.Split('=', 2) with
    | [| key; text |] ->
        key.Trim().Replace("source.", ""),
        match
            (if text.StartsWith '[' then
                 Some(Problem.catch (fun () -> (Toml.parse None ("value = " + text)).Value))
             else
                 None)
        with
        | Some(Ok(Table [ _, { Value = Items items } ])) -> [ for item in items -> placed item.Value ]
        | _ when text.Length > 2 && text.StartsWith '"' -> [ placed (Text(text.Trim '"')) ]
        | _ -> [ placed (Word text) ]
    | _ -> Problem.refuse $"\"{setting}\" should be written as key=value"

/// A key that takes a list gathers its values when it is given again. For any other, the last counts.
let private entriesOf (settings: string list) : (string * Node) list =
    let takesList (name: string) =
        Source.table.Keys |> List.exists (fun key -> key.Name = name && key.Default :? (string list))

    [ for key, given in settings |> List.map entryOf |> List.groupBy fst do
          match (if takesList key then List.collect snd given else snd (List.last given)) with
          | [ only ] -> key, only
          | several -> key, unplaced (Items several) ]

/// The location is a path, or fred:ID.
let source (settings: string list) (location: string) : Source =
    let isFred = location.StartsWith("fred:", StringComparison.OrdinalIgnoreCase)

    // The keys are read as in a study. The location is checked when it is opened.
    let table =
        { Key = "source"
          Node = unplaced (Table(("fred", unplaced (Text "ID")) :: entriesOf settings))
          File = None
          Lines = Collections.Generic.Dictionary()
          Homes = fun _ -> [] }

    let keyed = Source.table.Read table
    Source.table.Check(Rules(StudyLocation.unwritten, ""), keyed)

    if isFred then
        { keyed with Location = Location.Fred(location.Substring 5) }
    else
        { keyed with Location = Location.Path location; AllVintages = false }
