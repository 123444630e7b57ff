/// The waterfall from an earlier nowcast to the present one.
module internal StarTime.ChangeFigure

open OxyPlot.Axes

let private mostSeries: int = 20

let private steps (change: Change) : (string * float) list =
    let moved =
        change.Releases
        |> List.filter (fun (_, effect) -> effect <> 0.0)
        |> List.sortByDescending (snd >> abs)

    let named, others = List.splitAt (min mostSeries moved.Length) moved

    [ yield! named
      if not others.IsEmpty then
          "Other releases", List.sumBy snd others
      "Revisions", change.Revisions
      "Refitting", change.Refit ]

let svg (title: string) (change: Change) : string =
    let parts = steps change
    let levels = parts |> List.scan (fun level (_, effect) -> level + effect) change.Previous
    let number = Phrases.alike levels
    let total (name: string) (level: float) = $"{name}  {number level}", 0.0, level, Plot.grey

    let rows =
        [ total "Before" change.Previous
          for (name, effect), (before, after) in List.zip parts (List.pairwise levels) do
              let sign = if effect > 0.0 then "+" else ""
              $"{Plot.label name}  {sign}{number effect}", before, after, Plot.colour (if effect < 0.0 then 1 else 0)
          total "Now" (List.last levels) ]

    let plot = Plot.create title
    Plot.addAxis plot AxisPosition.Bottom "" (Ruler.values ())
    Plot.addAxis plot AxisPosition.Left "" (Ruler.rows [ for name, _, _, _ in rows -> name ])

    plot.Series.Add(
        Plot.boxes (
            rows
            |> List.mapi (fun row (_, from, until, colour) ->
                (from, float row - 0.35), (until, float row + 0.35), colour)
        )
    )

    let links =
        Plot.line
            ""
            Plot.ink
            [ for row, level in List.indexed levels do
                  yield! [ level, float row - 0.35; level, float row + 1.35; nan, nan ] ]

    links.StrokeThickness <- 0.8
    plot.Series.Add links
    Plot.svg "change" (80 + 28 * rows.Length) plot
