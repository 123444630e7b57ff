/// A fit in terms of its variables, on the data's own scale.
module internal StarTime.Finding

open System

/// Writes a fit's labels so that each variable's groups count from 1.
let writeGroups (blocks: Block list) (labels: int[]) (target: int[]) (start: int) : unit =
    let mutable column = 0
    let mutable before = 0

    for block in blocks do
        let mutable highest = before

        for _ in 1 .. block.Tree.Lags do
            let label = labels[column]
            target[start + column] <- if label = 0 then 0 else label - before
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

let ofFit (model: Model) (trained: Trained) : ModelFinding =
    let fit, blocks = trained.Estimate.Fit, trained.Design.Blocks
    let raw = trained.Window.RawCoefficients fit.Coefficients
    let starts = blocks |> List.scan (fun first block -> first + block.Tree.Lags) 0 |> List.toArray
    let groups = Array.zeroCreate raw.Length

    if raw.Length > 0 then
        let labels = if Estimation.selects model then fit.Labels else Core.Grouping.ByNearValue(starts, raw)
        writeGroups blocks labels groups 0

    let struct (kept, fused) = fit.Shares()

    let variable (index: int) (block: Block) =
        let lags (values: 'T[]) (less: int) =
            if values.Length = 0 then
                Array.Empty()
            else
                values[starts[index] .. starts[index + 1] - 1 - less]

        { Variable = block.Name
          Frequency = block.Frequency
          Levels = [ for level in block.Tree.Levels -> List.ofSeq level ]
          Coefficients = lags raw 0
          Groups = lags groups 0
          LagWeights = lags kept 0
          FusionWeights = lags fused 1 }

    { Model = model.Name
      Variables = (if raw.Length = 0 then [] else List.mapi variable blocks)
      Surface = surface fit }
