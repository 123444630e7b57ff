/// Which columns of an intraday file hold what.
module internal StarTime.Ingest.PriceColumns

open System
open StarTime

/// Where a file keeps its times, the names of its assets if it is long, and its prices.
type Columns = { Time: int; IsApart: bool; Symbol: int option; Prices: int list }

let private namesAssets (heading: string) : bool =
    Text.RegularExpressions.Regex.IsMatch(
        Headings.key heading,
        "^(permno|gvkey|cusip|isin|sedol|secid|symroot|(stock|asset|security|instrument|symbol|firm|company)(id|code|no))$"
    )

/// The mean jump in the log price from one row to the next where a column's code changes. None unless the code changes
/// often and the prices of one code lie much closer together, as those of an asset do.
let private jumpBetweenCodes (mark: char) (rows: string[][]) (price: int) (code: int) : float option =
    let ticks =
        [| for cells in rows do
               if max price code < cells.Length && Numbers.read mark (cells[price].AsSpan()) > 0.0 then
                   cells[code], log (Numbers.read mark (cells[price].AsSpan())) |]

    let jump ((_, one): string * float, (_, next): string * float) = abs (next - one)
    let between = ticks |> Array.pairwise |> Array.filter (fun (one, next) -> fst one <> fst next)
    let within = ticks |> Array.groupBy fst |> Array.collect (snd >> Array.pairwise)

    if
        ticks |> Array.forall (fst >> String.forall Char.IsAsciiDigit)
        && 10 * between.Length > ticks.Length
        && 2 * within.Length >= ticks.Length
    then
        Some(Array.averageBy jump between)
        |> Option.filter (fun mean -> mean > 3.0 * Array.averageBy jump within)
    else
        None

/// The column of whole numbers that names the assets, if the prices show one. A jump of under 1% could also be that
/// between bid and ask, which a flag for buying or selling tells apart.
let private codeColumn
    (reading: Reading)
    (file: string)
    (header: string[])
    (rows: string[][])
    (figures: int list)
    (price: int option)
    : int option =
    let jumpOf (code: int) =
        price
        |> Option.orElse (List.tryFind ((<>) code) figures)
        |> Option.bind (fun column -> jumpBetweenCodes (defaultArg reading.Source.Decimal '.') rows column code)
        |> Option.map (fun jump -> code, jump)

    let isWhole (column: int) =
        Some column <> price && String.forall Char.IsAsciiDigit (rows[0][column])

    match figures |> List.filter isWhole |> List.choose jumpOf |> List.sortByDescending snd with
    | (code, jump) :: _ when price.IsSome && jump > 0.01 ->
        reading.Note $"{file}: took the numbers under {Wording.quote header[code]} for the names of assets"
        Some code
    | (code, _) :: _ ->
        reading.Warn
            $"{file}: the prices jump with the numbers under {Wording.quote header[code]}; if that column names the assets, head it \"symbol\""

        None
    | [] -> None

/// Beside volumes and the other prices of a bar, the close or the price counts alone. Else each column of numbers is an asset.
let find (reading: Reading) (file: string) (header: string[]) (line: int) (rows: string[][]) : Columns =
    let first = rows[0]

    let named (wanted: string) =
        header |> Array.tryFindIndex _.Equals(wanted, StringComparison.OrdinalIgnoreCase)

    let clock, isApart =
        match first |> Array.tryFindIndex (PriceRows.splitTime >> Option.isSome) with
        | Some column ->
            column, column > 0 && (PriceRows.splitTime first[column]) |> Option.exists (fun (date, _, _) -> date = "")
        | None ->
            // A volume may have as many digits as a Unix time.
            let isTime (column: int) =
                (column = 0 || Headings.isTemporal header[column]) && (PriceRows.splitUnixTime first[column]).IsSome

            match List.tryFind isTime [ 0 .. min header.Length first.Length - 1 ] with
            | Some column -> column, false
            | None ->
                "intraday is set, but this row has no time of day, such as 2021-01-04 09:30:00, and no Unix time"
                |> Problem.atLine file line

    let time =
        reading.Source.DateColumn
        |> Option.bind named
        |> Option.defaultValue (if isApart then clock - 1 else clock)

    let others =
        [ for column in 0 .. min header.Length first.Length - 1 do
              if column <> time && column <> clock && header[column] <> "" then
                  column ]

    let isFigure (column: int) =
        Numbers.isMissing (first[column].AsSpan())
        || Numbers.isNumber (first[column].AsSpan())
        || Numbers.isSpelled reading.Source.Missing first[column]

    let figures, words = List.partition isFigure others
    let price = [ "price"; "close"; "last" ] |> List.tryPick named

    let symbol =
        [ "symbol"; "ticker"; "asset"; "ric" ]
        |> List.tryPick named
        |> Option.orElse (Array.tryFindIndex namesAssets header)
        |> Option.orElseWith (fun () -> codeColumn reading file header rows figures price)

    // Were these the names of assets, leaving them out would mix their prices.
    if symbol.IsNone && not words.IsEmpty then
        $"{Wording.quote first[words.Head]} under {header[words.Head]} is not a price; if that column names the assets, head it \"symbol\""
        |> Problem.atLine file line

    let prices = price |> Option.fold (fun _ only -> [ only ]) (List.except (Option.toList symbol) figures)

    match List.except (Option.toList symbol @ prices) others with
    | _ when prices.IsEmpty -> Problem.atLine file line "this row has no price"
    | [] -> ()
    | unread -> reading.Note $"{file}: left out {Wording.some [ for column in unread -> header[column] ]}: not prices"

    { Time = time; IsApart = isApart; Symbol = symbol; Prices = prices }
