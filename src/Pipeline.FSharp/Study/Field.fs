namespace StarTime

open System
open System.Collections.Generic
open System.Globalization
open StarTime.Toml

/// A value of a study file under its dotted key. Reading it records its line.
[<NoComparison; NoEquality>]
type internal Field =
    {
        Key: string
        Node: Node
        File: string option
        Lines: Dictionary<string, int>
        /// The tables that have a key of some name.
        Homes: string -> string list
    }

/// The fields of one table, by their key in lower case.
type internal Section = (string * Field) list

/// Reads fields as the types that a study holds, or refuses them at their line.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Field =
    let refuse (field: Field) (cause: string) : 'T = Toml.refuse field.File field.Node.Place cause

    let private name (field: Field) : string =
        field.Key.Split '.' |> Array.findBack (String.forall Char.IsDigit >> not)

    let wanted (what: string) (field: Field) : 'T =
        let found = show field.Node.Value
        let brief = if found.Length > 60 then found.Substring(0, 60) + "…" else found
        refuse field $"{name field} must be {what}, not {brief}"

    let private child (parent: Field) (key: string) (node: Node) : Field =
        let path = if parent.Key = "" then key else parent.Key + "." + key

        match node.Place with
        | Line line -> parent.Lines[path] <- line
        | Argument _ -> parent.Lines[path] <- StudyLocation.commandLine
        | Nowhere -> ()

        { parent with Key = path; Node = node }

    let (|Written|_|) (field: Field) : string option =
        match field.Node.Value with
        | Text text
        | Word text -> Some(text.Trim())
        | Whole _
        | Number _
        | Date _
        | Flag _ as value -> Some(show value)
        | _ -> None

    /// Whether the field holds this word.
    let is (word: string) (field: Field) : bool =
        match field with
        | Written text -> Words.plain text = word
        | _ -> false

    let text (field: Field) : string =
        match field with
        | Written text -> text
        | _ -> wanted "text" field

    let private numeric (field: Field) : float =
        match field.Node.Value, field with
        | Whole whole, _ -> float whole
        | Number number, _ -> number
        | _, Written text ->
            match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
            | true, number -> number
            | _ -> nan
        | _ -> nan

    let number (field: Field) : float =
        if Double.IsFinite(numeric field) then numeric field else wanted "a finite number" field

    let whole (field: Field) : int =
        match numeric field with
        | number when not (Double.IsInteger number) -> wanted "a whole number" field
        | number when abs number > float Int32.MaxValue -> wanted $"within the limit of {Int32.MaxValue}" field
        | number -> int number

    let flag (field: Field) : bool =
        if is "true" field || is "yes" field then true
        elif is "false" field || is "no" field then false
        else wanted "true or false" field

    /// The day as written; a time of day and an offset are ignored.
    let date (field: Field) : DateOnly =
        let day =
            match field with
            | Written text -> text.Split([| 'T'; 't'; ' ' |]).[0].Replace('/', '-')
            | _ -> ""

        match DateOnly.TryParseExact(day, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None) with
        | true, date -> date
        | _ -> wanted "a date such as 2020-01-31" field

    let letter (field: Field) : char =
        match field.Node.Value with
        | Text text
        | Word text when text.Length = 1 -> text[0]
        | _ when is "tab" field || is "\\t" field -> '\t'
        | _ -> wanted "one character" field

    let choice (choices: (string * 'T) list) (field: Field) : 'T =
        match choices |> List.tryFind (fun (word, _) -> is word field) with
        | Some(_, value) -> value
        | None -> wanted ("one of " + String.Join(", ", List.map fst choices)) field

    /// What a script put there, or else what `read` makes of the field.
    let heldOr (read: Field -> 'T) (field: Field) : 'T =
        match field.Node.Value with
        | Held(_, (:? 'T as own)) -> own
        | _ -> read field

    /// A list, or one value that stands for a list of one.
    let list (read: Field -> 'T) (field: Field) : 'T list =
        match field.Node.Value with
        | Items items -> items
        | Word text -> [ for part in text.Split ',' -> { field.Node with Value = Text part } ]
        | _ -> [ field.Node ]
        |> List.mapi (fun index node -> read (child field (string (index + 1)) node))

    /// The entries of a table whose keys are the user's own names.
    let entries (field: Field) : (string * Field) list =
        match field.Node.Value with
        | Table entries
        | Items [ { Value = Table entries } ] -> [ for key, node in entries -> key, child field key node ]
        | _ -> wanted "one table" field

    /// What to say of a key that is not among the known ones, each of which comes with its help.
    let unknown (homes: string -> string list) (known: (string * string) list) (key: string) : string =
        let places =
            [ for table in homes key -> if table = "" then "at the top, before any table" else $"under [{table}]" ]

        let nearest = Problem.nearest (List.map fst known) key |> Option.defaultValue ""

        $"unknown key \"{key}\"; did you mean \"{nearest}\"? "
        + if places.IsEmpty then
              $"It gives {known |> List.find (fst >> (=) nearest) |> snd}."
          else
              $"(\"{key}\" belongs " + String.Join(" or ", places) + ")"

    let section (known: (string * string) list) (field: Field) : Section =
        let seen = HashSet<string>()

        [ for written, entry in entries field do
              let key = written.Trim().ToLowerInvariant()

              if not (List.exists (fst >> (=) key) known) then
                  refuse entry (unknown field.Homes known key)

              if not (seen.Add key) then
                  refuse entry $"the key \"{key}\" is given twice"

              key, child field key entry.Node ]

    /// The one key of several that the table must have.
    let oneOf (table: Field) (section: Section) (keys: string list) : string * Field =
        match section |> List.filter (fun (key, _) -> List.contains key keys) with
        | [ found ] -> found
        | [] -> refuse table ($"this {name table} needs " + String.Join(" or ", keys))
        | (first, _) :: (second, field) :: _ -> refuse field $"give either {first} or {second}, not both"
