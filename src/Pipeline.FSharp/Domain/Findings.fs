namespace StarTime

/// What a model made of one variable.
type internal VariableFinding =
    {
        Variable: string
        Frequency: Frequency
        /// The size of each group of each tree level, bottom up; the last level is the root. Empty for one lag.
        Levels: int list list
        /// On the data's own scale, most recent lag first.
        Coefficients: float[]
        /// 0 for a dropped lag, and 1, 2, … for groups in order of their first lag.
        Groups: int[]
        /// For an average over structures, the weight of those that keep each lag. Otherwise empty.
        LagWeights: float[]
        /// For an average, the weight of the structures in which each lag shares a group with the next (one fewer).
        FusionWeights: float[]
    }

/// The criterion over a grid. Cell `j * Lambda1.Length + i` is NaN where it is inadmissible or was skipped.
type internal CriterionSurface = { Lambda1: float[]; Lambda2: float[]; Values: float[]; Selected: int }

/// One model's fit, as figures need it.
type internal ModelFinding =
    {
        Model: string
        Variables: VariableFinding list
        /// Only for a model that was tuned over a grid.
        Surface: CriterionSurface option
    }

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

/// Why a nowcast moved between two dates. The parts add up to the new figure.
type internal Change =
    { Previous: float
      Releases: (string * float) list
      Revisions: float
      Refit: float }
