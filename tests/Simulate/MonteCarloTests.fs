module StarTime.Tests.MonteCarloTests

open System
open System.IO
open System.Threading
open Expecto
open StarTime

let private read (overrides: string list) (text: string) =
    use scratch = new Scratch()
    StudyFile.read overrides (scratch.Write("study.toml", "[simulation]\n" + text))

let private units (study: Study) =
    let work = Work.ofSimulation study study.Simulation.Value
    Array.Parallel.init work.Units.Length (work.Compute CancellationToken.None)

let private rowsOf (study: Study) =
    let saved = units study
    MonteCarlo.collect study study.Simulation.Value saved.Length (Array.get saved >> Runs.UnitFormat.tallies)

let private simulate = read [] >> rowsOf
let private model (settings: string) = "\n[[model]]\n" + settings.Replace("; ", "\n")
let private ols = model "kind = 'ols'"
let private named (name: string) (rows: SimulationRow list) = rows |> List.find (fun row -> row.Model = name)

let private expectNear (mean: float, error: float) (expected: float) (what: string) =
    expectClose (4.0 * error) mean expected what

let private replications =
    [ testCase "a design's results depend on the seed, but not on the study's other designs, sizes or models" (fun () ->
          let post = model "kind = 'startime'"
          let alone = simulate ("design = 'ar-2'\nn = 60\nreplications = 30" + post)
          let among = simulate ("design = ['ar-1', 'ar-2']\nn = [50, 60]\nreplications = 30" + ols + post)
          let reseeded = simulate ("design = 'ar-2'\nn = 60\nreplications = 30\nseed = 2" + post)
          Expect.equal [ List.last among ] alone "rows"
          Expect.notEqual reseeded.Head.Mse alone.Head.Mse "another seed's MSE")

      testCase "more replications add units of the same size, and leave the earlier ones as they were" (fun () ->
          let saved count =
              units (read [] ($"design = 'ar-1'\nn = 60\nreplications = {count}" + ols))

          let few, many = saved 50, saved 110
          Expect.equal many[..1] few "the first units"
          Expect.equal (many |> Array.map _.Length) (Array.create 5 few[0].Length) "sizes")

      testCase "units of another version or another study are refused" (fun () ->
          let study = read [] ("design = 'ar-1'\nn = 60\nreplications = 2" + ols)
          let saved = (units study)[0]
          let later = Runs.ColumnFile.write [ "format", "3" ] [ 1, [ "new", Runs.Column.Wholes [| 1 |] ] ]
          expectRefusal [ "version" ] (fun () -> Work.collect study 1 (fun _ -> later))
          expectRefusal [ "not those of this study" ] (fun () -> Work.collect study 2 (fun _ -> saved))) ]

let private scores =
    [ testCase "least squares has the prediction error that theory gives it, under any scaling" (fun () ->
          for scaling in [ "none"; "series"; "columns" ] do
              let text =
                  "design = { covariates = [[3, 0, -2], [5]] }\nn = 80\nreplications = 410"
                  + ols
                  + "\nintercept = true"

              let row = (rowsOf (read [ "standardize=" + scaling ] text)).Head
              Expect.equal (row.Columns, row.Replications) (4, 410) "columns and replications"
              expectNear row.PredictionError (4.0 / 80.0) scaling
              expectClose 1e-12 (fst row.F1) (6.0 / 7.0) "F1")

      testCase "no criterion beats the oracle" (fun () ->
          for kind in [ "'startime'"; "'startime'; solver = 'admm'; post = false"; "'lasso'"; "'ridge'"; "'sg-lasso'" ] do
              let models =
                  [ for rule in [ "oracle"; "bic"; "cv" ] ->
                        model $"name = '{rule}'; criterion = '{rule}'; kind = {kind}" ]

              let rows = simulate ("design = 'ar-2'\nn = 120\nreplications = 4" + String.concat "" models)

              for rule in [ "bic"; "cv" ] do
                  Expect.isLessThan (fst (named "oracle" rows).Mse) (fst (named rule rows).Mse) $"{kind} by {rule}")

      testCase "errors fall with n while the lags grow, under either noise" (fun () ->
          let design noise =
              $"{{ name = '{noise}', coefficients = [0.3, 0.3], tree = [2], noise = '{noise}' }}"

          let designs = $"""design = [{design "normal"}, {design "heavy-tailed"}]"""

          let rows =
              simulate (designs + "\nn = [100, 900]\nlag_growth = 0.5\nreplications = 30" + model "kind = 'startime'")

          Expect.equal (rows |> List.map _.Columns) [ 10; 30; 10; 30 ] "columns"
          Expect.notEqual rows[0].Mse rows[2].Mse "the two noises"

          for small, large in [ rows[0], rows[1]; rows[2], rows[3] ] do
              Expect.isLessThan (fst large.PredictionError) (fst small.PredictionError / 3.0) "prediction error"
              Expect.isLessThan (fst large.EstimationError) (fst small.EstimationError / 1.5) "estimation error")

      testCase "a script's own model is scored like any other" (fun () ->
          let own name coefficients =
              ownModel name (fun _ -> { Forecast = 0.0; Coefficients = coefficients })

          let study = read [] "design = { coefficients = [0.5, 0] }\nn = 30\nreplications = 3"
          let rows = rowsOf { study with Models = [ own "truth" [| 0.5; 0.0 |]; own "mute" [||] ] }
          Expect.equal (rows[0].Mse, rows[0].Ari, rows[0].F1) ((0.0, 0.0), (1.0, 0.0), (1.0, 0.0)) "the truth's scores"
          Expect.stringContains rows[1].Unfitted.Value "no coefficients" "the reason") ]

