/// The heatmap of lag groups by date.
module internal StarTime.GroupFigure

open OxyPlot
open OxyPlot.Axes

let private mostDates: int = 200
let private mostLags: int = 60
let private mostVariables: int = 30

/// The labels at each of the rising positions; empty where the window has no fit.
let private sampled (structure: LagStructure) (positions: int[]) : int[][] =
    let mutable span = 0

    [| for position in positions do
           while span < structure.Spans.Length && structure.Spans[span].Last < position do
               span <- span + 1

           if span < structure.Spans.Length && structure.Spans[span].First <= position then
               structure.Spans[span].Labels
           else
               [||] |]

/// One rectangle for each run of dates over which a lag keeps its group. The variable fills `top` to `top + height`.
let private cells (edges: float[]) (labels: int[][]) (lags: int) (top: float) (height: float) =
    let shown = Plot.spread mostLags lags
    let y (row: int) = top + height * float row / float shown.Length
    let found = ResizeArray()

    for row, lag in Array.indexed shown do
        let group (column: int) =
            if labels[column].Length = 0 then -1 else labels[column][lag]

        let mutable first = 0

        for next in 1 .. labels.Length do
            if next = labels.Length || group next <> group first then
                if group first <> 0 then
                    let colour = if group first < 0 then OxyColors.White else Plot.colour (group first - 1)
                    found.Add((edges[first], y row), (edges[next], y (row + 1)), colour)

                first <- next

    found

/// The structures are one model's, a variable each.
let draw (name: string) (track: Track) (structures: LagStructure list) : Figure =
    let model = structures.Head.Model
    let most = structures |> List.sortByDescending _.Selection |> List.truncate mostVariables |> List.map _.Block
    let shown = structures |> List.filter (fun structure -> List.contains structure.Block most)
    let positions = Plot.spread mostDates track.Dates.Length

    let last =
        Array.last track.Dates
        + max 1 ((Array.last track.Dates - track.Dates[0]) / max 1 (positions.Length - 1))

    let edges = Array.append (positions |> Array.map (fun position -> float track.Dates[position])) [| float last |]
    let plot = Plot.create $"{track.Target}: lag groups of {model}"
    plot.PlotAreaBackground <- Plot.pale
    Plot.addAxis plot AxisPosition.Bottom "" (Ruler.days track.Frequency track.Dates[0] last)

    let add (structure: LagStructure) (top: float) (height: float) =
        let series = Plot.boxes (cells edges (sampled structure positions) structure.Block.Lags top height)
        series.EdgeRenderingMode <- EdgeRenderingMode.PreferSpeed
        plot.Series.Add series

    match shown with
    | [ only ] ->
        Plot.addAxis
            plot
            AxisPosition.Left
            $"Lag of {only.Block.Variable}"
            (Ruler.lags only.Block.Lags |> Ruler.downwards)

        add only 0.5 (float only.Block.Lags)
    | _ ->
        Plot.addAxis
            plot
            AxisPosition.Left
            ""
            (Ruler.rows [ for structure in shown -> Plot.label structure.Block.Variable ])

        shown |> List.iteri (fun row structure -> add structure (float row - 0.5) 1.0)

        let rules =
            [ for row in 1 .. shown.Length - 1 do
                  yield! [ edges[0], float row - 0.5; float last, float row - 0.5; nan, nan ] ]

        plot.Series.Add(Plot.line "" OxyColors.White rules)

    let caption =
        $"The groups that {model} chose in each window, the latest lag on top. Within a variable and date, lags of one "
        + "colour share a coefficient; grey lags are dropped."
        + (if positions.Length < track.Dates.Length then
               $" {positions.Length} evenly spread windows are drawn."
           else
               "")
        + (if shown.Length < structures.Length then
               $" These are the {shown.Length} variables selected most often."
           else
               "")

    Plot.figure name caption (max 300 (70 + 24 * shown.Length)) plot
