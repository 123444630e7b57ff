/// Effects and tests as tables. Each target of a pool has the pool's rows under its own name.
module internal StarTime.InferenceSheets

let private sheet
    (file: string)
    (inferences: Inferences)
    (items: Core.VariableInference -> ((int * int) * 'Item) seq)
    (columns: (string * ('Item -> Cell)) list)
    : Sheet =
    let rows =
        [| for result in inferences.Results do
               for target in result.Targets do
                   for block, found in result.Variables do
                       for lags, entry in items found ->
                           {| Target = target
                              Horizon = result.Horizon
                              Variable = if block.IsTarget then target else block.Name
                              Lags = lags |},
                           entry |]

    let keys =
        Sheet.ofRows
            file
            (Array.map fst rows)
            [ "target", (fun key -> Cell.Text key.Target)
              "horizon", (fun key -> Cell.Whole key.Horizon)
              "variable", (fun key -> Cell.Text key.Variable)
              "first_lag", (fun key -> Cell.Whole(fst key.Lags))
              "last_lag", (fun key -> Cell.Whole(snd key.Lags)) ]

    { keys with
        Columns = Array.append keys.Columns (Sheet.ofRows file (Array.map snd rows) columns).Columns }

let effects (inferences: Inferences) : Sheet =
    sheet
        "effects.csv"
        inferences
        (fun found -> seq { for effect in found.Effects -> (effect.First, effect.Last), effect })
        [ "estimate", (fun effect -> Cell.Number effect.Estimate)
          "standard_error", (fun effect -> Cell.Number effect.StandardError)
          "lower", (fun effect -> Cell.Number effect.Lower)
          "upper", (fun effect -> Cell.Number effect.Upper)
          "p_value", (fun effect -> Cell.Number effect.PValue)
          "degrees_of_freedom", (fun effect -> Cell.Number effect.DegreesOfFreedom) ]

let tests (inferences: Inferences) : Sheet =
    let hypothesis (test: Core.LagTest) =
        if test.Hypothesis = Core.Hypothesis.NoEffect then "no-effect" else "equal-lags"

    sheet
        "tests.csv"
        inferences
        (fun found -> seq { for test in found.Tests -> (test.First, test.Last), test })
        [ "hypothesis", hypothesis >> Cell.Text
          "p_value", (fun test -> Cell.Number test.PValue)
          "adjusted_p_value", (fun test -> Cell.Number test.AdjustedPValue) ]
