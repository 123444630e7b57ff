namespace StarTime

/// Which of a simulation's designs a model is fitted to.
[<RequireQualifiedAccess>]
type ForDesigns =
    | All
    | Autoregressions
    | WithCovariates

/// One `[[model]]`.
type Model =
    internal
        {
            Name: string
            /// Only the list of kinds looks at it.
            Kind: string
            /// The value of every key of its kind, by the key's name.
            Settings: Map<string, obj>
            Intercept: bool
            /// One coefficient vector for all targets.
            Pooled: bool
            /// The predictors it may use. None is all of them, but none for a benchmark.
            Predictors: string list option
            Designs: ForDesigns
            /// It has rows of its own in the results, and is not only a member of a combination.
            Listed: bool
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Model =
    /// The key's value, or its default if the model's kind has no such key.
    let get (key: Key<'T>) (model: Model) : 'T =
        match model.Settings.TryGetValue key.Name with
        | true, value -> unbox value
        | _ -> key.Default

    /// A model whose kind has no such key is left as it is.
    let set (key: Key<'T>) (value: 'T) (model: Model) : Model =
        { model with
            Settings = model.Settings.Change(key.Name, Option.map (fun _ -> box value)) }

    /// A script's own model has no kind to write, so its function takes that place. It is kept under this
    /// name, with its label.
    let ownFunction: string = "function"

    let private kindKey (kind: string) : Key<Model option> =
        let read (field: Field) =
            match field.Node.Value with
            | Toml.Held(_, (:? Model as own)) -> Some own
            | _ -> None

        let write (model: Model) =
            match model.Settings.TryFind ownFunction with
            | Some own -> Toml.Held("the script's own model " + fst (unbox<string * obj> own), model)
            | None -> Toml.Text kind

        Key.create "kind" { Read = read; Write = Option.map write } None "the kind of model"

    /// The table of a kind that has these keys of its own.
    let table (kind: string) (own: AnyKey list) : KeyTable<Model> =
        let designs =
            Codec.choice
                [ "all", ForDesigns.All
                  "autoregressions", ForDesigns.Autoregressions
                  "with-covariates", ForDesigns.WithCovariates ]

        KeyTable(fun keys ->
            let name =
                keys.Take(
                    Key.create "name" Codec.text kind "the model's name in the results" |> Key.checkedBy Check.named,
                    _.Name
                )

            let scripted = keys.Take(kindKey kind, Some)
            let settings = [ for key in own -> key.Name, keys.Take(key, fun model -> model.Settings[key.Name]) ]

            { Name = name
              Kind = kind
              Settings = scripted |> Option.map _.Settings |> Option.defaultValue (Map settings)
              Intercept =
                keys.Take(Key.create "intercept" Codec.flag false "whether there is an intercept", _.Intercept)
              Pooled = keys.Take(Key.create "pooled" Codec.flag false "whether all targets share one fit", _.Pooled)
              Predictors =
                keys.Take(
                    Key.auto "predictors" (Codec.list Codec.text) "the predictors that it may use"
                    |> Key.checkedBy (Check.some (Check.distinct id)),
                    _.Predictors
                )
              Designs =
                keys.Take(
                    Key.create "designs" designs ForDesigns.All "the simulated designs that it is for" |> Key.whenSet,
                    _.Designs
                )
              Listed =
                keys.Take(
                    Key.create "listed" Codec.flag true "whether it has rows of its own in the results" |> Key.whenSet,
                    _.Listed
                ) })
