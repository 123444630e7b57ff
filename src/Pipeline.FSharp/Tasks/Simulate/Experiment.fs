namespace StarTime

/// One design at one sample size, with the models that are fitted to it.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Experiment =
    {
        Design: string
        Size: int
        Process: Core.LagProcess
        /// The covariates x1, x2, … and then the target's own lags.
        Blocks: Block list
        Models: Model list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Experiment =
    /// The most numbers that one sample may hold.
    let private largestSample: float = 2e8

    let rows (experiment: Experiment) : int = experiment.Size - experiment.Process.RowsLost
    let columns (experiment: Experiment) : int = experiment.Blocks |> List.sumBy _.Tree.Lags

    let private spelledOut (dgp: Dgp) : OwnDesign =
        match dgp with
        | Dgp.Own own -> own
        | Dgp.Paper name ->
            let number = int (name.Substring(name.Length - 1))
            let isMixed = name.StartsWith("mixed", System.StringComparison.Ordinal)

            let paper =
                if isMixed then
                    Core.PaperProcesses.Mixed number
                else
                    Core.PaperProcesses.Autoregression number

            { Name = name
              Coefficients = List.ofArray paper.Own
              Tree = None
              Covariates = [ for lags in paper.Covariates -> List.ofArray lags ]
              CovariateTree = None
              Noise = None }

    /// The paper's `cap = "auto"`: 1, but 0.5 where a fit could come close to interpolating the rows.
    let automaticCap (experiment: Experiment) : float =
        if float (rows experiment) >= 1.5 * float (columns experiment) then 1.0 else 0.5

    let private isFor (design: OwnDesign) (model: Model) : bool =
        match model.Designs with
        | ForDesigns.All -> true
        | ForDesigns.Autoregressions -> design.Covariates.IsEmpty
        | ForDesigns.WithCovariates -> not design.Covariates.IsEmpty

    let private create
        (study: Study)
        (simulation: Simulation)
        (key: string)
        (design: OwnDesign)
        (size: int)
        : Experiment =
        let given =
            Core.LagProcess(
                List.toArray design.Coefficients,
                [| for lags in design.Covariates -> List.toArray lags |],
                FreshObservations = simulation.FreshObservations,
                HeavyTailed = (defaultArg design.Noise simulation.Noise = Noise.HeavyTailed)
            )

        if given.IsExplosive() then
            StudyLocation.refuse
                study.WrittenAt
                (key + ".coefficients")
                $"the coefficients of {design.Name} make its target explode"

        // Less a little, so that rounding never adds a lag to a whole power.
        let grown = given.WithLags(int (ceil (float size ** simulation.LagGrowth - 1e-9)))
        let rows, covariates = size - grown.RowsLost, grown.Covariates.Length
        let columns = float grown.Own.Length + Array.sumBy (Array.length >> float) grown.Covariates
        let drawn = float (simulation.BurnIn + size) * (1.0 + float covariates * float simulation.FreshObservations)

        if rows < 3 then
            $"n = {size} is too small for {design.Name}: its lags take {grown.RowsLost} periods, and a fit needs 3 more"
            |> StudyLocation.refuse study.WrittenAt "simulation.n"

        if max drawn (float rows * columns) > largestSample then
            $"a sample of {design.Name} with n = {size} is past the limit of {int largestSample} numbers"
            |> StudyLocation.refuse study.WrittenAt "simulation.n"

        let block (name: string) (frequency: Frequency) (shape: TreeShape option) (lags: float[]) =
            let tree = Blocks.tree (Calendar.plain frequency) lags.Length shape

            if tree.Lags <> lags.Length then
                $"the tree of {name} in {design.Name} lists groups for {tree.Lags} lags, "
                + $"but they grow to {lags.Length}; give one size a level"
                |> StudyLocation.refuse study.WrittenAt "simulation.lag_growth"

            { Name = name
              Frequency = frequency
              Tree = tree
              IsTarget = (name = "y")
              IsKnownAhead = false
              Span = 1 }

        { Design = design.Name
          Size = size
          Process = grown
          Blocks =
            [ for index, lags in Array.indexed grown.Covariates do
                  block ("x" + string (index + 1)) Frequency.Monthly design.CovariateTree lags
              if grown.Own.Length > 0 then
                  block "y" (if covariates = 0 then Frequency.Undated else Frequency.Quarterly) design.Tree grown.Own ]
          Models = List.filter (isFor design) study.Models }

    let private checkModels (study: Study) (experiments: Experiment[]) : unit =
        let covariates =
            [ for experiment in experiments do
                  for block in experiment.Blocks do
                      if not block.IsTarget then
                          block.Name ]

        for index, model in List.indexed study.Models do
            if not (Kinds.traits model).HasCoefficients then
                StudyLocation.refuse
                    study.WrittenAt
                    $"model.{index + 1}.kind"
                    $"a simulation scores coefficients, and {model.Name} has none"

            for name in defaultArg model.Predictors [] do
                if not (List.contains name covariates) then
                    $"no design has a covariate \"{name}\"; covariates are named x1, x2 and so on"
                    |> StudyLocation.refuse study.WrittenAt $"model.{index + 1}.predictors"

    /// By design, then by sample size.
    let all (study: Study) (simulation: Simulation) : Experiment[] =
        let experiments =
            [| for index, dgp in List.indexed simulation.Designs do
                   for size in simulation.Sizes do
                       create study simulation $"simulation.design.{index + 1}" (spelledOut dgp) size |]

        checkModels study experiments
        experiments
