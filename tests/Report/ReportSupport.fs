module StarTime.Tests.Report.ReportSupport

open System
open System.IO
open StarTime
open StarTime.Tests

let private har =
    Array.init 20 (fun lag ->
        if lag = 0 then 1
        elif lag < 5 then 2
        elif lag < 15 then 3
        else 0)

let internal finding (model: string) (variable: string) : ModelFinding =
    let penalties = Array.init 10 (fun step -> 0.4 ** float step)

    { Model = model
      Variables =
        [ { Variable = variable
            Frequency = Frequency.Weekdays
            Levels = [ [ 5; 5; 5; 5 ]; [ 4 ] ]
            Coefficients = har |> Array.map (fun group -> if group = 0 then 0.0 else 0.4 / float (group * group))
            Groups = har
            LagWeights = [||]
            FusionWeights = [||]
            Span = 1
            Importance = 1.0 } ]
      Surface =
        Some
            { Lambda1 = penalties
              Lambda2 = penalties
              Values =
                Array.init 100 (fun cell ->
                    if cell > 96 then nan else float (pown (cell % 10 - 4) 2 + pown (cell / 10 - 6) 2))
              Selected = 64 } }

/// A track with everything that can be drawn. The first model is much the best, and selects lags.
let internal full (seed: int) (target: string) (models: string list) : Track =
    let track = Tracks.noisy seed target 80 (models |> List.mapi (fun index name -> name, 0.3 + float index))
    let groups = Array.concat [ for row in 0..79 -> if row % 9 = 0 then Array.map (min 1) har else har ]

    { track with
        Models =
            { track.Models.Head with
                Groups =
                    Some
                        { Blocks = [ { Variable = target; Lags = 20; IsTarget = true } ]
                          Dates = 80
                          Labels = groups } }
            :: track.Models.Tail
        Findings = [ finding models.Head target ] }

let thorough (models: string list) : Study =
    Tracks.study models (fun plain ->
        { plain with
            Losses = [ Loss.Squared; Loss.Absolute ]
            Mcs = Some { Mcs.table.Default with Resamples = 200 }
            Periods = [ "crisis", { First = DateOnly(2008, 1, 1); Last = DateOnly(2009, 12, 31) } ]
            Interval = Some 0.9
            Grouping = [ 1; 5; 20 ] })

let read (scratch: Scratch) (name: string) = File.ReadAllText(scratch.Path name)

/// Every file under a folder, by its relative path.
let contents (folder: string) =
    Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
    |> Array.map (fun path -> Path.GetRelativePath(folder, path).Replace('\\', '/'), File.ReadAllText path)
    |> Map.ofArray
