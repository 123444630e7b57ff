namespace StarTime

open StarTime.Toml

/// Gives each key of a record its value, from a table of a study file or else from its default, and notes the key.
[<Sealed>]
type internal Keys<'Record> private (source: (Field * Section) option, noted: ResizeArray<AnyKey * ('Record -> obj)>) =
    let found (spellings: string list) : (string * Field) option =
        source
        |> Option.filter (fun (_, section) -> section |> List.exists (fun (name, _) -> List.contains name spellings))
        |> Option.map (fun (table, section) -> Field.oneOf table section spellings)

    new(source: (Field * Section) option) = Keys(source, ResizeArray())

    member _.Noted: (AnyKey * ('Record -> obj)) list = List.ofSeq noted

    member _.Has(name: string) : bool = (found [ name ]).IsSome

    /// Refuses the table, at the line of a key that it has.
    member _.RefuseIf(isWrong: bool, name: string, cause: string) : unit =
        if isWrong then
            found [ name ] |> Option.iter (fun (_, field) -> Field.refuse field cause)

    member _.Take<'T>(key: Key<'T>, get: 'Record -> 'T) : 'T =
        noted.Add((Key.any key, get >> box))
        found key.Spellings |> Option.map (snd >> key.Codec.Read) |> Option.defaultValue key.Default

    /// The value of the one key of several that the table must have.
    member _.OneOf<'T>(keys: Key<'T> list, get: 'Record -> 'T) : 'T =
        let names = keys |> List.map _.Name

        for key in keys do
            noted.Add((Key.any { key with Voids = names @ key.Voids }, get >> box))

        match source with
        | None -> keys.Head.Default
        | Some(table, section) ->
            let name, field = Field.oneOf table section names
            (keys |> List.find (fun key -> key.Name = name)).Codec.Read field

    /// A part of the record whose keys are declared elsewhere.
    member _.Include<'Part>(declare: Keys<'Part> -> 'Part, get: 'Record -> 'Part) : 'Part =
        let inner = Keys<'Part> source
        let part = declare inner
        noted.AddRange [ for key, value in inner.Noted -> key, get >> value ]
        part

/// A table of a study file, declared by the function that builds its record from its keys. They are written in the
/// order in which it takes them. `together` checks what concerns several keys.
[<Sealed>]
type internal KeyTable<'Record>(declare: Keys<'Record> -> 'Record, together: Rules -> 'Record -> unit) =
    let survey = Keys<'Record> None
    let usual = declare survey
    let noted = survey.Noted

    new(declare: Keys<'Record> -> 'Record) = KeyTable(declare, fun _ _ -> ())

    member _.Keys: AnyKey list = List.map fst noted

    /// The record with every key at its default.
    member _.Default: 'Record = usual

    member this.Read(table: Field) : 'Record =
        let known =
            [ for key in this.Keys do
                  for name in key.Spellings -> name, key.Help ]

        declare (Keys(Some(table, Field.section known table)))

    member _.Entries(record: 'Record) : (string * Node) list =
        [ for key, get in noted do
              for value in Option.toList (key.Codec.Write(get record)) -> key.Spellings.Head, unplaced value ]

    member _.Check(rules: Rules, record: 'Record) : unit =
        for key, get in noted do
            key.Check rules key.Spellings.Head (get record)

        together rules record

    member this.Codec: Codec<'Record> = Codec.create this.Read (this.Entries >> Table)

    /// The check of a key that holds one such table.
    member this.Checked: Check<'Record> = fun rules key record -> this.Check(rules.Under key, record)

    /// The check of a key that holds a list of them.
    member this.EachChecked: Check<'Record list> =
        fun rules key -> List.iteri (fun index record -> this.Check(rules.Item(key, index), record))
