/// TOML text to a tree of values that remember their line, and back.
module internal StarTime.Toml

open System
open System.Collections.Generic
open System.Globalization
open System.Text
open Tomlyn.Syntax

/// Where a value was written.
type Place =
    | Line of int
    /// The whole of a `--set` argument.
    | Argument of string
    | Nowhere

type Value =
    | Text of string
    /// Text from the command line, which is a list if it has commas and a list is wanted.
    | Word of string
    | Whole of int64
    | Number of float
    | Flag of bool
    | Date of DateOnly
    | Items of Node list
    | Table of (string * Node) list
    /// A script's own function or frame, with its description. It survives `--set` but has no text.
    | Held of string * obj

and Node = { Value: Value; Place: Place }

/// A value that was written nowhere.
let unplaced (value: Value) : Node = { Value = value; Place = Nowhere }

let refuse (file: string option) (place: Place) (cause: string) : 'T =
    match place with
    | Line line -> Problem.raiseAt file (Some line) cause
    | Argument setting -> Problem.refuse ("--set " + setting + ": " + cause)
    | Nowhere -> Problem.raiseAt file None cause

let private placeOf (syntax: SyntaxNode) : Place = Line(syntax.Span.Start.Line + 1)

let private path (key: KeySyntax) : string list =
    let text (part: BareKeyOrStringValueSyntax) =
        match part with
        | :? StringValueSyntax as quoted -> quoted.Value
        | _ -> (part :?> BareKeySyntax).Key.Text

    text key.Key :: [ for dotted in key.DotKeys -> text dotted.Key ]

/// A table while its headers and dotted keys are still being gathered.
type private Draft(place: Place) =
    let order = List<string>()
    let values = Dictionary<string, Node>()
    let tables = Dictionary<string, List<Draft>>()
    let repeated = HashSet<string>()

    member _.Set(key: string, node: Node) : unit =
        order.Add key
        values[key] <- node

    member _.Open(key: string, another: bool, at: Place) : Draft =
        if tables.TryAdd(key, List()) then
            order.Add key

        if another then
            repeated.Add key |> ignore

        if another || tables[key].Count = 0 then
            tables[key].Add(Draft at)

        tables[key][tables[key].Count - 1]

    member _.Finish() : Node =
        let entry key =
            match tables.TryGetValue key with
            | true, drafts when repeated.Contains key ->
                let items = [ for draft in drafts -> draft.Finish() ]
                { items.Head with Value = Items items }
            | true, drafts -> drafts[0].Finish()
            | _ -> values[key]

        { Value = Table [ for key in order -> key, entry key ]; Place = place }

/// The table that holds the last part of a dotted key, and that part.
let private descend (file: string option) (draft: Draft) (key: KeySyntax) : Draft * string =
    let parts = path key

    if parts.Length > Limits.nesting then
        refuse file (placeOf key) $"this key is nested deeper than the limit of {Limits.nesting}"

    List.take (parts.Length - 1) parts
    |> List.fold (fun (table: Draft) part -> table.Open(part, false, placeOf key)) draft,
    List.last parts

let rec private convert (file: string option) (syntax: ValueSyntax) : Value =
    match syntax with
    | :? StringValueSyntax as text -> Text text.Value
    | :? IntegerValueSyntax as whole -> Whole whole.Value
    | :? FloatValueSyntax as number -> Number number.Value
    | :? BooleanValueSyntax as flag -> Flag flag.Value
    | :? DateTimeValueSyntax as moment -> Text moment.Token.Text
    | :? ArraySyntax as array ->
        Items [ for item in array.Items -> { Value = convert file item.Value; Place = placeOf item.Value } ]
    | _ ->
        let draft = Draft(placeOf syntax)

        for item in (syntax :?> InlineTableSyntax).Items do
            assign file draft item.KeyValue

        draft.Finish().Value

and private assign (file: string option) (draft: Draft) (pair: KeyValueSyntax) : unit =
    let table, key = descend file draft pair.Key
    table.Set(key, { Value = convert file pair.Value; Place = placeOf pair.Key })

let private advice (line: string) : string =
    let value = line.Substring(line.IndexOf '=' + 1).Trim()

    if value.Contains '\\' then
        "; write paths with / or between single quotes"
    elif not (line.Contains '=') || value = "" then
        ""
    elif Char.IsLetter value[0] || value[0] = '*' then
        "; text needs quotes, and true and false are in lower case"
    elif Char.IsDigit value[0] && value.Contains ',' then
        "; a number takes a decimal point, and a list [brackets]"
    elif Char.IsDigit value[0] && value.Contains '/' then
        "; write dates as 2020-01-31"
    else
        ""

