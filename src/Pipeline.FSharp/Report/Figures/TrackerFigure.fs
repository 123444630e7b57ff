/// One period's estimate day by day, with its fan, above the news that moved it.
module internal StarTime.TrackerFigure

open System
open OxyPlot
open OxyPlot.Axes
open StarTime.TrackerWords

let private mostHeadings: int = 6
let private others: string = "other releases"

/// The headings that moved the estimate most, and then the rest, each with its colour.
let headings (days: TrackedEstimate list) : (string * OxyColor) list =
    let largest =
        [ for day in days do
              for name, rows in day.News |> List.filter _.Part.IsRelease |> List.groupBy heading ->
                  name, abs (List.sumBy _.Item.Impact rows) ]
        |> List.groupBy fst
        |> List.sortByDescending (snd >> List.sumBy snd)
        |> List.truncate mostHeadings

    [ for index, (name, _) in List.indexed largest do
          name, Plot.colour index
      others, Plot.colour 7
      revisions, Plot.grey
      refitting, OxyColor.FromRgb(205uy, 205uy, 205uy) ]

/// Gains are stacked upwards from zero, and losses downwards.
let private bars (named: (string * OxyColor) list) (half: float) (days: TrackedEstimate list) : Series.Series list =

    let shownAs (row: NewsRow) =
        if List.exists (fst >> (=) (heading row)) named then heading row else others

    let reached = Collections.Generic.Dictionary<Day * bool, float>()

    [ for name, colour in named do
          let series =
              Plot.boxes
                  [ for day in days do
                        let impact = day.News |> List.filter (shownAs >> (=) name) |> List.sumBy _.Item.Impact

                        if impact <> 0.0 then
                            let _, from = reached.TryGetValue((day.AsOf, impact > 0.0))
                            reached[(day.AsOf, impact > 0.0)] <- from + impact
                            (float day.AsOf - half, from), (float day.AsOf + half, from + impact), colour ]

          series.Title <- Plot.label name
          series.FillColor <- colour
          series.YAxisKey <- "news"

          if series.Items.Count > 0 then
              series ]

let private panel (plot: PlotModel) (key: string) (title: string) (bottom: float, top: float) : unit =
    let axis = Ruler.values ()
    axis.Key <- key
    axis.StartPosition <- bottom
    axis.EndPosition <- top
    axis.IntervalLength <- 34.0
    Plot.addAxis plot AxisPosition.Left title axis

/// `days` are one model's estimates of one period, each of which holds until the next, and `until` is the last day shown.
let draw
    (named: (string * OxyColor) list)
    (name: string)
    (title: string)
    (coverage: float)
    (until: Day)
    (outcome: float option)
    (days: TrackedEstimate list)
    : Figure =
    let plot, first = Plot.create title, days.Head.AsOf
    let margin = max 1 ((until - first) / 20)

    let closest =
        days
        |> List.filter (fun day -> day.News |> List.exists (fun row -> row.Item.Impact <> 0.0))
        |> List.pairwise
        |> List.fold (fun least (one, next) -> min least (next.AsOf - one.AsOf)) (2 * margin)

    let news = bars named (0.45 * float closest) days
    Plot.addAxis plot AxisPosition.Bottom "" (Ruler.days Frequency.Daily (first - margin) (until + margin))
    panel plot "estimate" "Estimate" ((if news.IsEmpty then 0.0 else 0.42), 1.0)

    if not news.IsEmpty then
        panel plot "news" "Impact" (0.0, 0.36)

    let steps =
        [ for day, next in List.zip days ((days.Tail |> List.map _.AsOf) @ [ until + margin ]) do
              float day.AsOf, day
              float next, day ]

    let quartile (level: float) (day: TrackedEstimate) = (Map day.Risks)[Risks.quantile level]
    let blue = Plot.colour 0
    plot.Series.Add(Plot.band "" blue [ for at, day in steps -> at, day.Band.Lower, day.Band.Upper ])
    plot.Series.Add(Plot.band "" blue [ for at, day in steps -> at, quartile 0.25 day, quartile 0.75 day ])
    let line = Plot.line "estimate" Plot.ink [ for at, day in steps -> at, day.Band.Forecast ]
    line.MinimumSegmentLength <- 0.0
    plot.Series.Add line

    for figure in Option.toList outcome do
        let point = Plot.marked (Plot.line "first figure" (Plot.colour 1) [ float until, figure ])
        point.MarkerType <- MarkerType.Diamond
        point.MarkerSize <- 6.0
        point.LineStyle <- LineStyle.None
        plot.Series.Add point

    List.iter plot.Series.Add news

    Plot.figure
        name
        $"The estimate of {days.Head.Model} on each day, inside its 50%% and {Phrases.level coverage} intervals. The bars split each day's change by its causes."
        (if news.IsEmpty then 330 else 500)
        plot
