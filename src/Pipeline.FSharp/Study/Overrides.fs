/// Applies `--set key=value` to the tree of a study.
module internal StarTime.Overrides

open System
open StarTime.Toml

let private same (one: string) (other: string) : bool =
    one.Trim().Equals(other.Trim(), StringComparison.OrdinalIgnoreCase)

let private entriesOf (node: Node) : (string * Node) list =
    match node.Value with
    | Table entries
    | Items [ { Value = Table entries } ] -> entries
    | _ -> []

let private itemsOf (node: Node) : Node list =
    match node.Value with
    | Items items -> items
    | _ -> [ node ]

let private find (key: string) (table: Node) : Node option =
    entriesOf table |> List.tryFind (fst >> same key) |> Option.map snd

let private wordsAt (table: Node) (key: string) : string list =
    [ for item in find key table |> Option.map itemsOf |> Option.defaultValue [] do
          match item.Value with
          | Text text
          | Word text -> text
          | _ -> () ]

let private without (unwanted: string -> bool) (table: Node) : Node =
    { table with
        Value = Table(entriesOf table |> List.filter (fst >> unwanted >> not)) }

/// Sets a key, or with no value takes it out.
let rec private put (path: string list) (value: Node option) (table: Node) : Node =
    let key = List.head path

    let replacement =
        match path.Tail, find key table, value with
        | [], _, _
        | _, None, None -> value
        | rest, Some inner, _ -> Some(put rest value inner)
        | rest, None, Some given -> Some(put rest value { given with Value = Table [] })

    match replacement, find key table with
    | None, _ -> without (same key) table
    | Some node, None -> { table with Value = Table(entriesOf table @ [ key, node ]) }
    | Some node, Some _ ->
        { table with
            Value = Table [ for name, old in entriesOf table -> name, (if same key name then node else old) ] }

let private kindOf (model: Node) : string =
    wordsAt model "kind" @ (if (find "kind" model).IsNone then wordsAt model "name" else [])
    |> List.tryHead
    |> Option.map Words.plain
    |> Option.defaultValue ""

/// The keys of a table, by its dotted name.
let private keysOf (models: ModelVocabulary) (table: string) : AnyKey list =
    StudyTable.keys models |> List.find (fst >> (=) table) |> snd

/// The tables that have a key of this name.
let homes (models: ModelVocabulary) (key: string) : string list =
    [ for table, keys in StudyTable.keys models do
          if keys |> List.exists (_.Spellings >> List.contains key) then
              table ]

let private require (models: ModelVocabulary) (place: Place) (table: string) (name: string) : unit =
    let known =
        [ for key in keysOf models table do
              for spelling in key.Spellings -> spelling, key.Help ]

    if not (List.exists (fst >> same name) known) then
        refuse None place (Field.unknown (homes models) known name)

/// A script's own model has only the keys that all kinds share.
let private takes (models: ModelVocabulary) (model: Node) (name: string) : bool =
    let key = name.Trim().ToLowerInvariant()

    match models.Kinds |> List.tryFind (fst >> (=) (kindOf model)) with
    | Some(_, table) -> ModelTables.takes table.Value key
    | None -> models.Kinds |> List.forall (fun (_, table) -> ModelTables.takes table.Value key)

let private putInItem
    (models: ModelVocabulary)
    (table: string)
    (name: string)
    (value: Node option)
    (item: Node)
    : Node =
    let voided =
        [ for key in keysOf models table do
              if List.contains name key.Spellings then
                  yield! List.except [ name ] (key.Spellings @ key.Voids) ]

    let changed = item |> without (fun other -> List.exists (same other) voided) |> put [ name ] value
    if name = "kind" then changed |> without (takes models changed >> not) else changed

/// What a table of several answers to, besides its position.
let private namesOf (item: Node) : string list =
    let files = wordsAt item "path" @ wordsAt item "url" |> List.map IO.Path.GetFileName
    let kind = if (find "name" item).IsNone then wordsAt item "kind" else []
    List.collect (wordsAt item) [ "name"; "series"; "columns"; "target_mean"; "fred" ] @ files @ kind