let private lineUps =
    [ testCase "a study that names no models has the paper's for each design, with the paper's caps" (fun () ->
          let study = read [ "model.solver=exact" ] "design = ['ar-1', 'mixed-2']"
          let experiments = Experiment.all study study.Simulation.Value
          let names (experiment: Experiment) = String.Join(" ", experiment.Models |> List.map _.Name)

          let cap = Experiment.automaticCap

          Expect.equal
              (names experiments[0])
              "simple-oracle simple post-oracle post lasso post-lasso ols ridge"
              "models"

          Expect.equal (names experiments[2]) "simple-oracle simple post-oracle post ols lasso-path midas" "models"
          Expect.equal (Array.map cap experiments) [| 1.0; 1.0; 0.5; 1.0 |] "caps"
          Expect.equal (Array.map Experiment.rows experiments) [| 80; 180; 96; 196 |] "rows")

      testCase "a model that cannot be fitted has no scores, and says why" (fun () ->
          let rows =
              simulate (
                  "design = 'mixed-2'\nn = 100\nreplications = 2" + ols + model "kind = 'har'" + model "kind = 'ar'"
              )

          for name, reason in [ "ols", "96 rows"; "har", "20 of the target's own lags" ] do
              let row = named name rows
              Expect.isTrue (Double.IsNaN(fst row.Mse) && row.Replications = 0) "no scores"
              Expect.stringContains row.Unfitted.Value reason "the reason"

          Expect.equal (named "ar" rows).Replications 2 "the fitted model's replications")

      testCase "a simulation that cannot be drawn or scored is refused at its line" (fun () ->
          for text, fragments in
              [ "design = { coefficients = [0.7, 0.5] }", [ "line 2"; "explode" ]
                "design = 'ar-1'\nn = 22", [ "line 3"; "too small"; "20 periods" ]
                "design = 'mixed-2'\nn = 1000000\nfresh_observations = 1000", [ "line 3"; "limit" ]
                "design = { coefficients = [0.5, 0], tree = [[2]] }\nlag_growth = 0.5", [ "line 3"; "grow to 10" ]
                "design = 'mixed-1'" + ols + "\npredictors = ['x4']", [ "line 5"; "x4" ]
                "design = 'ar-1'" + ols + model "kind = 'combination'; members = ['ols']", [ "line 6"; "combination" ] ] do
              expectRefusal fragments (fun () -> units (read [] text))) ]

let private paper =
    referenceTest "the paper's means are ours within Monte Carlo error" (fun path ->
        let count, designs = 40, String.Join("', '", Simulation.paperDesigns)
        let ours = simulate $"design = ['{designs}']\nn = 100\nreplications = {count}"

        let published =
            csvRows (File.ReadAllText(path "reference/paper/simulations.csv"))
            |> Array.filter (fun row -> row["n"] = "100")

        Expect.equal ours.Length published.Length "rows"

        for theirs in published do
            let row = ours |> List.filter (fun row -> row.Dgp = theirs["dgp"]) |> named theirs["model"]

            for score, (mean, error), floor in [ "mse", row.Mse, 0.0; "ari", row.Ari, 0.01; "f1", row.F1, 0.01 ] do
                let what = $"{row.Dgp} {row.Model} {score}"

                match theirs[score] with
                | "" -> Expect.isTrue (Double.IsNaN mean) what
                // The published mean takes in a few fits that a general optimiser left in a poor local minimum.
                | value when what = "mixed-3 midas mse" -> Expect.isLessThan mean (float value) what
                | value ->
                    expectClose (max floor (4.0 * error * sqrt (1.0 + float count / 500.0))) mean (float value) what)

let private command =
    testCase "a run writes the same simulation.csv on one thread as on three" (fun () ->
        use scratch = new Scratch()

        let study =
            scratch.Write("study.toml", "[simulation]\ndesign = ['ar-2', 'mixed-1']\nn = 60\nreplications = 30")

        let written (threads: string) =
            startime scratch.Root [ "run"; study; "--out"; threads; "--threads"; threads ]
            |> succeeded
            |> ignore

            File.ReadAllText(scratch.Path(threads + "/simulation.csv"))

        let single = written "1"
        Expect.equal (csvRows single |> Array.map (fun row -> row["replications"])) (Array.create 15 "30") "rows"
        Expect.equal (written "3") single "the file")

[<Tests>]
let tests = testList "Monte Carlo" (replications @ scores @ lineUps @ [ command; paper ])
