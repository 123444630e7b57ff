namespace StarTime

/// Means over the replications of one model in one simulated design, each with its standard error.
/// NaN where the model could not be fitted.
type internal SimulationRow =
    {
        Dgp: string
        Size: int
        Columns: int
        Model: string
        /// Those that have a fit.
        Replications: int
        /// Fits that stopped at an iteration limit.
        Unconverged: int
        /// Why some replications, or all, have no fit.
        Unfitted: string option
        Mse: float * float
        Ari: float * float
        F1: float * float
        /// The mean of (x'(estimate - truth))² over the sample.
        PredictionError: float * float
        /// The sum of absolute coefficient errors.
        EstimationError: float * float
    }

/// One model's scores over any number of replications, in constant memory.
[<RequireQualifiedAccess; NoComparison>]
type internal Tally =
    {
        /// MSE, ARI, F1, prediction error and estimation error, over the replications that have a fit.
        Scores: Core.RunningMean[]
        /// Fits that stopped at an iteration limit.
        Unconverged: int
        /// Why the first replication without a fit has none.
        Unfitted: string option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Tally =
    let scoreNames: string list = [ "mse"; "ari"; "f1"; "prediction_error"; "estimation_error" ]

    let empty: Tally =
        { Scores = Array.zeroCreate scoreNames.Length
          Unconverged = 0
          Unfitted = None }

    let unfitted (reason: string) : Tally = { empty with Unfitted = Some reason }

    let ofFit (scores: float[]) (converged: bool) : Tally =
        { empty with
            Scores = scores |> Array.map (fun score -> Core.RunningMean(1, score, 0.0))
            Unconverged = if converged then 0 else 1 }

    let merge (earlier: Tally) (later: Tally) : Tally =
        { Scores = (earlier.Scores, later.Scores) ||> Array.map2 (fun first second -> first.Merge second)
          Unconverged = earlier.Unconverged + later.Unconverged
          Unfitted = earlier.Unfitted |> Option.orElse later.Unfitted }

    let toRow (experiment: Experiment) (model: Model) (tally: Tally) : SimulationRow =
        let score (index: int) = tally.Scores[index].Mean, tally.Scores[index].StandardError

        { Dgp = experiment.Design
          Size = experiment.Size
          Columns = Experiment.columns experiment
          Model = model.Name
          Replications = tally.Scores[0].Count
          Unconverged = tally.Unconverged
          Unfitted = tally.Unfitted
          Mse = score 0
          Ari = score 1
          F1 = score 2
          PredictionError = score 3
          EstimationError = score 4 }
