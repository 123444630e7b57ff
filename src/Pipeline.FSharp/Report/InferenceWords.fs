namespace StarTime

/// One node of a variable's tree, with all that was found about it.
[<NoComparison; NoEquality>]
type internal InferredNode =
    {
        Effect: Core.LagEffect
        NoEffect: Core.LagTest
        /// None for a leaf.
        EqualLags: Core.LagTest option
        /// The nodes above it, nearest first.
        Above: InferredNode list
    }

/// Effects and tests in words that a user would quote.
module internal InferenceWords =
    /// The root first, and every node before its children.
    let nodes (found: Core.VariableInference) : InferredNode list =
        let tests = dict [ for test in found.Tests -> (test.First, test.Last, test.Hypothesis), test ]

        let next (path: InferredNode list) (effect: Core.LagEffect) =
            let above = path |> List.skipWhile (fun node -> node.Effect.Last < effect.Last)
            let hasChildren, equalLags = tests.TryGetValue((effect.First, effect.Last, Core.Hypothesis.EqualLags))

            let node =
                { Effect = effect
                  NoEffect = tests[effect.First, effect.Last, Core.Hypothesis.NoEffect]
                  EqualLags = if hasChildren then Some equalLags else None
                  Above = above }

            node, node :: above

        found.Effects |> List.ofSeq |> List.mapFold next [] |> fst

    let rejects (level: float) (test: Core.LagTest) : bool = test.AdjustedPValue <= 1.0 - level

    /// The root, and the children of every node that has an effect.
    let reached (level: float) (found: Core.VariableInference) : InferredNode list =
        nodes found |> List.filter (fun node -> node.Above |> List.forall (_.NoEffect >> rejects level))

    let lags (effect: Core.LagEffect) : string =
        if effect.First = effect.Last then
            string effect.First
        else
            $"{effect.First}-{effect.Last}"

    /// One count of decimals for a variable's effects, which shows even the least standard error to three digits.
    let numbers (shown: InferredNode list) : float -> string =
        match shown |> List.map _.Effect.StandardError |> List.filter System.Double.IsFinite with
        | [] -> Phrases.number
        | errors -> Phrases.alike [ 10.0 * List.min errors ]

    /// In a pool, each target has own lags under its own name.
    let name (result: TargetInference) (block: Block) : string =
        if block.IsTarget && result.Targets.Length > 1 then "own past" else block.Name

    let title (result: TargetInference) : string =
        $"""{Inferring.subject result} at horizon {result.Horizon}, on {Phrases.counted result.Dates "date"}"""

    /// How the standard errors were found.
    let errors (request: InferenceRequest) : string =
        match request.NeweyWestLags with
        | Some count -> $"""Standard errors are plain Newey-West, with {Phrases.counted count "lag"}."""
        | None -> "Standard errors allow for autocorrelation and heteroskedasticity, and in a pool for common shocks."

    let private sums (block: Block) (parts: Core.LagEffect list) : string =
        let sizes = parts |> List.map (fun part -> part.Last - part.First + 1) |> List.distinct
        let singles, runs = parts |> List.partition (fun part -> part.First = part.Last)

        match sizes, LagWords.unitOf block.Frequency sizes.Head with
        | [ 1 ], _ -> "its lags differ, and no sums are enough"
        | [ _ ], Some unit -> $"its {unit}ly sums are enough"
        | [ size ], None -> $"sums of {size} lags are enough"
        | _ ->
            [ if not singles.IsEmpty then
                  "keep " + LagWords.listed [ for part in singles -> part.First - 1 ] + " apart"
              "sums are enough for lags " + String.concat ", " (List.map lags runs) ]
            |> String.concat ", but "

    /// Such as "claims matters; its monthly sums are enough".
    let sentence (level: float) (result: TargetInference) (block: Block, found: Core.VariableInference) : string =
        let all, variable = nodes found, name result block
        let differs (node: InferredNode) = Option.exists (rejects level) node.EqualLags

        if System.Double.IsNaN all.Head.NoEffect.PValue then
            variable + " cannot be tested"
        elif not (rejects level all.Head.NoEffect) then
            variable + " shows no effect"
        elif all.Head.EqualLags |> Option.forall (_.PValue >> System.Double.IsNaN) then
            variable + " matters"
        elif not (differs all.Head) then
            variable + " matters; the sum of its lags is enough"
        else
            let parts = all |> List.filter (fun node -> List.forall differs node.Above && not (differs node))
            variable + " matters; " + sums block (parts |> List.map _.Effect)
