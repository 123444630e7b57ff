/// Effects as journals print them: stars on each estimate, and its standard error in parentheses below.
module internal StarTime.InferenceTables

let private stars (pValue: float) : string =
    String.replicate ([ 0.1; 0.05; 0.01 ] |> List.filter (fun size -> pValue < size)).Length "*"

let private rows (variable: string) (nodes: InferredNode list) : (string list * Shown list) list =
    let alike = InferenceWords.numbers nodes
    let number (value: float) = (alike value).Replace('-', '−')
    let adjusted (test: Core.LagTest) = Phrases.pValue test.AdjustedPValue

    [ for node in nodes do
          let effect = node.Effect

          [ (if node.Above.IsEmpty then variable else ""); (InferenceWords.lags effect).Replace('-', '–') ],
          [ number effect.Estimate + stars effect.PValue
            $"[{number effect.Lower}, {number effect.Upper}]"
            adjusted node.NoEffect
            node.EqualLags |> Option.map adjusted |> Option.defaultValue "" ]

          [ ""; "" ], [ $"({number effect.StandardError})"; ""; ""; "" ] ]
    |> List.map (fun (keys, entries) -> keys, List.map ReportTable.plain entries)

/// A table for each target and horizon, of the nodes that `shown` picks.
let latex (shown: Core.VariableInference -> InferredNode list) (inferences: Inferences) : string =
    let table (result: TargetInference) : ReportTable =
        { Name = "effects"
          Title = "Effects on " + InferenceWords.title result
          Note =
            "Each effect is the sum of the coefficients of its lags, with its standard error in parentheses. "
            + InferenceWords.errors inferences.Request
            + " One, two and three stars mark p-values below 0.10, 0.05 and 0.01. The last two columns are the p-values "
            + "of joint tests, adjusted for the family-wise error over all variables and nodes."
          Keys = [ "Variable"; "Lags" ]
          Columns = [ "Effect"; Phrases.level inferences.Request.Level + " interval"; "No effect"; "Equal lags" ]
          Rows =
            result.Variables
            |> List.collect (fun (block, found) -> rows (InferenceWords.name result block) (shown found)) }

    inferences.Results |> List.map (table >> Latex.floats) |> String.concat "\n"
