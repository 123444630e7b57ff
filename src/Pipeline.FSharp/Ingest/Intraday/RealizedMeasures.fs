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
            Problem.atLine file line $"this price of {name} is earlier than the one before it; sort the rows by time"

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

/// Beside volumes and the other prices of a bar, the close or the price counts alone. Else each column of numbers is an asset.
let private columnsOf (reading: Reading) (file: string) (header: string[]) (line: int, first: string[]) : Columns =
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
        Numbers.isMissing (first[column].AsSpan()) || Numbers.isNumber (first[column].AsSpan())

    let figures, words = List.partition isFigure others
    let symbol = [ "symbol"; "ticker"; "asset"; "ric" ] |> List.tryPick named

    // Were these the names of assets, leaving them out would mix their prices.
    if symbol.IsNone && not words.IsEmpty then
        $"{Wording.quote first[words.Head]} under {header[words.Head]} is not a price; if that column names the assets, head it \"symbol\""
        |> Problem.atLine file line

    let prices =
        [ "price"; "close"; "last" ]
        |> List.tryPick named
        |> Option.fold (fun _ only -> [ only ]) (List.except (Option.toList symbol) figures)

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
                && not (
                    Numbers.isMissing (cells[column].AsSpan()) || List.contains cells[column] reading.Source.Missing
                )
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
                        $"the price of {name} is {Wording.quote cells[column]}, and must be a number above 0 (decimal sets its decimal mark)"

                if not (assets.ContainsKey name) then
                    assets[name] <- Asset(name, 60.0 * minutes)

                assets[name].Add(file, line, day, second, price)

    for file, rows in files do
        use each = (rows |> Seq.filter (snd >> Array.exists ((<>) ""))).GetEnumerator()
        let header = if each.MoveNext() then snd each.Current else [||]

        if not (each.MoveNext()) then
            Problem.inFile file "this file has no row of prices under its headings"

        let columns = columnsOf reading file header each.Current
        let moment = PriceRows.momentReader reading file columns.Time columns.IsApart
        let take (row: int * string[]) = add file header columns row (row ||> moment)
        take each.Current

        while each.MoveNext() do
            take each.Current

    let series = assets.Values |> Seq.collect _.Series(path) |> Seq.toList

    for entry in assets do
        if entry.Value.Thin > 0 then
            reading.Warn $"{path}: {entry.Key} has a single price on {entry.Value.Thin} of its days, which are left out"

    if series.IsEmpty then Problem.inFile path "no day has two prices" else series