/// Undoes what word processors and web pages do to quotes, spaces and minus signs, and blanks a pasted code fence.
let private retyped (text: string) : string =
    text.Replace("\u200B", "").Split '\n'
    |> Array.map (fun line -> if line.TrimStart().StartsWith("```", StringComparison.Ordinal) then "" else line)
    |> String.concat "\n"
    |> String.map (function
        | '\u201C'
        | '\u201D'
        | '\u201E' -> '"'
        | '\u2018'
        | '\u2019' -> '\''
        | '\u2212' -> '-'
        | letter when letter > '\u007F' && Char.IsWhiteSpace letter -> ' '
        | letter -> letter)

let private syntax (file: string option) (text: string) : DocumentSyntax =
    let attempt (candidate: string) =
        try
            Tomlyn.Parsing.SyntaxParser.Parse(candidate, "", true)
        with :? Tomlyn.TomlException as fault ->
            Problem.raiseAt file (Option.ofNullable fault.Line) ("this is not valid TOML: " + fault.Message)

    match attempt text with
    | document when not document.HasErrors -> document
    | _ ->
        let document = attempt (retyped text)

        match document.Diagnostics |> Seq.tryFind (fun found -> found.Kind = DiagnosticMessageKind.Error) with
        | None -> document
        | Some fault ->
            let lines = text.TrimEnd().Split '\n'
            let line = Math.Clamp(fault.Span.Start.Line, 0, lines.Length - 1)
            let cause = fault.Message.Split('\n').[0].TrimEnd '.'
            refuse file (Line(line + 1)) ("this is not valid TOML: " + cause + advice lines[line])

let parse (file: string option) (text: string) : Node =
    let unified = text.Replace("\r\n", "\n").Replace('\r', '\n')

    match unified.IndexOf '\uFFFD' with
    | -1 -> ()
    | at -> refuse file (Line(unified[..at].Split('\n').Length)) "a letter here is damaged; retype it and save as UTF-8"

    let document = syntax file unified
    let root = Draft Nowhere

    for pair in document.KeyValues do
        assign file root pair

    for header in document.Tables do
        let parent, key = descend file root header.Name
        let table = parent.Open(key, header :? TableArraySyntax, placeOf header.Name)

        for pair in header.Items do
            assign file table pair

    root.Finish()

let quote (text: string) : string =
    let escape (letter: char) =
        if letter = '"' || letter = '\\' then "\\" + string letter
        elif letter = '\t' then "\\t"
        elif Char.IsControl letter then "\\u" + (int letter).ToString "X4"
        else string letter

    "\"" + String.collect escape text + "\""

let private keyText (key: string) : string =
    let isBare letter =
        Char.IsAsciiLetterOrDigit letter || letter = '_' || letter = '-'

    if key <> "" && String.forall isBare key then key else quote key

/// A value as it stands after the equals sign.
let rec show (value: Value) : string =
    match value with
    | Text text
    | Word text
    | Held(text, _) -> quote text
    | Whole whole -> whole.ToString CultureInfo.InvariantCulture
    | Number number when not (Double.IsFinite number) -> (string number).ToLowerInvariant().Replace("inity", "")
    | Number number ->
        let digits = number.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e')
        if digits.Contains '.' || digits.Contains 'e' then digits else digits + ".0"
    | Flag flag -> if flag then "true" else "false"
    | Date date -> Day.iso date.DayNumber
    | Items items -> "[" + String.Join(", ", [ for item in items -> show item.Value ]) + "]"
    | Table [] -> "{}"
    | Table entries -> "{ " + String.Join(", ", List.map assignment entries) + " }"

and private assignment (key: string, node: Node) : string = keyText key + " = " + show node.Value

/// A document with a header for each top-level table, and everything deeper inline.
let print (entries: (string * Node) list) : string =
    let tablesOf (key: string, node: Node) =
        match node.Value with
        | Table body -> [ "[" + key + "]", body ]
        | Items items ->
            [ for item in items do
                  match item.Value with
                  | Table body -> "[[" + key + "]]", body
                  | _ -> () ]
        | _ -> []

    let text = StringBuilder()
    let line (content: string) = text.Append(content).Append('\n') |> ignore
    entries |> List.filter (tablesOf >> List.isEmpty) |> List.iter (assignment >> line)

    for header, body in List.collect tablesOf entries do
        line ("\n" + header)
        List.iter (assignment >> line) body

    text.ToString()
