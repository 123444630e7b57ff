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
        (columns: PriceColumns.Columns)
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
        let columns = PriceColumns.find reading file header (fst first[0]) (Array.map withColons sample)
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