/// Gives a series its own predictor table, in its place, so that a setting leaves its neighbours alone.
let private isolate (series: string) (item: Node) : Node list =
    let key = if (find "columns" item).IsSome then "columns" else "series"
    let names = wordsAt item key

    match List.tryFindIndex (same series) names with
    | Some at when names.Length > 1 ->
        [ for part in [ names[.. at - 1]; [ names[at] ]; names[at + 1 ..] ] do
              if not part.IsEmpty then
                  put [ key ] (Some { item with Value = Items(List.map (Text >> unplaced) part) }) item ]
    | _ -> [ item ]

let private putInTables
    (models: ModelVocabulary)
    (place: Place)
    (table: string)
    (path: string list)
    (value: Node option)
    (root: Node)
    : Node =
    let key = (List.last path).ToLowerInvariant()
    let selector = String.Join('.', List.take (path.Length - 1) path)
    require models place table key

    let items =
        match find table root with
        | Some node -> List.collect (isolate selector) (itemsOf node)
        | None when table = "model" ->
            models.Usual (find "simulation" root).IsSome
            |> List.map (fun model -> unplaced (Table((models.TableOf model).Entries model)))
        | None -> [ { Value = Table []; Place = place } ]

    let isNamed item = List.exists (same selector) (namesOf item)

    let isChosen index item =
        if selector = "" then table <> "model" || takes models item key
        elif List.exists isNamed items then isNamed item
        else selector = string (index + 1)

    match List.mapi isChosen items with
    | chosen when List.contains true chosen ->
        let changed =
            List.map2 (fun item hit -> if hit then putInItem models table key value item else item) items chosen

        put [ table ] (Some(unplaced (Items changed))) root
    | _ when selector = "" -> refuse None place $"no {table} of this study takes the key \"{key}\""
    | _ ->
        let names = String.Join(", ", List.collect namesOf items @ [ $"or a position from 1 to {items.Length}" ])
        refuse None place $"the study has no {table} \"{selector}\"; give {names}"

let rec private placed (place: Place) (node: Node) : Node =
    match node.Value with
    | Items items -> { Value = Items(List.map (placed place) items); Place = place }
    | Table entries ->
        { Value = Table [ for key, inner in entries -> key, placed place inner ]
          Place = place }
    | _ -> { node with Place = place }

/// TOML where it is marked as such, and else a bare word. The shell has often eaten the quotes inside a list.
let private parseValue (place: Place) (text: string) : Node option =
    if text = "" then
        None
    elif "[{\"'".Contains text[0] && not (text.StartsWith("{target}", StringComparison.Ordinal)) then
        match Problem.catch (fun () -> Toml.parse None ("value = " + text)) with
        | Ok document -> find "value" document |> Option.map (placed place)
        | Error _ when text.StartsWith '[' && text.EndsWith ']' && text.LastIndexOf '[' = 0 ->
            Some { Value = Word(text.Trim('[', ']')); Place = place }
        | Error problem -> refuse None place problem.Cause
    else
        Some { Value = Word text; Place = place }

let private applyOne (models: ModelVocabulary) (root: Node) (setting: string) : Node =
    let place = Argument setting
    let equals = setting.IndexOf '='

    if equals < 1 then
        refuse None place "write it as key=value, as in horizon=5 or backtest.window=66"

    let path = setting.Substring(0, equals).Split('.', StringSplitOptions.TrimEntries) |> List.ofArray
    let value = parseValue place (setting.Substring(equals + 1).TrimStart ' ')

    require models place "" path.Head

    match path |> List.map _.ToLowerInvariant() with
    | ("source" | "predictor" | "model" as table) :: _ :: _ -> putInTables models place table path.Tail value root
    | [ "horizon" ] when not (setting.TrimEnd().EndsWith("=0", StringComparison.Ordinal)) ->
        root |> put [ "backtest"; "as_of" ] None |> put path value
    | [ "backtest"; "as_of" ] when value.IsSome -> root |> put [ "horizon" ] None |> put path value
    | [ _ ]
    | [ "evaluation"; ("mcs" | "periods"); _ ] -> put path value root
    | [ "target" | "backtest" | "simulation" | "evaluation" as table; key ] ->
        require models place table key
        put path value root
    | _ -> refuse None place ("the study has no table " + String.Join(".", List.take (path.Length - 1) path))

let apply (models: ModelVocabulary) (settings: string list) (document: Node) : Node =
    List.fold (applyOne models) document settings
