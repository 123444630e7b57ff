namespace StarTime

open System
open StarTime.Toml

/// How values of one type are read from a study file and written to it. A value written as None is left out.
[<NoComparison; NoEquality>]
type internal Codec<'T> = { Read: Field -> 'T; Write: 'T -> Value option }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Codec =
    let create (read: Field -> 'T) (write: 'T -> Value) : Codec<'T> = { Read = read; Write = write >> Some }

    let text: Codec<string> = create Field.text Text
    let whole: Codec<int> = create Field.whole (int64 >> Whole)
    let number: Codec<float> = create Field.number Number
    let flag: Codec<bool> = create Field.flag Flag
    let date: Codec<DateOnly> = create Field.date Date
    let letter: Codec<char> = create Field.letter (string >> Text)

    let choice (choices: (string * 'T) list) : Codec<'T> = create (Field.choice choices) (Words.spell choices >> Text)

    let list (item: Codec<'T>) : Codec<'T list> =
        create (Field.list item.Read) (List.choose item.Write >> List.map unplaced >> Items)

    /// A list that is written without brackets when it has one value.
    let oneOrMore (item: Codec<'T>) : Codec<'T list> =
        { list item with
            Write =
                function
                | [ only ] -> item.Write only
                | values -> (list item).Write values }

    let optional (present: Codec<'T>) : Codec<'T option> =
        { Read = present.Read >> Some; Write = Option.bind present.Write }

    /// One value is spelled "auto": it stands for a default that follows from the data or from other keys.
    let autoAs (automatic: 'T) (given: Codec<'T>) : Codec<'T> =
        { Read = fun field -> if Field.is "auto" field then automatic else given.Read field
          Write = fun value -> if value = automatic then Some(Text "auto") else given.Write value }

    let auto (given: Codec<'T>) : Codec<'T option> = autoAs None (optional given)

    /// One case of a union. Other cases are not written.
    let case (wrap: 'T -> 'Union) (unwrap: 'Union -> 'T option) (inner: Codec<'T>) : Codec<'Union> =
        { Read = inner.Read >> wrap; Write = unwrap >> Option.bind inner.Write }

    /// A value that is a script's own, and so has a description, passes through `--set` but has no text.
    let orOwn (describe: 'T -> string option) (written: Codec<'T>) : Codec<'T> =
        { Read = Field.heldOr written.Read
          Write =
            fun value ->
                match describe value with
                | Some what -> Some(Held("the script's own " + what, value))
                | None -> written.Write value }

    let range: Codec<DateRange> =
        { Read =
            fun field ->
                match Field.list Field.date field with
                | [ first; last ] -> { First = first; Last = last }
                | _ -> Field.wanted "a first and a last day, as in [2020-01-01, 2021-12-31]" field
          Write = fun range -> (list date).Write [ range.First; range.Last ] }

    /// A list of ranges, or a single one.
    let ranges: Codec<DateRange list> =
        { list range with
            Read =
                fun field ->
                    match field.Node.Value with
                    | Items []
                    | Items({ Value = Items _ } :: _) -> Field.list range.Read field
                    | _ -> [ range.Read field ] }
