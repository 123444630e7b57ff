/// Recognises a panel of like daily series, such as the variances of many stocks, and what each has beside it.
module internal StarTime.Cli.LikeSeries

open System
open StarTime

[<NoComparison>]
type Panel =
    {
        Members: TimeSeries list
        /// The endings that lead from each member's name to another series of its own, such as "_return".
        Endings: string list
    }

let private fewest: int = 3

let private endingsOf (names: Set<string>) (name: string) : string list =
    [ for other in names do
          if
              other.Length > name.Length + 1
              && other.StartsWith(name, StringComparison.Ordinal)
              && not (Char.IsLetterOrDigit other[name.Length])
          then
              other.Substring name.Length ]

/// Series are alike if they are daily, in one file, of one sign, and their middle values within a factor of ten of
/// the middle one's. They are a panel if they are most of the series that are nobody's own, and nothing is slower.
let find (all: TimeSeries list) : Panel option =
    let names = Set(all |> List.map _.Name)
    let middle (values: float seq) = Seq.sort values |> Seq.item (Seq.length values / 2)
    let size (series: TimeSeries) = middle (Array.map abs series.Values)

    let shared =
        all
        |> List.collect (_.Name >> endingsOf names)
        |> List.countBy id
        |> List.filter (fun (_, count) -> count >= fewest)
        |> List.map fst

    let owned =
        Set
            [ for name in names do
                  for ending in shared -> name + ending ]

    let heads = all |> List.filter (fun series -> not (owned.Contains series.Name))

    let alike =
        heads
        |> List.groupBy (fun series -> series.File, Array.min series.Values >= 0.0)
        |> List.map (fun (_, group) ->
            let usual = middle (List.map size group)
            group |> List.filter (fun series -> size series <= 10.0 * usual && usual <= 10.0 * size series))
        |> List.maxBy List.length

    if
        alike.Length >= fewest
        && 2 * alike.Length > heads.Length
        && all |> List.forall (_.Frequency >> Frequency.isDaily)
    then
        Some
            { Members = alike
              Endings =
                shared
                |> List.filter (fun ending -> alike |> List.forall (fun series -> names.Contains(series.Name + ending))) }
    else
        None
