/// Reads a table as series: one in each column, or several stacked, with or without vintages.
module internal StarTime.Ingest.Shapes

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Layout
open StarTime.Ingest.Observations
open StarTime.Ingest.RowDates
open StarTime.Ingest.Stamps

/// The rows of each series. Years, quarters and months stacked in one column are series of their own.
let private members (grouping: SeriesKeys.Grouping) (stamps: Stamp[]) : (string * string * int[]) list =
    let rows = grouping.Names |> Array.map (fun _ -> ResizeArray<int>())
    grouping.Groups |> Array.iteri (fun index group -> rows[group].Add index)

    [ for name, found in Array.zip grouping.Names rows do
          let all = found.ToArray()
          let period (index: int) = stamps[index].Period

          if
              all |> Array.forall (fun index -> obj.ReferenceEquals(period index, period all[0]))
              || all |> Array.exists (fun index -> (period index).IsDaily)
          then
              name, "", all
          else
              let parts = all |> Array.groupBy period |> Array.sortBy (fun (period, _) -> -Frequency.perYear period)

              for position, (period, part) in Array.indexed parts do
                  name, (if position = 0 then "" else "_" + Frequency.name period), part ]

/// Columns that are vintages of one series become that series.
let private joinVintages (reading: Reading) (series: TimeSeries list) : TimeSeries list =
    if
        series
        |> List.forall (fun one ->
            one.Releases.Length = 0 && not one.Frequency.IsUndated && (Vintages.ofHeading one.Name).IsSome)
    then
        series
        |> List.map (fun one ->
            let name, day = (Vintages.ofHeading one.Name).Value
            day, { one with Name = (if name = "" then reading.Stem else name) })
        |> List.groupBy (fun (_, one) -> one.Name)
        |> List.map (snd >> Vintages.ofSnapshots)
    else
        series

let private requireDistinct (layout: Layout) (columns: (int * float[]) list) : unit =
    let seen = Dictionary<string, int * float[]>()

    let clashes =
        [ for column, values in columns do
              let name = layout.Names[column]

              if
                  name <> ""
                  && not (seen.TryAdd(name, (column, values)))
                  && not (MemoryExtensions.SequenceEqual(ReadOnlySpan values, ReadOnlySpan(snd seen[name])))
              then
                  $"columns {fst seen[name] + 1} and {column + 1} are both named {name} but differ" ]

    if not clashes.IsEmpty then
        $"{Wording.all clashes}; set header_rows to the lines that name them, or to \"none\" to have them numbered"
        |> Problem.inFile layout.Table.File

let private refuseClashes (table: Table) (clashes: ResizeArray<int * string>) : unit =
    let file = table.File

    if clashes.Count > 0 then
        clashes.Sort()

        if PriceRows.areIntraday table then
            $"these data are intraday ({snd clashes[0]}); set intraday = 5 to aggregate prices to days from 5-minute returns, "
            + "duplicates = \"last\" to keep each day's last value, or frequency = \"undated\" to keep every row"
            |> Problem.atLine file (fst clashes[0])

        ($"{Wording.all (Seq.map snd clashes)}; to keep one of each, set duplicates = \"first\" or \"last\", "
         + "or read a part of the file with range")
        |> Problem.atLine file (fst clashes[0])

let read (reading: Reading) (layout: Layout) : TimeSeries list =
    // A row's date and its place in several orders, and its values.
    Memory.requireFor layout.Table.File (int64 layout.Rows.Length * (64L + 8L * int64 layout.Table.Width))

    if layout.DateAxis.IsNone then
        Undated.check reading layout

    let stamps = stampsOf reading layout
    let isDated = not stamps[0].Period.IsUndated
    let others = Bookkeeping.otherColumns reading layout

    let named (test: string -> bool) =
        others |> List.tryFind (fun column -> isDated && test layout.Names[column])

    let fromColumn, untilColumn = named Headings.isValidFrom, named Headings.isValidUntil
    let from = fromColumn |> Option.map (validity reading layout false)
    let until = untilColumn |> Option.map (validity reading layout true)
    let free = others |> List.filter (fun column -> Some column <> fromColumn && Some column <> untilColumn)

    let moment (index: int) =
        (int64 stamps[index].Day * 512L + int64 (Frequency.perYear stamps[index].Period)) * 4_000_000L
        + (match from with
           | Some days -> int64 days[index]
           | None -> 0L)

    let grouping = SeriesKeys.find reading layout free moment

    for column in List.filter (PriceRows.holdsTimes layout.Table) grouping.Columns do
        reading.Warn(
            $"{layout.Table.File}: these data are intraday, and each time of day in {describe layout column} was taken for a series; "
            + "set intraday = 5 to aggregate prices to days from 5-minute returns"
        )

    let isSdmx = (named Headings.isSdmxValue).IsSome

    let columns =
        match free |> List.filter (fun column -> Headings.isValue layout.Names[column]) with
        | [ value ] when isSdmx -> [ value ]
        | _ -> List.except grouping.Columns free |> Bookkeeping.withoutMetadata reading layout stamps grouping
        |> ValueColumns.read reading layout

    requireDistinct layout columns
    let isOnly = columns.Length = 1

    let clashes = ResizeArray<int * string>()

    let nameOf (names: string[]) (key: string) (column: int) =
        match key, names[column] with
        | "", "" -> if isOnly then reading.Stem else $"{reading.Stem}_{column + 1}"
        | "", heading -> if isSdmx then reading.Stem else heading
        | _, heading when isOnly || Headings.isValue heading -> key
        | _, heading -> key + "_" + heading

    let seriesOf (key: string, suffix: string, rows: int[]) =
        let pick (all: 'T[]) =
            if rows.Length = all.Length then all else rows |> Array.map (fun index -> all[index])

        let period = stamps[rows[0]].Period

        let days =
            if period.IsDaily then
                rows |> Array.map (fun index -> stamps[index].Day) |> Fiscal.toMonthEnds reading layout.Table.File
            elif isDated || rows.Length = stamps.Length then
                rows |> Array.map (fun index -> stamps[index].Day)
            else
                Array.init rows.Length ((+) 1)

        let fallback = if period.IsDaily then Spacing.infer (Spacing.distinct days) else Some period
        let seriesFrom = toSeries reading

        [ for column, values in columns do
              let given =
                  { Name = nameOf layout.Names key column + suffix
                    File = layout.Table.File
                    Days = days
                    Values = pick values
                    Line = fun position -> lineOf layout rows[position]
                    Label = period
                    Fallback = fallback
                    Code = layout.Codes[column]
                    Clash = fun line cause -> clashes.Add(line, cause) }

              let found =
                  match Option.map pick from with
                  | Some starts when Array.exists ((<>) Vintages.stillValid) starts ->
                      Vintages.ofSpans reading given starts (Option.map pick until)
                  | _ -> seriesFrom given

              match found with
              | Some series ->
                  let keys = defaultArg (layout.FormerKeys.TryFind key) [ key ]

                  { series with
                      FormerNames =
                          [ for former in keys -> nameOf layout.FormerNames former column + suffix ]
                          |> List.distinct
                          |> List.filter ((<>) series.Name) }
              | None -> reading.Note $"{given.File}: left out {given.Name}: no values" ]

    let series = members grouping stamps |> List.collect seriesOf
    refuseClashes layout.Table clashes
    joinVintages reading series
