module StarTime.Tests.DialectTests

open System
open System.Globalization
open System.IO
open System.Text
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest
open StarTime.Tests.IngestSupport

let private encodings =
    [ UTF8Encoding false :> Encoding
      UTF8Encoding true
      UnicodeEncoding(false, true)
      UnicodeEncoding(true, true)
      UnicodeEncoding(false, false)
      UTF32Encoding(false, true)
      CodePagesEncodingProvider.Instance.GetEncoding 1252 ]

/// Random series, and the bytes of a file that holds them in a random dialect.
let private written (seed: int) =
    let random = Random seed
    let pick (choices: 'T list) = choices[random.Next choices.Length]

    let frequency =
        pick
            [ Frequency.Daily
              Frequency.Weekdays
              Frequency.Weekly
              Frequency.Monthly
              Frequency.Quarterly
              Frequency.Annual ]

    let start = Spacing.dayOf frequency (day "1950-01-01" + random.Next 15000)

    let days =
        Seq.initInfinite ((+) start)
        |> Seq.filter (fun d -> Spacing.dayOf frequency d = d && not (frequency.IsWeekdays && Day.isWeekend d))
        |> Seq.filter (fun d -> not frequency.IsWeekly || (d - start) % 7 = 0)
        |> Seq.take (random.Next(35, 45))
        |> List.ofSeq

    let names = List.take (random.Next(1, 4)) [ "Größe"; "b, \"c\"; d"; "CPI" ]

    let value () =
        Math.Round((random.NextDouble() - 0.5) * pick [ 1.0; 1e3; 1e7 ], 2)

    let columns =
        [ for name in names ->
              name, [ for index, d in List.indexed days -> d, (if index % 9 = 5 then nan else value ()) ] ]

    let delimiter, mark = pick [ ","; ";"; "\t"; "|" ], pick [ "."; "," ]

    let style =
        NumberFormatInfo(
            NumberDecimalSeparator = mark,
            NumberGroupSeparator = pick [ ""; " "; "'"; (if mark = "." then "," else ".") ]
        )

    let dateFormat =
        pick
            [ "yyyy-MM-dd"
              "yyyyMMdd"
              "M/d/yyyy"
              "dd.MM.yyyy"
              "dd/MM/yyyy"
              "d MMM yyyy"
              "MMMM d, yyyy"
              "yyyy-MM-dd'T23:00:00-05:00'" ]

    let missing, padding, quotesAll = pick [ ""; "."; "NA"; "#N/A"; "n/a" ], pick [ ""; " " ], pick [ true; false ]
    let number (v: float) = if Double.IsNaN v then missing else v.ToString("N2", style)

    let date d =
        (Day.toDate d).ToDateTime(TimeOnly.MinValue).ToString(dateFormat, CultureInfo.InvariantCulture)

    let row (cells: string list) =
        let quoted (cell: string) =
            if quotesAll || cell.Contains delimiter || cell.Contains '"' then
                "\"" + cell.Replace("\"", "\"\"") + "\""
            else
                cell

        cells |> List.map (fun cell -> padding + quoted cell + padding) |> String.concat delimiter

    let heading = pick [ "date"; "DATE"; "Datum" ]

    let header, rows =
        if pick [ true; false ] then
            heading :: names,
            days
            |> List.mapi (fun index d -> date d :: [ for _, cells in columns -> number (snd cells[index]) ])
        else
            [ "Series"; heading; "Value" ],
            [ for index, d in List.indexed days do
                  for name, cells in columns -> [ name; date d; number (snd cells[index]) ] ]

    let text =
        pick [ []; [ "Our figures, as of May 2020"; "" ] ]
        @ [ row header ]
        @ List.collect
            (fun cells -> if random.Next 20 = 0 then [ ""; row cells ] else [ row cells ])
            (pick [ id; List.rev ] rows)
        @ pick [ []; [ "" ]; [ ""; "Source: us; see the notes, page 3." ] ]
        |> String.concat (pick [ "\n"; "\r\n"; "\r" ])

    let encoding = pick encodings
    let expected = [ for name, cells in columns -> name, frequency, List.filter (snd >> Double.IsNaN >> not) cells ]
    expected, text, Array.append (encoding.GetPreamble()) (encoding.GetBytes text)

let private damaged (random: Random) (bytes: byte[]) =
    let harm (current: byte[]) _ =
        let at, other = random.Next current.Length, random.Next current.Length

        match random.Next 5 with
        | 0 -> current[..at]
        | 1 -> Array.append current[..at] current[other..]
        | 2 -> Array.updateAt at ("\",;\n\t 09-./"B[random.Next 11]) current
        | _ -> Array.updateAt at (byte (random.Next 256)) current

    List.fold harm bytes [ 0 .. random.Next 4 ]

/// Reading either refuses, or gives series that keep the promises of their type.
let private readsOrRefuses (name: string) (bytes: byte[]) =
    match Problem.catch (fun () -> readBytes [] name bytes) with
    | Error problem -> Expect.isSome problem.File "the refusal names the file"
    | Ok dataset ->
        Summary.describe TextWriter.Null dataset

        for series in dataset.Series do
            Expect.equal series.Days (Spacing.distinct series.Days) "days rise"
            Expect.equal series.Values.Length series.Days.Length "a value for each day"
            Expect.all series.Values Double.IsFinite "values are finite"

let private runs = 300

[<Tests>]
let dialects =
    testList
        "dialects"
        [ law "what is written in any dialect reads back the same" runs (fun (FsCheck.DoNotSize(seed: int)) ->
              let expected, text, bytes = written seed

              let found =
                  [ for one in (readBytes [] "data.csv" bytes).Series ->
                        one.Name, one.Frequency, List.ofSeq (Seq.zip one.Days one.Values) ]

              Expect.equal (List.sort found) (List.sort expected) text)

          law "damaged text is read or refused, and never crashes" runs (fun (FsCheck.DoNotSize(seed: int)) ->
              let _, _, bytes = written seed
              readsOrRefuses "data.csv" (damaged (Random seed) bytes))

          law "any table of telling cells is read or refused" runs (fun (FsCheck.DoNotSize(seed: int)) ->
              let random = Random seed

              let cells =
                  "date series value year month realtime_start realtime_end OBS_VALUE Transform: Price Ticker t ACTION D Code Q1 A_20200101 A65Q4  . 0 1 2.5 2019 2020 2020Q1 2019-20 FY20 Jan Q2 <1 2.5M 2020-04-30 2020-01-01 2020-02-01 0001-01-01 9999-12-31 1/2/03"
                      .Split
                      ' '

              let kinds = Array.init (random.Next(1, 6)) (fun _ -> random.Next(18, cells.Length - 2))

              let row index =
                  kinds
                  |> Array.map (fun kind ->
                      cells[if index = 0 || random.Next 8 = 0 then random.Next cells.Length else kind + random.Next 3])

              let text = List.init (random.Next(1, 8)) (row >> String.concat ",") |> String.concat "\n"
              readsOrRefuses "data.csv" (Encoding.UTF8.GetBytes text))

          let files =
              [ "workspace.RData", (Unpacking.decompress "" (File.ReadAllBytes(sample "workspace.RData"))).Value
                "frame-xz.rds", File.ReadAllBytes(sample "frame-xz.rds")
                "frame-bzip2.rds", File.ReadAllBytes(sample "frame-bzip2.rds")
                "plain.parquet", File.ReadAllBytes(sample "plain.parquet")
                "times.rds", (Unpacking.decompress "" (File.ReadAllBytes(sample "times.rds"))).Value
                for name in
                    "frame-zstd.rds dates.dta panel-114.dta panel-118.dta panel-119.dta berlin.feather duck_dec.parquet"
                        .Split
                        ' ' do
                    name, File.ReadAllBytes(sample name)
                "book.xlsx", workbook [ "data", "date,A / @43831,1 / @43862,2 / @43891,=" ]
                "stacked.csv",
                textFile
                    "One / ,A,B / 2019,1,<1 / 2020,2.5K,3 / 2021,-,1 /  / Two / ,A,B / 2019,1,2 / 2020,3,4 / 2021,5,6"
                "across.csv",
                textFile "Line,,2019,,,,2020, / ,,Q1,Q2,Q3,Q4,Q1,Q2 / 1,A 1,1,2,3,4,5,6 / 2,A 1,1,2,3,4,5,7 / 1,Note"
                "headings.csv", textFile "Code,,AB123,CD456 / ,,Real,Total / ,,x,x / 2019,Jan,1,2 / ,Feb,3,4 / ,Mar,5,6"
                "sdmx.csv",
                textFile
                    "ACTION,GEO,TIME_PERIOD,OBS_VALUE / I,DE,2020-01-01/P3M,1 / I,DE,2020-04-01/P3M,2 / D,DE,2020-04-01/P3M,"
                "reply.json",
                "{\"observations\":[{\"date\":\"2020-01-01\",\"value\":\"1\"},{\"date\":\"2020-02-01\",\"value\":2}]}"B ]

          for name, bytes in files do
              law $"a damaged {name} is read or refused" (runs / 3) (fun (FsCheck.DoNotSize(seed: int)) ->
                  readsOrRefuses name (damaged (Random seed) bytes))

          test "a legacy code page is announced, and a key names another" {
              let bytes = (Decoding.named "" "windows-1251").GetBytes "year,ВВП\n2020,1\n"
              expectNote "set encoding" (readBytes [] "data.csv" bytes)
              Expect.equal (readBytes [ "encoding=cp1251" ] "data.csv" bytes).Series.Head.Name "ВВП" "name"
          } ]
