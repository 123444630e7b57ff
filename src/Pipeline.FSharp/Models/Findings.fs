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
        /// Each lag is the sum of this many values.
        Span: int
        /// The sum of its absolute coefficients on the standardised scale.
        Importance: float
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

/// A fit in terms of its variables, on the data's own scale.
module internal Findings =
    /// Writes a fit's labels so that each variable's groups count from 1.
    let writeGroups (blocks: Block list) (labels: int[]) (target: int[]) : unit =
        let mutable column = 0
        let mutable before = 0

        for block in blocks do
            let mutable highest = before

            for _ in 1 .. block.Tree.Lags do
                let label = labels[column]
                target[column] <- if label = 0 then 0 else label - before
                highest <- max highest label
                column <- column + 1

            before <- highest

    let private surface (fit: Core.TunedFit) : CriterionSurface option =
        match fit.Grid, fit.Choice with
        | null, _
        | _, null -> None
        | solved, _ when solved.Cells.Length = 1 -> None
        | solved, choice ->
            Some
                { Lambda1 = solved.Grid.Lambda1
                  Lambda2 = solved.Grid.Lambda2
                  Values = choice.Scores
                  Selected = choice.Selected }

    let ofFit (model: string) (lags: LagFit) : ModelFinding =
        let fit, blocks = lags.Estimate.Fit, lags.Window.Blocks
        let raw = lags.Window.Own.RawCoefficients fit.Coefficients
        let starts = blocks |> List.scan (fun first block -> first + block.Tree.Lags) 0 |> List.toArray
        let groups = Array.zeroCreate raw.Length

        let labels = if lags.Selects then fit.Labels else Core.Grouping.ByNearValue(starts, raw)
        writeGroups blocks labels groups

        let struct (kept, fused) = fit.Shares()

        let variable (index: int) (block: Block) =
            let lags (values: 'T[]) (less: int) =
                if values.Length = 0 then
                    System.Array.Empty()
                else
                    values[starts[index] .. starts[index + 1] - 1 - less]

            { Variable = block.Name
              Frequency = block.Frequency
              Levels = [ for level in block.Tree.Levels -> List.ofSeq level ]
              Coefficients = lags raw 0
              Groups = lags groups 0
              LagWeights = lags kept 0
              FusionWeights = lags fused 1
              Span = block.Span
              Importance = lags fit.Coefficients 0 |> Array.sumBy abs }

        { Model = model; Variables = List.mapi variable blocks; Surface = surface fit }
