/// The series that a model is handed at an origin, which a kind that uses no lag window fits to.
module StarTime.Tests.OriginViewTests

open System
open Expecto
open StarTime
open StarTime.Tests.Studies

let private archive () =
    [ dated "y" Frequency.Quarterly "2000-01-01" (noise 1 40)
      dated "x" Frequency.Monthly "2000-01-01" (noise 20 120) ]
    |> archiveOf "target = { series = 'y', delay = 30 }\npredictor = { series = 'x', delay = 5 }\nbacktest.window = 20"

let private last (series: Regular) = Day.iso (Array.last series.Days)

/// The latest date by each way into a view.
let private edges (known: Known) =
    let inputs = [ known.Panel.Targets[0]; (Panel.inputsOf known.Panel.Predictors.Head).Head ]

    [ List.map last (Known.all known)
      List.map (known.Series >> last) inputs
      List.map last (Known.all (known.Earlier Int32.MaxValue)) ]

[<Tests>]
let tests =
    testList
        "a view leads to nothing after its day"
        [ test "as of a day" {
              Expect.allEqual
                  (edges (Archive.asOf (archive ()) (day "2008-07-20")))
                  [ "2008-01-01"; "2008-06-01" ]
                  "the latest quarter and month"
          }

          test "at the origin of a backtest over horizons, which is cut from the whole history" {
              let whole = Archive.latest (archive ())
              let designs = Designs.create whole (Timing.AtHorizon(1, 0))
              let windows = LagWindows(designs, [| 0 |], ModelSet.windowRule whole.Panel.Study None 0)

              // Quarter 34 is 2008Q3. Only the study's own variables are taken to be out as their periods end.
              let origin = Origins.create windows Threading.CancellationToken.None 0 34 (day "2008-06-30")
              let published = [ "2008-01-01"; "2008-05-01" ]
              Expect.equal (edges origin.Known.Value) [ [ "2008-04-01"; "2008-06-01" ]; published; published ] "edges"
          } ]
