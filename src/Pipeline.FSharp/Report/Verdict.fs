/// The answer of a study in words: which model is best, by how much, and whether that is significant.
module internal StarTime.Verdict

open System

let private mostLines: int = 9

let private significance (targets: int) (rivalry: Rivalry) : string =
    if targets > 1 then
        $"significantly better on {int rivalry.Wins.Sum} of {rivalry.Wins.Count} targets, worse on {int rivalry.Defeats.Sum}"
    elif rivalry.PValue.Count = 0 then
        "no test is possible"
    else
        let p = Phrases.pValue rivalry.PValue.Value
        let word = if rivalry.Wins.Sum > 0.0 then "significant" else "not significant"
        word + (if p.StartsWith '<' then ", p < " + p.Substring 1 else ", p = " + p)

let private margin (targets: int) (standing: Standing) (best: int) (rival: int) : string =
    let rivalry = standing.Summaries[best].Against[rival]
    let gain = 1.0 - rivalry.Ratio.Value

    if abs gain < 1e-9 then
        $"the same as that of {standing.Models[rival]}"
    else
        let side = if gain > 0.0 then "below" else "above"
        $"{Phrases.finePercent (abs gain)} {side} that of {standing.Models[rival]} ({significance targets rivalry})"

/// The closest rival and one more: the best simple benchmark if none has been named, or else the reference model.
let private rivals (study: Study) (standing: Standing) (best: int) (next: int) : int list =
    let ratio (rival: int) = standing.Summaries[best].Against[rival].Ratio

    let benchmarks =
        [ for index, model in List.indexed study.Listed do
              if (Kinds.traits model).IsBenchmark then
                  index ]

    [ next
      if not (List.contains best benchmarks || List.contains next benchmarks) then
          yield! benchmarks |> List.sortByDescending (fun rival -> (ratio rival).Value)
      Assessment.reference study ]
    |> List.distinct
    |> List.filter (fun rival -> (ratio rival).Count > 0)
    |> List.truncate 2

/// Mean ratios over several targets can put each of two models behind the other.
let private isAhead (standing: Standing) (best: int) (next: int) : bool =
    standing.Summaries[best].Against[next].Ratio.Value <= 1.0 + 1e-9

let private sentence (study: Study) (targets: int) (standing: Standing) : string =
    let finding =
        match Standing.leaders standing with
        | None when not (Standing.unbounded standing).IsEmpty ->
            $"""no model can be ranked, since the {Phrases.loss standing.Loss} of {String.Join(", ", Standing.unbounded standing)} is not finite"""
        | None -> "no forecast could be scored"
        | Some(best, None) ->
            let mean = Phrases.number standing.Summaries[best].Loss.Value
            $"{standing.Models[best]} has a mean {Phrases.loss standing.Loss} of {mean}"
        | Some(best, Some next) ->
            let margins =
                String.Join(" and ", rivals study standing best next |> List.map (margin targets standing best))

            let average = if targets > 1 then " on average" else ""
            let loss, name = Phrases.loss standing.Loss, standing.Models[best]

            if isAhead standing best next then
                $"{name} is best. Its {loss} is{average} {margins}"
            else
                $"no model is clearly best. The {loss} of {name} is{average} {margins}"

    $"{Phrases.capital (Phrases.setting standing.Setting)}: {finding}."

/// "a is best in 3 of 4 settings, b in 1."
let private tally (winners: string list) (total: int) (what: string) : string list =
    match winners |> List.countBy id |> List.sortByDescending snd with
    | _ when total < 2 -> []
    | [] -> []
    | [ only, 2 ] when total = 2 -> [ $"{only} is best in both {what}." ]
    | [ only, wins ] when wins = total -> [ $"{only} is best in all {total} {what}." ]
    | (first, wins) :: others ->
        [ $"{first} is best in {wins} of {total} {what}"
          + String.Concat [ for name, count in others -> $", {name} in {count}" ]
          + "." ]

let shortened (lines: string list) : string list =
    if lines.Length <= mostLines then
        lines
    else
        List.take mostLines lines @ [ $"The tables have the other {lines.Length - mostLines}." ]

/// Judged by the study's first loss over all dates.
let ofBacktest (study: Study) (targets: int) (standings: Standing list) : string list =
    let leading = standings |> List.distinctBy _.Setting

    let winners =
        [ for standing in leading do
              match Standing.leaders standing with
              | Some(best, Some next) when isAhead standing best next -> standing.Models[best]
              | _ -> () ]

    match leading with
    | [] -> [ "There was nothing to forecast." ]
    | _ -> tally winners leading.Length "settings" @ shortened (List.map (sentence study targets) leading)

/// Judged by coefficient error. An oracle knows the truth, so it is no contender unless there is nothing else.
let ofSimulation (study: Study) (rows: SimulationRow list) : string list =
    let isOracle (row: SimulationRow) =
        study.Listed |> List.exists (fun model -> model.Name = row.Model && (Kinds.traits model).IsOracle)

    let ranked (cell: SimulationRow list) =
        let fitted = cell |> List.filter (fun row -> Double.IsFinite(fst row.Mse)) |> List.sortBy (_.Mse >> fst)
        if List.forall isOracle fitted then fitted else List.filter (isOracle >> not) fitted

    let finding (ranking: SimulationRow list) =
        let mse (row: SimulationRow) =
            $"{Phrases.number (fst row.Mse)} (standard error {Phrases.number (snd row.Mse)})"

        match ranking with
        | [] -> "no model could be fitted"
        | [ only ] -> $"{only.Model} has a coefficient MSE of {mse only}"
        | best :: next :: _ ->
            let gain = Phrases.finePercent (1.0 - Core.Losses.Ratio(fst best.Mse, fst next.Mse))
            $"{best.Model} has the least coefficient MSE, {mse best}, {gain} below that of {next.Model}"

    let cells =
        rows
        |> List.groupBy (fun row -> row.Dgp, row.Size)
        |> List.map (fun (key, cell) -> key, ranked cell)

    let winners =
        [ for _, ranking in cells do
              if ranking.Length > 1 then
                  ranking.Head.Model ]

    tally winners cells.Length "cases"
    @ shortened [ for (design, size), ranking in cells -> $"{design}, n = {size}: {finding ranking}." ]
