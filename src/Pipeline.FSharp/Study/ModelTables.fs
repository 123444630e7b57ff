namespace StarTime

/// What a study file needs to know about the kinds of model, which are defined after it.
[<NoComparison; NoEquality>]
type internal ModelVocabulary =
    {
        /// The table of each kind that a file can name.
        Kinds: (string * Lazy<KeyTable<Model>>) list
        /// The table of any model, a script's own included.
        TableOf: Model -> KeyTable<Model>
        /// The models of a study that names none, with a simulation or without.
        Usual: bool -> Model list
    }

/// Reads a `[[model]]` by the table of its kind.
module internal ModelTables =
    let keys (vocabulary: ModelVocabulary) : AnyKey list =
        vocabulary.Kinds |> List.collect (fun (_, table) -> table.Value.Keys)

    let takes (table: KeyTable<Model>) (key: string) : bool =
        table.Keys |> List.exists (_.Spellings >> List.contains key)

    let private requireKeysOf
        (vocabulary: ModelVocabulary)
        (kind: string)
        (table: KeyTable<Model>)
        (section: Section)
        : unit =
        for key, field in section do
            if not (takes table key) then
                let takers = vocabulary.Kinds |> List.filter (fun (_, other) -> takes other.Value key) |> List.map fst
                let nearest = Problem.nearest (List.collect _.Spellings table.Keys) key |> Option.defaultValue ""

                $"""{Toml.quote key} is a key of {String.concat ", " takers}, not of {kind}, whose nearest key is "{nearest}" """
                    .TrimEnd()
                |> Field.refuse field

    let private read (vocabulary: ModelVocabulary) (field: Field) : Model =
        let section =
            Field.section
                [ for key in keys vocabulary do
                      for name in key.Spellings -> name, key.Help ]
                field

        let names, find = List.map fst vocabulary.Kinds, fun key -> section |> List.tryFind (fst >> (=) key)

        let kindField =
            match find "kind", find "name" with
            | Some(_, kind), _ -> kind
            | None, Some(_, name) when names |> List.exists (fun kind -> Field.is kind name) -> name
            | _ -> Field.refuse field ("this model needs a kind: " + String.concat ", " names)

        let kind, table =
            match kindField.Node.Value with
            | Toml.Held(_, (:? Model as own)) -> "a script's own model", vocabulary.TableOf own
            | _ ->
                let kind, table = Field.choice (List.zip names vocabulary.Kinds) kindField
                kind, table.Value

        requireKeysOf vocabulary kind table section
        table.Read field

    let key (vocabulary: ModelVocabulary) (isSimulation: bool) : Key<Model list> =
        let codec = Codec.create (read vocabulary) (fun model -> Toml.Table((vocabulary.TableOf model).Entries model))

        let check (rules: Rules) (key: string) (models: Model list) =
            rules.Require(not models.IsEmpty, key, "a study needs at least one model")
            rules.Require(models |> List.exists _.Listed, key, "a study needs at least one model that is listed")
            let seen = System.Collections.Generic.HashSet<string>()

            for index, model in List.indexed models do
                let own = rules.Item(key, index)
                (vocabulary.TableOf model).Check(own, model)
                own.Require(seen.Add model.Name, "name", $"two models have the name \"{model.Name}\"")

        Key.create "model" (Codec.list codec) (vocabulary.Usual isSimulation) "the models"
        |> Key.checkedBy check
