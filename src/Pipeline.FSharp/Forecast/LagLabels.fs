namespace StarTime

/// A variable's place among a model's columns: they follow those of the variable before it.
type internal LagBlock = { Variable: string; Lags: int; IsTarget: bool }

/// Date by date, a label for each column: 0 for a dropped lag, and within a variable 1, 2, … for its groups in order
/// of their first lag.
type internal LagLabels = { Blocks: LagBlock list; Dates: int; Labels: int[] }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LagLabels =
    let width (blocks: LagBlock list) : int = blocks |> List.sumBy _.Lags

    /// For dates at which nothing was kept.
    let blank (blocks: LagBlock list) (dates: int) : LagLabels =
        { Blocks = blocks
          Dates = dates
          Labels = Array.zeroCreate (dates * width blocks) }

    let private starts (blocks: LagBlock list) : (LagBlock * int) seq =
        Seq.zip blocks (blocks |> List.scan (fun first block -> first + block.Lags) 0)

    /// One stretch of dates after another. A variable can join, leave or gain lags between them; where it lacks a
    /// column, that counts as dropped.
    let concat (parts: LagLabels list) : LagLabels =
        let blocks =
            List.collect _.Blocks parts
            |> List.groupBy (fun block -> block.Variable, block.IsTarget)
            |> List.map (snd >> List.maxBy _.Lags)
            |> List.sortBy _.IsTarget

        let places = Map [ for block, first in starts blocks -> (block.Variable, block.IsTarget), first ]
        let joined = blank blocks (parts |> List.sumBy _.Dates)
        let full = width blocks
        let mutable row = 0

        for part in parts do
            let own = width part.Blocks

            for block, first in starts part.Blocks do
                let place = places[block.Variable, block.IsTarget]

                for date in 0 .. part.Dates - 1 do
                    Array.blit part.Labels (date * own + first) joined.Labels ((row + date) * full + place) block.Lags

            row <- row + part.Dates

        joined
