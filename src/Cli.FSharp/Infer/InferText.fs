/// What `infer` found, in words and aligned columns.
module internal StarTime.Cli.InferText

open System
open StarTime

let private rows (variable: string) (nodes: InferredNode list) : string list list =
    let number = InferenceWords.numbers nodes
    let adjusted (test: Core.LagTest) = Phrases.pValue test.AdjustedPValue

    [ for node in nodes do
          let effect = node.Effect

          [ if node.Above.IsEmpty then variable else ""
            String(' ', node.Above.Length) + InferenceWords.lags effect
            yield! List.map number [ effect.Estimate; effect.StandardError; effect.Lower; effect.Upper ]
            Phrases.pValue effect.PValue
            adjusted node.NoEffect
            yield! node.EqualLags |> Option.map adjusted |> Option.toList ] ]

/// A table for each target and horizon, of the nodes that `shown` picks.
let lines (shown: Core.VariableInference -> InferredNode list) (inferences: Inferences) : string list =
    let level = inferences.Request.Level
    let heading = [ "variable"; "lags"; "effect"; "std. error"; "lower"; "upper"; "p"; "no effect"; "equal lags" ]

    [ for result in inferences.Results do
          InferenceWords.title result
          ""

          for variable in result.Variables do
              "  " + InferenceWords.sentence level result variable

          ""

          yield!
              result.Variables
              |> List.collect (fun (block, found) -> rows (InferenceWords.name result block) (shown found))
              |> fun table -> Columns.lines 2 2 (heading :: table)

          ""
      $"An effect is the sum of its lags' coefficients, with a {Phrases.level level} interval and the p-value of a zero sum."
      InferenceWords.errors inferences.Request
      "The last two columns are p-values of joint tests, adjusted for all the tests in their table."
      $"\"No effect\" and \"enough\" mean that a test at {Phrases.level (1.0 - level)} did not reject, which does not prove them." ]
