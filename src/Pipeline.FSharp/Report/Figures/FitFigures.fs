module internal StarTime.FitFigures

open System
open OxyPlot
open OxyPlot.Axes

let private mostBars: int = 400
let private mostVariables: int = 40

/// A colour for each group. Where no lags are fused, colours would say nothing, so there is one.
let private colourOfLag (fit: VariableFinding) : int -> OxyColor =
    let kept = fit.Groups |> Array.filter (fun group -> group > 0)
    let isFused = (Array.distinct kept).Length < kept.Length
    fun lag -> Plot.colour (if isFused then max 0 (fit.Groups[lag] - 1) else 0)

let private bars (heights: float[]) (colour: int -> OxyColor) : Series.RectangleBarSeries =
    let half = 0.42 * max 1.0 (float heights.Length / float mostBars)

    Plot.boxes
        [ for lag in Plot.spread mostBars heights.Length do
              if heights[lag] <> 0.0 then
                  (float lag + 1.0 - half, 0.0), (float lag + 1.0 + half, heights[lag]), colour lag ]

/// One panel for each model, on one scale.
let private coefficients (name: string) (variable: string) (fits: (string * VariableFinding) list) : Figure =
    let plot = Plot.create $"Coefficients of {variable} by lag"
    let all = fits |> List.map (fun (_, fit) -> fit.Coefficients) |> Array.concat |> Array.filter Double.IsFinite
    let low, high = Array.fold min 0.0 all, Array.fold max 0.0 all
    let margin = if high > low then 0.05 * (high - low) else 1.0
    let lags = fits |> List.map (fun (_, fit) -> fit.Coefficients.Length) |> List.max
    Plot.addAxis plot AxisPosition.Bottom "Lag" (Ruler.lags lags)

    for panel, (model, fit) in List.indexed fits do
        let axis = Ruler.values ()
        axis.Key <- string panel
        axis.StartPosition <- 1.0 - float (panel + 1) / float fits.Length
        axis.EndPosition <- axis.StartPosition + 0.82 / float fits.Length
        axis.Minimum <- low - margin
        axis.Maximum <- high + margin
        axis.IntervalLength <- 26.0
        Plot.addAxis plot AxisPosition.Left "" axis
        let series = bars fit.Coefficients (colourOfLag fit)
        series.YAxisKey <- axis.Key
        plot.Series.Add series
        plot.Annotations.Add(Plot.note model (float lags + 0.5, high + margin) axis.Key)

    Plot.figure
        name
        $"Coefficients of {variable} on the data's own scale. Where a model fuses lags, each group has its colour."
        (90 + 96 * fits.Length)
        plot

let private weights (name: string) (model: string) (fit: VariableFinding) : Figure =
    let plot = Plot.create $"{model}: how sure the grouping of {fit.Variable} is"
    Plot.addAxis plot AxisPosition.Bottom "Lag" (Ruler.lags fit.LagWeights.Length)
    Plot.addAxis plot AxisPosition.Left "Share of weight" (Ruler.shares ())
    let kept = bars fit.LagWeights (fun _ -> Plot.colour 5)
    kept.Title <- "lag is kept"
    kept.FillColor <- Plot.colour 5
    plot.Series.Add kept

    [ for lag in Plot.spread mostBars fit.FusionWeights.Length -> float lag + 1.5, fit.FusionWeights[lag] ]
    |> Plot.line "neighbours are fused" (Plot.colour 1)
    |> Plot.marked
    |> plot.Series.Add

    Plot.figure
        name
        $"The share of {model}'s weight on structures that keep each lag, and that fuse it with the next."
        300
        plot

let private isKept (fit: VariableFinding) : bool =
    fit.Coefficients |> Array.exists (fun value -> value <> 0.0)

/// A benchmark that uses one lag of many, or none, shows nothing and would only stretch the scale.
let private isTelling (finding: ModelFinding) (fit: VariableFinding) : bool =
    let kept = fit.Coefficients |> Array.filter (fun value -> value <> 0.0)
    finding.Surface.IsSome || fit.LagWeights.Length > 0 || kept.Length >= min 2 fit.Coefficients.Length

/// Figures of the variables, for every model, and of the structures that the `detailed` models found.
let private draw
    (prefix: string)
    (limit: int)
    (findings: ModelFinding list)
    (detailed: ModelFinding list)
    : Figure list =
    let anyTelling = findings |> List.exists (fun finding -> List.exists (isTelling finding) finding.Variables)

    let byVariable =
        [ for finding in findings do
              for fit in finding.Variables do
                  if fit.Coefficients.Length > 0 && (isTelling finding fit || not anyTelling) then
                      finding.Model, fit ]
        |> List.groupBy (fun (_, fit) -> fit.Variable)
        |> List.indexed

    let isDetailed (model: string) =
        detailed |> List.exists (fun finding -> finding.Model = model)

    let ordinal (model: string) =
        findings |> List.findIndex (fun finding -> finding.Model = model)

    let ofModel (model: string) = $"{ordinal model + 1}-{Plot.slug model}"

    // A variable that no model keeps is drawn only when there is nothing else to show.
    let shown =
        match byVariable |> List.filter (fun (_, (_, fits)) -> List.exists (snd >> isKept) fits) with
        | [] -> List.truncate 1 byVariable
        | kept ->
            kept
            |> List.sortBy (fun (_, (_, fits)) ->
                let importance (own: (string * VariableFinding) list) = -(List.sumBy (snd >> _.Importance) own)
                importance (List.filter (fst >> isDetailed) fits), importance fits)
            |> List.truncate limit

    [ for index, (variable, fits) in shown do
          let ofVariable = $"{index + 1}-{Plot.slug variable}"
          coefficients $"{prefix}coefficients-{ofVariable}" variable (List.truncate 10 fits)

          for model, fit in List.filter (fst >> isDetailed) fits do
              if fit.LagWeights.Length > 0 then
                  weights $"{prefix}weights-{ofModel model}-{ofVariable}" model fit
              elif not fit.Levels.IsEmpty && fit.Groups.Length > 0 then
                  TreeFigure.draw $"{prefix}tree-{ofModel model}-{ofVariable}" model fit
      for finding in detailed do
          for surface in Option.toList finding.Surface do
              if Array.exists Double.IsFinite surface.Values && surface.Values.Length > 1 then
                  CriterionFigure.draw $"{prefix}criterion-{ofModel finding.Model}" finding.Model surface ]

let brief (prefix: string) (variables: int) (findings: ModelFinding list) : Figure list =
    let isAverage (finding: ModelFinding) =
        finding.Variables |> List.exists (fun fit -> fit.LagWeights.Length > 0)

    let hasGroups (finding: ModelFinding) =
        finding.Variables |> List.exists (fun fit -> fit.Groups.Length > 0)

    let averages, others = findings |> List.sortBy _.Surface.IsNone |> List.partition isAverage
    draw prefix variables findings (List.truncate 1 (List.filter hasGroups others) @ List.truncate 1 averages)

let write (folder: string) (findings: ModelFinding list) : string list =
    use output = new ResultFolder(folder)

    [ for figure in draw "" mostVariables findings findings do
          output.Write(figure.Name + ".svg", figure.Svg)
          IO.Path.Combine(folder, figure.Name + ".svg") ]
