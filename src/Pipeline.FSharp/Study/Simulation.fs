namespace StarTime

/// The errors of a simulated regression.
[<RequireQualifiedAccess>]
type Noise =
    | Normal
    /// Student's t with GARCH(1, 1) variance, scaled to variance 1.
    | HeavyTailed

/// A process with the user's own coefficients, most recent lag first.
type OwnDesign =
    internal
        {
            Name: string
            /// On the target's own lags.
            Coefficients: float list
            Tree: TreeShape option
            /// One list for each AR(1) covariate.
            Covariates: float list list
            CovariateTree: TreeShape option
            /// None takes the simulation's.
            Noise: Noise option
        }

/// A data-generating process.
[<RequireQualifiedAccess>]
type Dgp =
    /// "ar-1" to "ar-3" and "mixed-1" to "mixed-3".
    | Paper of string
    | Own of OwnDesign

/// The `[simulation]` of a Monte Carlo study.
type Simulation =
    internal
        {
            Designs: Dgp list
            Sizes: int list
            Replications: int
            Seed: int
            BurnIn: int
            /// New covariate observations in each period of the target: 12 gives the paper's numbers, 3 its text.
            FreshObservations: int
            Noise: Noise
            /// Each variable is fitted with at least n to this power lags; the added ones have no effect on the target.
            LagGrowth: float
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Simulation =
    let paperDesigns: string list = [ "ar-1"; "ar-2"; "ar-3"; "mixed-1"; "mixed-2"; "mixed-3" ]

    let private noises: Codec<Noise> = Codec.choice [ "normal", Noise.Normal; "heavy-tailed", Noise.HeavyTailed ]

    let designTable: KeyTable<OwnDesign> =
        let numbers = Codec.list Codec.number

        let declare (keys: Keys<OwnDesign>) : OwnDesign =
            { Name = keys.Take(Key.create "name" Codec.text "own" "the design's name in the results", _.Name)
              Coefficients = keys.Take(Key.create "coefficients" numbers [] "those of the own lags", _.Coefficients)
              Tree = keys.Take(Key.auto "tree" TreeShape.codec "the tree of the own lags", _.Tree)
              Covariates =
                keys.Take(Key.create "covariates" (Codec.list numbers) [] "each covariate's coefficients", _.Covariates)
              CovariateTree =
                keys.Take(Key.auto "covariate_tree" TreeShape.codec "the covariates' tree", _.CovariateTree)
              Noise = keys.Take(Key.auto "noise" noises "the design's own errors", _.Noise) }

        let check (rules: Rules) (own: OwnDesign) =
            let all = List.concat (own.Coefficients :: own.Covariates)
            rules.Require(not all.IsEmpty, "coefficients", "a design needs coefficients or covariates")
            Check.each Check.finite rules "coefficients" all
            TreeShape.check (Some own.Coefficients.Length) rules "tree" own.Tree

            for covariate in own.Covariates do
                rules.Require(not covariate.IsEmpty, "covariates", "a covariate needs at least one coefficient")
                TreeShape.check (Some covariate.Length) rules "covariate_tree" own.CovariateTree

        KeyTable(declare, check)

    let private designs: Key<Dgp list> =
        let read (field: Field) =
            match field.Node.Value with
            | Toml.Table _ -> Dgp.Own(designTable.Read field)
            | _ -> Dgp.Paper(Field.choice (List.zip paperDesigns paperDesigns) field)

        let write =
            function
            | Dgp.Paper name -> Toml.Text name
            | Dgp.Own own -> Toml.Table(designTable.Entries own)

        let check (rules: Rules) (key: string) (all: Dgp list) =
            let checkedName (index: int) (dgp: Dgp) =
                match dgp with
                | Dgp.Paper name ->
                    Check.among "design" paperDesigns rules key name
                    name
                | Dgp.Own own ->
                    designTable.Check(rules.Item(key, index), own)
                    own.Name

            Check.listed id rules key (List.mapi checkedName all)

        Key.create "design" (Codec.list (Codec.create read write)) [] "the processes to draw from"
        |> Key.checkedBy check

    /// The table of a study with this seed.
    let table (seed: int) : KeyTable<Simulation> =
        let count (name: string) (usual: int) (least: int, most: int) (help: string) =
            Key.create name Codec.whole usual help |> Key.checkedBy (Check.within least most)

        KeyTable(fun keys ->
            { Designs = keys.Take(designs, _.Designs)
              Sizes =
                keys.Take(
                    Key.create "n" (Codec.list Codec.whole) [ 100; 200 ] "the sample sizes"
                    |> Key.checkedBy (Check.counts 3 Limits.columns),
                    _.Sizes
                )
              Replications =
                keys.Take(count "replications" 500 (1, Limits.replications) "the number of samples", _.Replications)
              Seed = keys.Take(Key.create "seed" Codec.whole seed "the seed of the samples", _.Seed)
              BurnIn = keys.Take(count "burn_in" 200 (0, Limits.columns) "the periods thrown away first", _.BurnIn)
              FreshObservations =
                keys.Take(count "fresh_observations" 12 (1, 1000) "new covariate values a period", _.FreshObservations)
              Noise = keys.Take(Key.create "noise" noises Noise.Normal "the errors' distribution", _.Noise)
              LagGrowth =
                keys.Take(
                    Key.create "lag_growth" Codec.number 0.0 "the power of n that the lags grow with"
                    |> Key.checkedBy (Check.number "at least 0 and below 1" (fun power -> power >= 0.0 && power < 1.0)),
                    _.LagGrowth
                ) })

    let defaults: Simulation = (table 1).Default
