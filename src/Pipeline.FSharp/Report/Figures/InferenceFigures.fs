/// A variable's effects with their bands: by lag, or over several horizons as an impulse response.
module internal StarTime.InferenceFigures

open System
open OxyPlot.Axes

let private draw
    (title: string)
    (across: string, axis: Axis)
    (level: float)
    (points: (int * Core.LagEffect) list)
    : string =
    let plot, colour = Plot.create title, Plot.colour 0
    Plot.addAxis plot AxisPosition.Bottom across axis
    Plot.addAxis plot AxisPosition.Left "Effect" (Ruler.values ())
    plot.Series.Add(Plot.line "" Plot.grey [ axis.Minimum, 0.0; axis.Maximum, 0.0 ])

    // A band needs a width, which one point lacks.
    let sides = if points.Length = 1 then [ -0.2; 0.2 ] else [ 0.0 ]

    [ for place, effect in points do
          for side in sides -> float place + side, effect.Lower, effect.Upper ]
    |> Plot.band (Phrases.level level + " interval") colour
    |> plot.Series.Add

    [ for place, effect in points -> float place, effect.Estimate ]
    |> Plot.line "estimate" colour
    |> Plot.marked
    |> plot.Series.Add

    Plot.svg "effects" 320 plot

let private leaves (found: Core.VariableInference) : Core.LagEffect list =
    [ for node in InferenceWords.nodes found do
          if node.EqualLags.IsNone then
              node.Effect ]

let private byLag (about: string) (level: float) (found: Core.VariableInference) : string =
    let effects, count = leaves found, found.Effects[0].Last
    let across = if effects.Length = count then "Lag" else "First lag of each sum"
    draw $"Effect of {about}" (across, Ruler.lags count) level [ for effect in effects -> effect.First, effect ]

/// Local projections: each horizon has its own regression, in which the newest lag's coefficient is the response.
let private response (about: string) (level: float) (byHorizon: (int * Core.VariableInference) list) : string =
    let points = [ for horizon, found in List.sortBy fst byHorizon -> horizon, (leaves found).Head ]
    let axis = Ruler.values ()
    axis.MajorGridlineStyle <- OxyPlot.LineStyle.None
    axis.MinimumMajorStep <- 1.0
    axis.Minimum <- float (fst points.Head) - 0.4
    axis.Maximum <- float (fst (List.last points)) + 0.4
    draw $"Response of {about}" ("Horizon", axis) level points

/// Saves a figure for each target and variable, and returns their paths.
let write (folder: string) (inferences: Inferences) : string list =
    use output = new ResultFolder(folder)
    let level = inferences.Request.Level

    let series =
        [ for result in inferences.Results do
              for block, found in result.Variables ->
                  (Inferring.subject result, InferenceWords.name result block, found.Variable), (result.Horizon, found) ]
        |> List.groupBy fst

    [ for index, ((target, variable, _), found) in List.indexed series do
          let kind, svg =
              match List.map snd found with
              | [ _, only ] -> "effects", byLag $"{variable} on {target}" level only
              | several -> "response", response $"{target} to {variable}" level several

          let name = $"{kind}-{index + 1}-{Plot.slug target}-{Plot.slug variable}.svg"
          output.Write(name, svg)
          IO.Path.Combine(folder, name) ]
