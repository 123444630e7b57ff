/// Figures of a Monte Carlo study.
module internal StarTime.SimulationFigures

open System
open OxyPlot.Axes

let private mostFigures: int = 36

/// MSE, ARI and F1 side by side, a bar for each model.
let private bars (index: int) ((design: string, size: int), rows: SimulationRow list) : Figure =
    let plot = Plot.create $"{design}, n = {size}"
    Plot.addAxis plot AxisPosition.Left "" (Ruler.rows [ for row in rows -> Plot.label row.Model ])
    let errors = rows |> List.map (_.Mse >> fst) |> List.filter Double.IsFinite |> List.sort
    // One hopeless model would otherwise flatten all the others.
    let ceiling =
        if errors.IsEmpty then
            0.0
        else
            min (1.1 * List.last errors) (4.0 * errors[errors.Length / 2])

    let panels: (string * (SimulationRow -> float * float) * float * float * float) list =
        [ "MSE", _.Mse, 0.0, 0.42, (if ceiling > 0.0 then ceiling else 1.0)
          "ARI", _.Ari, 0.5, 0.71, 1.0
          "F1", _.F1, 0.79, 1.0, 1.0 ]

    for title, measure, left, right, largest in panels do
        let axis = Ruler.values ()
        axis.Key <- title
        axis.StartPosition <- left
        axis.EndPosition <- right
        axis.Minimum <- 0.0
        axis.Maximum <- largest
        axis.MajorStep <- if title = "MSE" then Ruler.roundStep (largest / 3.0) else 0.5
        Plot.addAxis plot AxisPosition.Bottom title axis
        let placed = rows |> List.mapi (fun place row -> place, float place, measure row)

        let boxes =
            Plot.boxes [ for place, y, (mean, _) in placed -> (0.0, y - 0.36), (mean, y + 0.36), Plot.colour place ]

        let whiskers =
            Plot.line
                ""
                Plot.ink
                [ for _, y, (mean, error) in placed do
                      yield! [ mean - 2.0 * error, y; mean + 2.0 * error, y; nan, nan ] ]

        boxes.XAxisKey <- title
        whiskers.XAxisKey <- title
        plot.Series.Add boxes
        plot.Series.Add whiskers

    let cut =
        if errors |> List.exists (fun error -> error > ceiling) then
            " The MSE axis is cut short; the table has every value."
        else
            ""

    Plot.figure
        $"bars-{index + 1}-{Plot.slug design}-n{size}"
        ($"Means over {rows.Head.Replications} replications, with two standard errors either way. "
         + $"Lower is better for MSE, higher for ARI and F1.{cut}")
        (100 + 26 * rows.Length)
        plot

let private decline
    (name: string)
    (title: string)
    (measure: SimulationRow -> float * float)
    (rows: SimulationRow list)
    : Figure =
    let plot = Plot.create $"{rows.Head.Model}: {title} against sample size"
    let sizes = rows |> List.map _.Size |> List.distinct |> List.sort |> List.toArray
    let labels = [ for place in Plot.spread 8 sizes.Length -> log (float sizes[place]), string sizes[place] ]

    let axis =
        LabelledAxis(labels, MajorGridlineStyle = OxyPlot.LineStyle.Solid, MinimumPadding = 0.04, MaximumPadding = 0.04)

    Plot.addAxis plot AxisPosition.Bottom "n" axis
    let positive = rows |> List.filter (fun row -> fst (measure row) > 0.0)
    Plot.addAxis plot AxisPosition.Left (Phrases.capital title) (Ruler.logarithms (List.map (measure >> fst) positive))

    for index, (design, own) in positive |> List.groupBy _.Dgp |> List.indexed do
        [ for row in List.sortBy _.Size own -> log (float row.Size), log10 (fst (measure row)) ]
        |> Plot.line design (Plot.colour index)
        |> Plot.marked
        |> plot.Series.Add

    Plot.figure name $"Mean {title} on logarithmic axes, where a straight line is a power of n." 340 plot

/// With three or more sample sizes the errors are drawn against n, and bars only for each design's largest sample.
let draw (rows: SimulationRow list) : Figure list =
    let isSequence = (List.distinctBy _.Size rows).Length >= 3

    let isLargest (design: string, size: int) =
        rows |> List.forall (fun row -> row.Dgp <> design || row.Size <= size)

    [ if isSequence then
          for index, (model, own) in rows |> List.groupBy _.Model |> List.truncate (mostFigures / 2) |> List.indexed do
              decline $"prediction-error-{index + 1}-{Plot.slug model}" "prediction error" _.PredictionError own
              decline $"estimation-error-{index + 1}-{Plot.slug model}" "estimation error" _.EstimationError own
      yield!
          rows
          |> List.groupBy (fun row -> row.Dgp, row.Size)
          |> List.filter (fun (case, _) -> not isSequence || isLargest case)
          |> List.truncate mostFigures
          |> List.mapi bars ]
