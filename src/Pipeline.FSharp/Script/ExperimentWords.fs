namespace StarTime

/// Words for a `backtest`, as in `rolling 66 |> until "2025-03-31"`.
[<AutoOpen>]
module BacktestWords =
    /// One backtest for each of these rolling windows.
    let rollingEach (windows: int list) : Backtest = { Backtest.table.Default with Windows = windows }

    /// A rolling window of this many periods.
    let rolling (window: int) : Backtest = rollingEach [ window ]

    /// One expanding backtest for each of these first windows.
    let expandingEach (windows: int list) : Backtest = { rollingEach windows with Expanding = true }

    /// A window that starts at this many periods and grows.
    let expanding (window: int) : Backtest = expandingEach [ window ]

    /// The first target date to forecast, such as "2013-01-01".
    let from (day: string) (backtest: Backtest) : Backtest = { backtest with From = Some(ScriptDate.parse day) }

    /// The last target date to forecast.
    let until (day: string) (backtest: Backtest) : Backtest = { backtest with To = Some(ScriptDate.parse day) }

    /// Forecasts at these days from the target period's last day, instead of at horizons.
    let asOf (days: int list) (backtest: Backtest) : Backtest = { backtest with AsOf = days }

    /// Which published figure a forecast is scored against.
    let actual (release: Actual) (backtest: Backtest) : Backtest = { backtest with Actual = release }

/// Words for a `simulation`, as in `paperDesigns [ "ar-1" ] |> sampleSizes [ 100 ] |> replications 50`.
[<AutoOpen>]
module SimulationWords =
    /// A simulation of these processes.
    let designs (processes: Dgp list) : Simulation = { Simulation.defaults with Designs = processes }

    /// A simulation of the paper's designs: "ar-1" to "ar-3" and "mixed-1" to "mixed-3".
    let paperDesigns (names: string list) : Simulation = designs (List.map Dgp.Paper names)

    /// An autoregression with these coefficients, most recent lag first, and these tree sizes.
    let ownDesign (name: string) (coefficients: float list) (tree: int list) : Dgp =
        Dgp.Own
            { Name = name
              Coefficients = coefficients
              Tree = Some(TreeShape.Sizes tree)
              Covariates = []
              CovariateTree = None
              Noise = None }

    /// Gives an own design one AR(1) covariate for each list of coefficients, all with these tree sizes.
    let covariates (coefficients: float list list) (tree: int list) (design: Dgp) : Dgp =
        match design with
        | Dgp.Own own ->
            Dgp.Own
                { own with
                    Covariates = coefficients
                    CovariateTree = Some(TreeShape.Sizes tree) }
        | Dgp.Paper name -> Problem.refuse $"the paper's design {name} cannot take other covariates"

    /// Gives an own design its own errors, in place of the simulation's.
    let withNoise (errors: Noise) (design: Dgp) : Dgp =
        match design with
        | Dgp.Own own -> Dgp.Own { own with Noise = Some errors }
        | Dgp.Paper name -> Problem.refuse $"the paper's design {name} takes the simulation's noise"

    /// The sample sizes, `n` in a study file.
    let sampleSizes (sizes: int list) (simulation: Simulation) : Simulation = { simulation with Sizes = sizes }

    /// The number of samples of each design and size.
    let replications (count: int) (simulation: Simulation) : Simulation = { simulation with Replications = count }

    /// The periods drawn and thrown away before each sample.
    let burnIn (periods: int) (simulation: Simulation) : Simulation = { simulation with BurnIn = periods }

    /// New covariate observations in each period of the target.
    let freshObservations (count: int) (simulation: Simulation) : Simulation =
        { simulation with FreshObservations = count }

    /// The distribution of the errors.
    let noise (errors: Noise) (simulation: Simulation) : Simulation = { simulation with Noise = errors }

    /// Fits each variable with at least n to this power lags; the added ones have no effect on the target.
    let lagGrowth (power: float) (simulation: Simulation) : Simulation = { simulation with LagGrowth = power }

    /// The ten estimators of the paper's simulations, with this solver.
    let paperModels (solver: Solver) : Model list = UsualModels.paper solver

/// Words for `losses` and `mcs`, as in `mcs (rangeStatistic |> resamples 1000)`.
[<AutoOpen>]
module EvaluationWords =
    /// The script's own loss, a function of the actual value and then the forecast.
    let ownLoss (name: string) (loss: float -> float -> float) : Loss = Loss.Own { Label = name; Apply = loss }

    /// A model confidence set with the max statistic.
    let maxStatistic: Mcs = Mcs.table.Default

    /// A model confidence set with the range statistic.
    let rangeStatistic: Mcs = { Mcs.table.Default with Statistic = McsStatistic.Range }

    /// The number of bootstrap resamples.
    let resamples (count: int) (mcs: Mcs) : Mcs = { mcs with Resamples = count }

    /// The significance level: 0.05 gives a 95% set.
    let level (size: float) (mcs: Mcs) : Mcs = { mcs with Level = size }

    /// The length of the bootstrap's blocks.
    let blockLength (periods: int) (mcs: Mcs) : Mcs = { mcs with BlockLength = Some periods }
