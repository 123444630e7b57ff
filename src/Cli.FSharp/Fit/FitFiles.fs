/// What `fit` found, as figures.
module internal StarTime.Cli.FitFiles

open System.IO
open StarTime

/// Saves the figures, in a folder for each target if there are several, and returns their paths.
let figures (folder: string) (targets: TargetFit list) : string list =
    [ for index, target in List.indexed targets do
          let own = Plot.slug $"{index + 1}-{target.Design.Target.Name}"

          yield!
              FitFigures.write
                  (if targets.Length = 1 then folder else Path.Combine(folder, own))
                  (List.map snd (Fitting.findings target)) ]
