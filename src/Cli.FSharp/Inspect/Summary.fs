/// What `inspect` shows of a dataset.
module internal StarTime.Cli.Summary

open System
open System.Globalization
open System.IO
open StarTime
open StarTime.Ingest

/// A series' gaps in words, such as "2020-03, 2020-07 to 2020-09".
let gaps (series: TimeSeries) : string list =
    [ for first, last in Spacing.gaps series.Frequency series.Days do
          let one, other = Day.label series.Frequency first, Day.label series.Frequency last
          if first >= last then one else $"{one} to {other}" ]

let private vintageDays (series: TimeSeries) : Day[] = series.Releases |> Array.map _.From |> Spacing.distinct

let private row (series: TimeSeries) : string list =
    [ series.Name
      Frequency.name series.Frequency
      Day.text series.Frequency series.Days[0]
      Day.text series.Frequency (Array.last series.Days)
      string series.Days.Length
      string (gaps series).Length
      string (vintageDays series).Length
      series.Code |> Option.fold (fun _ code -> fst Transform.names[code - 1]) "" ]

/// A line for each series, and then its gaps and the span of its vintages.
let describe (output: TextWriter) (read: Dataset) : unit =
    let shown (series: TimeSeries) = { series with Name = Terminal.printable series.Name }
    let dataset = { read with Series = List.map shown read.Series }
    let hasCodes = dataset.Series |> List.exists _.Code.IsSome

    let heading =
        [ "series"
          "frequency"
          "first"
          "last"
          "values"
          "gaps"
          "vintages"
          (if hasCodes then "transform" else "") ]

    let rows = heading :: List.map row dataset.Series
    let widths = rows |> List.transpose |> List.map (List.map String.length >> List.max)

    for cells in rows do
        let pad (column: int) (cell: string) (width: int) =
            if column >= 4 && column <= 6 then cell.PadLeft width else cell.PadRight width

        output.Write(String.Join("  ", List.mapi2 pad cells widths).TrimEnd() + "\n")

    let details =
        [ for series in dataset.Series do
              match gaps series with
              | [] -> ()
              | found -> $"{series.Name} has no values for {Wording.some found}\n"

              match vintageDays series with
              | [||] -> ()
              | [| only |] -> $"{series.Name} is the vintage of {Day.iso only}\n"
              | days -> $"{series.Name} has vintages from {Day.iso days[0]} to {Day.iso (Array.last days)}\n" ]

    if not details.IsEmpty then
        output.Write("\n" + String.Concat details)

let private field (name: string) : string =
    if name.IndexOfAny [| ','; '"'; '\n' |] >= 0 then
        "\"" + name.Replace("\"", "\"\"") + "\""
    else
        name

let private number (value: float) : string = value.ToString("R", CultureInfo.InvariantCulture)

/// The latest values as `series,date,value`.
let writeValues (output: TextWriter) (dataset: Dataset) : unit =
    output.Write "series,date,value\n"

    for series in dataset.Series do
        let name = field series.Name

        for index in 0 .. series.Days.Length - 1 do
            output.Write(
                name + "," + Day.text series.Frequency series.Days[index] + "," + number series.Values[index] + "\n"
            )

/// Every published figure with its days of validity: a long table of vintages that can be read again.
let writeReleases (output: TextWriter) (dataset: Dataset) : unit =
    output.Write "series,date,value,realtime_start,realtime_end\n"

    for series in dataset.Series do
        for release in series.Releases do
            let until = if release.Until = Vintages.stillValid then "9999-12-31" else Day.iso release.Until
            let cells = [ field series.Name; Day.iso release.Day; number release.Value; Day.iso release.From; until ]
            output.Write(String.Join(',', cells) + "\n")
