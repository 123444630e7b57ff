/// The tuning criterion over the grid of penalties, or along the path when only one penalty varies.
module internal StarTime.CriterionFigure

open System
open System.Globalization
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Series

let private mostCells: int = 40

let private penalties (values: float[]) (shown: int[]) : Axis =
    let labels =
        [ for place in Plot.spread 4 shown.Length ->
              float place, values[shown[place]].ToString("0.#e0", CultureInfo.InvariantCulture) ]
    // Penalties fall along the grid, and an axis should rise.
    LabelledAxis(labels, Minimum = -0.5, Maximum = float shown.Length - 0.5) |> Ruler.downwards

let private chosen (x: float) (y: float) : LineSeries =
    let mark = Plot.line "chosen" (Plot.colour 1) [ x, y ] |> Plot.marked
    mark.LineStyle <- LineStyle.None
    mark.MarkerSize <- 5.5
    mark.MarkerStroke <- OxyColors.White
    mark

let private path (plot: PlotModel) (title: string) (values: float[]) (surface: CriterionSurface) : unit =
    let shown = Plot.spread 400 values.Length
    Plot.addAxis plot AxisPosition.Bottom title (penalties values shown)
    Plot.addAxis plot AxisPosition.Left "Criterion" (Ruler.values ())

    plot.Series.Add(
        Plot.line "" (Plot.colour 0) (shown |> Seq.mapi (fun place cell -> float place, surface.Values[cell]))
    )

    if surface.Selected >= 0 then
        plot.Series.Add(
            chosen
                (float (shown |> Array.findIndex (fun cell -> cell >= surface.Selected)))
                surface.Values[surface.Selected]
        )

let private grid (plot: PlotModel) (surface: CriterionSurface) : unit =
    let width = surface.Lambda1.Length
    let columns, rows = Plot.spread mostCells width, Plot.spread mostCells surface.Lambda2.Length
    Plot.addAxis plot AxisPosition.Bottom "Fusion penalty λ₁" (penalties surface.Lambda1 columns)
    Plot.addAxis plot AxisPosition.Left "Sparsity penalty λ₂" (penalties surface.Lambda2 rows)
    let scale = LinearColorAxis(Palette = OxyPalettes.Viridis 48, IntervalLength = 45.0, AxisDistance = 6.0)
    Plot.addAxis plot AxisPosition.Right "" scale
    // The colour bar is as wide as a tick is long.
    scale.MajorTickSize <- 14.0
    scale.TicklineColor <- OxyColors.Transparent
    plot.PlotAreaBackground <- Plot.pale
    let cells = RectangleSeries(EdgeRenderingMode = EdgeRenderingMode.PreferSpeed)

    for y, row in Array.indexed rows do
        for x, column in Array.indexed columns do
            let value = surface.Values[row * width + column]

            if Double.IsFinite value then
                cells.Items.Add(RectangleItem(float x - 0.5, float x + 0.5, float y - 0.5, float y + 0.5, value))

    plot.Series.Add cells

    let nearest (shown: int[]) (wanted: int) =
        float (shown |> Array.findIndex (fun index -> index >= wanted))

    if surface.Selected >= 0 then
        plot.Series.Add(chosen (nearest columns (surface.Selected % width)) (nearest rows (surface.Selected / width)))

let draw (name: string) (model: string) (surface: CriterionSurface) : Figure =
    let plot = Plot.create $"{model}: the criterion over the penalties"

    if surface.Lambda1.Length <= 1 then
        path plot "Sparsity penalty λ₂" surface.Lambda2 surface
    elif surface.Lambda2.Length <= 1 then
        path plot "Fusion penalty λ₁" surface.Lambda1 surface
    else
        grid plot surface

    Plot.figure
        name
        $"The criterion that tuned {model}; lower is better. Penalties without a value were inadmissible or skipped."
        360
        plot
