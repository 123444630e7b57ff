/// A variable's tree, coloured by what a fit fused and dropped.
module internal StarTime.TreeFigure

open OxyPlot
open OxyPlot.Axes

/// Levels with more nodes than this are too fine to see.
let private mostNodes: int = 130

/// The lags under a node, counted from 0, both included.
type private Node = { First: int; Last: int }

/// The nodes of each level, from the leaves to the root.
let private levels (fit: VariableFinding) : Node[] list =
    let above (nodes: Node[]) (sizes: int list) =
        let starts = List.scan (+) 0 sizes
        [| for start, next in List.pairwise starts -> { First = nodes[start].First; Last = nodes[next - 1].Last } |]

    List.scan above (Array.init fit.Groups.Length (fun lag -> { First = lag; Last = lag })) fit.Levels

let private colour (groups: int[]) (node: Node) : OxyColor =
    match Array.distinct groups[node.First .. node.Last] with
    | [| 0 |] -> OxyColor.FromRgb(205uy, 205uy, 205uy)
    | [| group |] -> Plot.colour (group - 1)
    | _ -> Plot.ink

let draw (name: string) (model: string) (fit: VariableFinding) : Figure =
    let all = levels fit
    let drawn = all |> List.filter (fun nodes -> nodes.Length <= mostNodes) |> List.toArray
    let place (level: int) (node: Node) = float (node.First + node.Last) / 2.0 + 1.0, float level
    let plot = Plot.create $"{model}: the fitted tree of {fit.Variable}"
    Plot.addAxis plot AxisPosition.Bottom "Lag" (Ruler.lags fit.Groups.Length)

    Plot.addAxis
        plot
        AxisPosition.Left
        ""
        (LinearAxis(IsAxisVisible = false, Minimum = -0.25, Maximum = float drawn.Length - 0.75))

    for level in 1 .. drawn.Length - 1 do
        for parent in drawn[level] do
            let shade = colour fit.Groups parent

            [ for child in drawn[level - 1] do
                  if parent.First <= child.First && child.Last <= parent.Last then
                      yield! [ place level parent; place (level - 1) child; nan, nan ] ]
            |> Plot.line "" (if shade = Plot.ink then Plot.grey else shade)
            |> plot.Series.Add

    for level, nodes in Array.indexed drawn do
        for shade, alike in Array.groupBy (colour fit.Groups) nodes do
            let dots = alike |> Seq.map (place level) |> Plot.line "" shade |> Plot.marked
            dots.LineStyle <- LineStyle.None
            dots.MarkerSize <- min 7.0 (200.0 / float nodes.Length)
            plot.Series.Add dots

    let hidden = if drawn.Length < all.Length then " The lowest levels are too fine to draw." else ""

    let caption =
        $"The tree of {fit.Variable} as {model} fitted it. Lags of one colour are fused, pale ones are dropped, "
        + $"and a black node has lags that differ.{hidden}"

    Plot.figure name caption (130 + 45 * drawn.Length) plot
