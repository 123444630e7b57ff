/// Reduces intraday prices to daily series. Only the day under way is held for each asset.
module internal StarTime.Ingest.RealizedMeasures

open System
open StarTime

/// The ending of each series' name, and its value from a day and the log of the close before it.
let private measures: (string * (Core.RealizedDay -> float -> float)) list =
    [ "", (fun day _ -> day.Variance)
      "_negative", (fun day _ -> day.NegativeSemivariance)
      "_positive", (fun day _ -> day.PositiveSemivariance)
      "_bpv", (fun day _ -> day.BipowerVariation)
      "_quarticity", (fun day _ -> day.Quarticity)
      "_return", (fun day _ -> day.Close - day.Open)
      "_overnight", (fun day before -> day.Open - before) ]

[<Sealed>]
type private Asset(name: string, seconds: float) =
    let days, values = ResizeArray<Day>(), ResizeArray<float[]>()
    let mutable current = Core.RealizedDay seconds
    let mutable latest = Int32.MinValue, 0.0
    let mutable close = nan

    member val Thin: int = 0 with get, set

    member private this.Finish() : unit =
        current.Finish()

        if current.Returns > 0L then
            days.Add(fst latest)
            values.Add [| for _, measure in measures -> measure current close |]
        elif not (Double.IsNaN current.Open) then
            this.Thin <- this.Thin + 1

        close <- if Double.IsNaN current.Open then close else current.Close
        current <- Core.RealizedDay seconds

    member this.Add(file: string, line: int, day: Day, second: float, price: float) : unit =
        if day < fst latest || (day = fst latest && second < snd latest) then
            Problem.atLine
                file
                line
                $"this price of {name} is earlier than the one before it; sort the rows by time, or if a column names the assets, head it \"symbol\""

        if day > fst latest then
            this.Finish()

        latest <- day, second
        current.Add(second, price)

    member this.Series(file: string) : TimeSeries list =
        this.Finish()

        [ for index, (ending, _) in List.indexed measures do
              let dates, own =
                  Seq.zip days values
                  |> Seq.map (fun (day, all) -> day, all[index])
                  |> Seq.filter (snd >> Double.IsFinite)
                  |> Seq.toArray
                  |> Array.unzip

              if dates.Length > 0 then
                  TimeSeries.create
                      (name + ending)
                      file
                      (if Array.exists Day.isWeekend dates then Frequency.Daily else Frequency.Weekdays)
                      dates
                      own ]

/// Where a file keeps its times, the names of its assets if it is long, and its prices.
type private Columns = { Time: int; IsApart: bool; Symbol: int option; Prices: int list }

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
let private columnsOf (reading: Reading) (file: string) (header: string[]) (line: int) (rows: string[][]) : Columns =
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

/// The daily series of some files, which follow one another in time. Each file's first row names its columns.
let read
    (reading: Reading)
    (path: string)
    (minutes: float)
    (files: (string * (int * string[]) seq) seq)
    : TimeSeries list =
    let assets = Collections.Generic.OrderedDictionary<string, Asset>()
    let mark = defaultArg reading.Source.Decimal '.'
    let isDeclaredMissing = Numbers.isSpelled reading.Source.Missing

    let add
        (file: string)
        (header: string[])
        (columns: Columns)
        (line: int, cells: string[])
        (day: Day, second: float)
        =
        for column in columns.Prices do
            if
                column < cells.Length
                && not (Numbers.isMissing (cells[column].AsSpan()) || isDeclaredMissing cells[column])
            then
                let price = Numbers.read mark (cells[column].AsSpan())
                let symbol = columns.Symbol |> Option.bind (fun at -> Array.tryItem at cells)

                let name =
                    match symbol with
                    | Some own when columns.Prices.Length > 1 -> own + "_" + header[column]
                    | _ -> defaultArg symbol header[column]

                if not (price > 0.0) then
                    Problem.atLine
                        file
                        line
                        $"the price of {name} is {Wording.quote cells[column]}, and must be a number above 0 (decimal sets its decimal mark); if it means no price, set missing = [{Wording.quote cells[column]}]"

                if not (assets.ContainsKey name) then
                    assets[name] <- Asset(name, 60.0 * minutes)

                assets[name].Add(file, line, day, second, price)

    for file, rows in files do
        use each = (rows |> Seq.filter (snd >> Array.exists ((<>) ""))).GetEnumerator()
        let header = if each.MoveNext() then snd each.Current else [||]

        let first, rowsToJudgeBy = ResizeArray<int * string[]>(), min 10_000 (1 + 500_000 / max 1 header.Length)

        while first.Count < rowsToJudgeBy && each.MoveNext() do
            first.Add each.Current

        if first.Count = 0 then
            Problem.inFile file "this file has no row of prices under its headings"

        let sample = first |> Seq.map snd |> Array.ofSeq
        let withColons = PriceRows.withColons header sample
        let columns = columnsOf reading file header (fst first[0]) (Array.map withColons sample)
        let moment = PriceRows.momentReader reading file columns.Time columns.IsApart

        let take (line: int, cells: string[]) =
            add file header columns (line, cells) (moment line (withColons cells))

        Seq.iter take first

        while each.MoveNext() do
            take each.Current

    let series = assets.Values |> Seq.collect _.Series(path) |> Seq.toList

    for entry in assets do
        if entry.Value.Thin > 0 then
            reading.Warn $"{path}: {entry.Key} has a single price on {entry.Value.Thin} of its days, which are left out"

    if series.IsEmpty then Problem.inFile path "no day has two prices" else series
