namespace StarTime

open System
open StarTime.Core

/// One loss over one period. Arrays follow the track's models; a model that cannot be compared has NaN and no tests.
type internal Score =
    {
        Period: string
        Loss: string
        Count: int
        Means: float[]
        /// `Tests[model][benchmark]`: a negative statistic favours the model.
        Tests: DieboldMariano option[][]
        /// The confidence set's p-values, or why there are none. None when the study asks for no set.
        Set: Result<float[], string> option
    }

/// How one model's intervals fared over one period.
type internal IntervalScore = { Period: string; Model: string; Count: int; Coverage: float; Score: float }

/// Losses and their tests.
module internal Scoring =
    /// The level at which a Diebold-Mariano test counts as a win or a loss.
    let significance: float = 0.05

    let testHorizon (setting: BacktestCase) : int = max setting.Horizon 1

    /// A p-value for each model that has losses, and NaN for the others.
    let confidenceSet (settings: Mcs) (seed: int) (losses: float[] option[]) : Result<float[], string> =
        let tested = Array.choose id losses
        let block = defaultArg settings.BlockLength 0

        match ConfidenceSet.Refusal(tested, block) with
        | null ->
            let range = settings.Statistic = McsStatistic.Range

            let pValues =
                Collections.Generic.Queue(ConfidenceSet.PValues(tested, range, settings.Resamples, block, seed))

            Ok(losses |> Array.map (fun loss -> if loss.IsSome then pValues.Dequeue() else nan))
        | cause -> Error cause

    let private pairTests (study: Study) (horizon: int) (losses: float[] option[]) : DieboldMariano option[][] =
        let bartlett = study.Evaluation.DmVariance = DmVariance.Bartlett
        let tests = losses |> Array.map (fun _ -> Array.create losses.Length None)

        for model in 0 .. losses.Length - 1 do
            for other in 0 .. model - 1 do
                match losses[model], losses[other] with
                | Some first, Some second ->
                    let test = DieboldMariano.Test(ReadOnlySpan first, ReadOnlySpan second, horizon, bartlett)
                    tests[model][other] <- Some test

                    tests[other][model] <-
                        Some(DieboldMariano(-test.Statistic, test.PValue, test.HorizonUsed, test.Refusal))
                | _ -> ()

        tests

    /// The losses of the models that can be compared.
    let lossesOf
        (cost: float -> float -> float)
        (actuals: float[])
        (forecasts: float[][])
        (scored: bool[])
        (rows: int[])
        : float[] option[] =
        Array.map2
            (fun kept own -> if kept then Some(LossFunction.over cost actuals own rows) else None)
            scored
            forecasts

    let meanLoss (losses: float[] option) : float =
        match losses with
        | Some values -> Losses.Mean(ReadOnlySpan values)
        | None -> nan

    let score (study: Study) (track: Track) (scored: bool[]) (period: string, rows: int[]) (loss: Loss) : Score =
        let forecasts = [| for model in track.Models -> model.Forecasts |]
        let losses = lossesOf (LossFunction.ofTrack study track loss) track.Actuals forecasts scored rows

        { Period = period
          Loss = Evaluation.lossName loss
          Count = rows.Length
          Means = Array.map meanLoss losses
          Tests = pairTests study (testHorizon track.Setting) losses
          Set = study.Evaluation.Mcs |> Option.map (fun settings -> confidenceSet settings study.Seed losses) }

    /// On the rows at which every model that is compared has an interval.
    let intervals (coverage: float) (track: Track) (scored: bool[]) (period: string, rows: int[]) : IntervalScore list =
        let compared =
            [| for index, model in List.indexed track.Models do
                   if scored[index] then
                       model |]

        let bounded =
            rows
            |> Array.filter (fun row -> compared |> Array.forall (fun model -> Double.IsFinite model.Lower[row]))

        [ for index, model in List.indexed track.Models do
              let own = if scored[index] then bounded else [||]
              let mean (measure: int -> float) = Losses.Mean(ReadOnlySpan(Array.map measure own))

              let covers row =
                  model.Lower[row] <= track.Actuals[row] && track.Actuals[row] <= model.Upper[row]

              { Period = period
                Model = model.Model
                Count = own.Length
                Coverage = mean (fun row -> if covers row then 1.0 else 0.0)
                Score =
                  mean (fun row ->
                      Losses.IntervalScore(track.Actuals[row], model.Lower[row], model.Upper[row], coverage)) } ]

    /// What a reader of the test should know, or nothing.
    let remark (setting: BacktestCase) (test: DieboldMariano) : string option =
        match test.Refusal with
        | null when test.HorizonUsed < testHorizon setting ->
            Some "the long-run variance was not positive so the test for horizon 1 was used"
        | null -> None
        | cause -> Some("no test: " + cause)
