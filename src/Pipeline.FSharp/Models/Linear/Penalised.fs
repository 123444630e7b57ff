namespace StarTime

[<RequireQualifiedAccess>]
type Solver =
    | Exact
    | Admm

/// Which of the ADMM's iterates a Simple fit reports.
[<RequireQualifiedAccess>]
type AdmmEstimate =
    | Consensus
    | Sparse

/// What StarTime and the lasso have in common: a grid of penalties on a forest of lags.
module internal Penalised =
    let post: Key<bool> = Key.create "post" Codec.flag true "whether the chosen groups are refitted by least squares"

    let solver: Key<Solver> =
        Key.create "solver" (Codec.choice [ "exact", Solver.Exact; "admm", Solver.Admm ]) Solver.Exact "the solver"

    let admmEstimate: Key<AdmmEstimate> =
        let iterates = Codec.choice [ "consensus", AdmmEstimate.Consensus; "sparse", AdmmEstimate.Sparse ]
        Key.create "admm_estimate" iterates AdmmEstimate.Consensus "the iterate that a Simple ADMM fit reports"

    let average: Key<bool> = Key.create "average" Codec.flag false "whether the grid's Post structures are averaged"

    let keys (refits: bool) (fusion: Key<float list>) (sparsity: Key<float list>) : AnyKey list =
        [ Key.any (Key.defaulting refits post)
          Key.any solver
          Key.any admmEstimate
          Key.any average
          Key.any Tuning.refine
          Key.any Tuning.skip
          Key.any fusion
          Key.any LagKeys.ownWeight
          yield! Tuning.keys sparsity ]

    let check (penalties: int) (rules: Rules) (study: Study) (model: Model) : unit =
        let isSound = Model.get post model || not (Model.get average model)
        rules.Require(isSound, "average", "average weighs the Post fits, so it needs post = true")
        Tuning.check penalties rules study model

    let coreOptions (automaticCap: float) (model: Model) : Core.FitOptions =
        let iterate =
            if Model.get admmEstimate model = AdmmEstimate.Sparse then
                Core.AdmmEstimate.Sparse
            else
                Core.AdmmEstimate.Consensus

        let method = if Model.get solver model = Solver.Admm then Core.Solver.Admm else Core.Solver.Exact
        (Tuning.coreOptions automaticCap model).Solved(method, iterate, Model.get post model, Model.get average model)

    /// What decides a model's solved grid: all its settings but those that choose from it.
    let private gridOf (model: Model) : Map<string, obj> =
        [ post.Name
          admmEstimate.Name
          average.Name
          Tuning.criterion.Name
          Tuning.folds.Name
          Tuning.oneStandardError.Name ]
        |> List.fold (fun settings name -> Map.remove name settings) model.Settings

    let private cells (options: Core.FitOptions) (fit: Core.TunedFit) : GridCell list =
        let candidates = Core.GridCandidates(fit.Grid, options)

        [ for index, cell in Array.indexed fit.Grid.Cells ->
              { Cell = cell
                Groups = if options.Post then cell.PostGroups else cell.Groups
                Coefficients =
                  fun () ->
                      if candidates.Groups index < 0 then
                          None
                      else
                          Some(fit.InDesign(candidates.Coefficients index)) } ]

    /// Under the ADMM a Simple fit has neither ties nor zeros exactly, so the paper takes each from the iterate that does.
    let private tiesAndZeros (options: Core.FitOptions) (fit: Core.TunedFit) : float[] * float[] =
        if options.Solver = Core.Solver.Admm && not options.Post then
            let chosen (iterates: Core.Matrix) = fit.InDesign(iterates.Row(fit.Choice.Selected).ToArray())
            chosen fit.Grid.Admm.Fused, chosen fit.Grid.Admm.Sparse
        else
            fit.Coefficients, fit.Coefficients

    /// Models that differ only in how they choose share one solved grid.
    let estimator (fuses: bool) (setup: LagSetup) : Estimator =
        let options = coreOptions setup.AutomaticCap setup.Model

        let columns, search =
            ModelKind.shared setup.Context (fuses, gridOf setup.Model, setup.Sample) (fun () ->
                let forest = Core.Forest [| for _, block in setup.Columns.Blocks -> block.Tree |]
                setup.Columns, Core.PenaltySearch(forest, options, not fuses, setup.Context.ReportsSteps))

        fun cancellation training ->
            let fit =
                search.Choose(columns.Narrow training.Sample, options, cancellation, Tuning.truth setup training)
                |> columns.Widen

            Attempt.Fitted
                { Linear.estimate fit with
                    Penalties =
                        if fuses then
                            [ "lambda1", fit.Lambda1; "lambda2", fit.Lambda2 ]
                        else
                            [ "lambda", fit.Lambda2 ]
                    Grid = fun () -> cells options fit
                    TiesAndZeros = fun () -> tiesAndZeros options fit }
