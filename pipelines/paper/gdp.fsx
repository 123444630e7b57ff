// The paper's GDP study: nowcasts and one-quarter forecasts from a reduced set of 49 lags and a full set of 398.
//
//     startime run pipelines/paper/gdp.fsx --out results/gdp
#I "../../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open StarTime

// The paper's numbers come from the ADMM. Solver.Exact, or `--set model.solver=exact`, solves to the optimum.
let chosenSolver = Solver.Admm

// The authors' 30 series, already transformed.
let macro =
    url
        "https://raw.githubusercontent.com/MarieCorillon/StarTime_Replication/b8a68a035914729d6fd9d62f11f5f68dfd296223/data/macro/aligned_macro_data.RData"
        "64c2b61001693fe5befc3cd9b83a880c5e481d3d917ea2f7eeb3b435c246dbaf"

let each (names: string) (count: int) (groups: int list) : Variable =
    eachOf (List.ofArray (names.Split ' ')) |> lags count |> tree groups

let reduced =
    [ each "NFCI ICSA" 12 [ 4; 3 ]
      each "AMTMNO CPIAUCSL RSAFS HOUST PERMIT UNRATE PAYEMS INDPRO" 3 [ 3 ] ]

let full =
    [ each "SP500 NASDAQCOM VIXCLS DJIA EPU" 60 [ 5; 4; 3 ]
      each "NFCI CCSA ICSA" 12 [ 4; 3 ]
      each "RPI CMRMTSPL AMTMNO TCU CPIAUCSL PPIACO PCEPILFE PCEPI DFXARC1M027SBEA DNRGRC1M027SBEA" 3 [ 3 ]
      each "CPILFESL RSAFS HSN1F HOUST PERMIT UNRATE PAYEMS INDPRO BUSINV DSPIC96" 3 [ 3 ]
      each "ULCNFB" 1 [] ]

let startime = solver chosenSolver >> refine >> admmEstimate AdmmEstimate.Sparse

// What the paper calls MIDAS-ML is this lasso. The sparse-group lasso is MIDAS-ML as Babii and others define it.
let penalised = [ startime StarTime.post; startime StarTime.simple; Benchmark.lasso; Benchmark.sgLasso ]

let gdp (name: string) (indicators: Variable list) : Study =
    study name {
        source macro
        target (series "GDP" |> lags 1)
        predictors indicators
        horizons [ 0; 1 ]
        standardize Standardize.Columns
        backtest (rollingEach [ 66; 105 ] |> until "2025-03-31")
        models (List.map (cap 0.3) penalised)
        models [ Benchmark.ar 1; Benchmark.randomWalk ]
        reference "post"
        period "covid" "2020-01-01" "2021-12-31"
    }

let studies = [ gdp "gdp-reduced" reduced; gdp "gdp-full" full ]

// One confidence set over both sets and both horizons.
(studies, [ jointSet "gdp-confidence-set" maxStatistic studies ]) |> Script.main
