/// Recognises a panel of like daily series, such as the variances of many stocks, and what each has beside it.
module internal StarTime.Cli.LikeSeries

open System
open StarTime

[<NoComparison>]
type Panel =
    {
        Members: TimeSeries list
        /// What every member's name ends in, such as "_rv". Often nothing.
        Ending: string
        /// The endings that, in its place, lead from each member's name to another series of its own, such as "_return".
        Endings: string list
    }

let private fewest: int = 3

let private without (ending: string) (name: string) : string = name.Substring(0, name.Length - ending.Length)

/// The name of a member's own series with another ending.
let ownName (panel: Panel) (ending: string) (one: TimeSeries) : string = without panel.Ending one.Name + ending

/// Where every name is an asset's and a field's, as those of a long file are, the field that is forecast: realized
/// variance if there is one, and else the first that is never negative. Otherwise nothing.
let private leadingField (all: TimeSeries list) : string =
    let names = Set(all |> List.map _.Name)

    let fields =
        all
        |> List.filter (fun one -> one.Name.LastIndexOf '_' > 0)
        |> List.groupBy (fun one -> one.Name.Substring(one.Name.LastIndexOf '_'))
        |> List.filter (fun (ending, own) ->
            own.Length >= fewest && not (own |> List.exists (_.Name >> without ending >> names.Contains)))

    let rank (ending: string, own: TimeSeries list) =
        not (ending.StartsWith("_rv", StringComparison.OrdinalIgnoreCase)),
        own |> List.exists (fun one -> Array.min one.Values < 0.0)

    if fields.Length > 1 then fst (List.minBy rank fields) else ""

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
    let field = leadingField all

    let stem (series: TimeSeries) =
        if series.Name.EndsWith(field, StringComparison.Ordinal) then
            without field series.Name
        else
            series.Name

    let names = Set(List.map stem all)
    let middle (values: float seq) = Seq.sort values |> Seq.item (Seq.length values / 2)
    let size (series: TimeSeries) = middle (Array.map abs series.Values)

    let shared =
        all
        |> List.collect (stem >> endingsOf names)
        |> List.countBy id
        |> List.filter (fun (_, count) -> count >= fewest)
        |> List.map fst

    let owned =
        Set
            [ for name in names do
                  for ending in shared -> name + ending ]

    let heads = all |> List.filter (stem >> owned.Contains >> not)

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
        && alike |> List.forall _.Name.EndsWith(field, StringComparison.Ordinal)
        && all |> List.forall (_.Frequency >> Frequency.isDaily)
    then
        Some
            { Members = alike
              Ending = field
              Endings =
                shared
                |> List.filter (fun ending -> alike |> List.forall (fun series -> names.Contains(stem series + ending))) }
    else
        None
