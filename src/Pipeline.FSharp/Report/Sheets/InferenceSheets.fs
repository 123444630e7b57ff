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
                       for lags, item in items found ->
                           {| Target = target
                              Horizon = result.Horizon
                              Variable = if block.IsTarget then target else block.Name
                              Lags = lags
                              Item = item |} |]

    Sheet.ofRows
        file
        rows
        [ "target", (fun row -> Cell.Text row.Target)
          "horizon", (fun row -> Cell.Whole row.Horizon)
          "variable", (fun row -> Cell.Text row.Variable)
          "first_lag", (fun row -> Cell.Whole(fst row.Lags))
          "last_lag", (fun row -> Cell.Whole(snd row.Lags))
          for name, cell in columns do
              name, (fun row -> cell row.Item) ]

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
