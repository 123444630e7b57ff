module StarTime.Tests.SnapshotNameTests

open System.IO
open Expecto
open StarTime
open StarTime.Tests.IngestSupport

/// Two files, the second of which revises the first.
let private snapshots (settings: string list) (heading: string) (one: string) (next: string) =
    use scratch = new Scratch()
    let folder = Directory.CreateDirectory(scratch.Path "folder").FullName

    for date, value in [ one, 2; next, 3 ] do
        File.WriteAllText(Path.Combine(folder, $"jobs_{date}.csv"), lines $"year,{heading} / 2018,1 / 2019,{value}")

    readPath settings folder

let private vintages (dataset: Dataset) =
    (List.exactlyOne dataset.Series).Releases
    |> Seq.map (_.From >> Day.iso)
    |> Seq.distinct
    |> String.concat " "

[<Tests>]
let tests =
    testList
        "ingest.dates in the names of snapshots"
        [ for one, next, expected in
              [ "2020Q3", "2020Q4", "2020-09-30 2020-12-31"
                "Q4-2020", "Q1-2021", "2020-12-31 2021-03-31"
                "Jul2020", "Aug2020", "2020-07-31 2020-08-31"
                "2020_July", "2020_August", "2020-07-31 2020-08-31"
                "1_Jul2020", "1_Aug2020", "2020-07-31 2020-08-31"
                "15Jul2020", "3Aug2020", "2020-07-15 2020-08-03"
                "15-07-2020", "03-08-2020", "2020-07-15 2020-08-03"
                "15.07.2020", "03.08.2020", "2020-07-15 2020-08-03"
                "07-15-2020", "08-03-2020", "2020-07-15 2020-08-03" ] do
              test $"{one} and {next}" {
                  let dataset = snapshots [] "jobs" one next
                  Expect.equal (names dataset, vintages dataset, dataset.Warnings) ([ "jobs" ], expected, []) "vintages"
              }

          test "date_format says whether the day or the month comes first" {
              let under settings = snapshots settings "jobs" "07-03-2020" "08-04-2020"
              expectWarning [ "2020-03-07"; "date_format" ] (under [])
              let settled = under [ "date_format=mdy" ]
              Expect.equal (vintages settled, settled.Warnings) ("2020-07-03 2020-08-04", []) "vintages"
          }

          test "files that hold only their own quarters are not vintages" {
              let quarter (one: string) (next: string) = textFile $"date,value / 2020-{one}-01,1 / 2020-{next}-01,2"
              let dataset = readFolder [ "a_2020Q1.csv", quarter "01" "02"; "a_2020Q2.csv", quarter "04" "05" ]
              Expect.equal (names dataset) [ "a_2020Q1"; "a_2020Q2" ] "names"
          }

          for heading in [ "jobs"; "" ] do
              test $"a series headed '{heading}' keeps the names of its files" {
                  let series = List.exactlyOne (snapshots [] heading "2020Q3" "2020Q4").Series
                  Expect.equal series.Name "jobs" "name"
                  Expect.containsAll series.FormerNames [ "jobs_2020Q3"; "jobs_2020Q4" ] "former names"
              } ]
