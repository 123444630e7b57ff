module StarTime.Tests.RealFileTests

open System.IO
open System.Text
open ExcelDataReader
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Tests.IngestSupport

/// A file's cells, cut out by the plainest means.
let private grid (path: string) =
    match Path.GetExtension path with
    | ".csv" -> File.ReadAllLines path |> Array.map _.Split(',')
    | ".json" -> File.ReadAllText(path).Split('{')[1..] |> Array.map _.Split('"')
    | _ ->
        Encoding.RegisterProvider CodePagesEncodingProvider.Instance
        use book = ExcelReaderFactory.CreateReader(File.OpenRead path)

        [| while book.Read() do
               Array.init book.FieldCount (book.GetValue >> string) |]

/// For each file: a series, its frequency and column (from the end if negative), the date and line of its first and
/// last value, and a period that has none.
let private cases =
    [ "fred_GDPC1.csv", "GDPC1", "quarterly", 2, ("1947-01-01", 2), ("2025-04-01", 315), "2025-07-01"
      "fred_ICSA.csv", "ICSA", "weekly", 2, ("1967-01-07", 2), ("2024-04-13", 2990), "2024-04-20"
      "fred_INDPRO.csv", "INDPRO", "monthly", 2, ("1990-01-01", 2), ("2026-03-01", 436), "2026-04-01"
      "fred_NFCI.csv", "NFCI", "weekly", 2, ("1971-01-08", 2), ("2025-07-25", 2848), "2025-08-01"
      "fred_PAYEMS.csv", "PAYEMS", "monthly", 2, ("1939-01-01", 2), ("2025-07-01", 1040), "2025-08-01"
      "fred_VIXCLS.csv", "VIXCLS", "weekdays", 2, ("1990-01-02", 2), ("2025-08-04", 9286), "1990-02-19"
      "fred_old_VIXCLS.csv", "VIXCLS", "weekdays", 2, ("2013-09-23", 2), ("2018-09-20", 1305), "2013-11-28"
      "fredmd_2019-02.csv", "RPI", "monthly", 2, ("1959-01-01", 3), ("2018-11-01", 721), "2018-12-01"
      "fredqd_to_2024Q4.csv", "OUTMS", "quarterly", 22, ("1987-01-01", 116), ("2024-07-01", 266), "2024-10-01"
      "epu_All_Daily_Policy_Data.csv",
      "daily_policy_index",
      "daily",
      4,
      ("1985-01-01", 2),
      ("2020-03-28", 12872),
      "2020-03-29"
      "eurostat_sdmx_namq_10_gdp_d1.csv",
      "eurostat_sdmx_namq_10_gdp_d1",
      "quarterly",
      -6,
      ("1995-01-01", 2),
      ("2025-10-01", 125),
      "2026-01-01"
      "yfinance_3row_GSPC.csv", "Close", "weekdays", 3, ("2016-01-04", 4), ("2025-12-01", 2496), "2016-01-18"
      "alfred_long_GNPCA.csv", "GNPCA", "annual", 2, ("1929-01-01", 2), ("2024-01-01", 97), "2025-01-01"
      "alfred_wide_PAYEMS_CHG.csv", "PAYEMS_CHG", "monthly", 2, ("1939-02-01", 2), ("2021-12-01", 996), "2022-01-01"
      "vintages_midasml_gdp_4monthly.csv",
      "RGDP",
      "quarterly",
      3,
      ("1980-04-01", 10),
      ("2020-10-01", 1524),
      "2021-01-01"
      "fred_api_GDP_all_vintages.json",
      "fred_api_GDP_all_vintages",
      "quarterly",
      16,
      ("1947-01-01", 26),
      ("2024-07-01", 3202),
      "1946-01-01"
      "philly_ROUTPUTQvQd.xlsx", "ROUTPUT", "quarterly", -1, ("1947-01-01", 2), ("2023-10-01", 309), "2024-01-01" ]

[<Tests>]
let realFiles =
    testList
        "real files"
        [ for file, name, frequency, column, first, last, absent in cases do
              referenceTest $"{file} loads to the values in its cells" (fun reference ->
                  let path = reference ("data/formats/" + file)
                  let series = (readPath [] path).Series |> List.find (fun one -> one.Name = name)
                  let cells = grid path

                  let written (date: string, line: int) =
                      let row = cells[line - 1]
                      day date, float row[if column > 0 then column - 1 else row.Length + column]

                  Expect.equal (Frequency.name series.Frequency) frequency "frequency"
                  Expect.equal (series.Days[0], series.Values[0]) (written first) "first"
                  Expect.equal (Array.last series.Days, Array.last series.Values) (written last) "last"
                  Expect.isFalse (Array.contains (day absent) series.Days) "a missing period")

          referenceTest "the paper's RData holds the same series as its four CSV files" (fun reference ->
              let seriesIn (file: string) =
                  [ for one in (readPath [] (reference ("data/paper/" + file))).Series -> { one with File = "" } ]

              let expected = List.collect seriesIn [ "daily.csv"; "weekly.csv"; "monthly.csv"; "quarterly.csv" ]
              Expect.equal expected.Length 30 "series"
              Expect.isTrue (seriesIn "aligned_macro_data.RData" = expected) "equal, bit for bit") ]
