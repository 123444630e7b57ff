/// How a backtest's quantiles and probabilities fared.
module internal StarTime.RiskChapter

open OxyPlot.Axes

let private mostSettings: int = 8

let private title (measure: string) : string =
    match measure.Split('-', 2) with
    | [| "brier"; threshold |] -> "Brier score of the chance of falling below " + threshold
    | [| "pinball" |] -> "Mean pinball loss of the quantiles"
    | _ -> "Continuous ranked probability score"

let private table
    (models: string list)
    (scores: ((BacktestCase * string * string * string) * float) list)
    (measure: string)
    : ReportTable =
    [ for (setting, period), own in
          scores
          |> List.filter (fun ((_, _, _, name), _) -> name = measure)
          |> List.groupBy (fun ((setting, period, _, _), _) -> setting, period) ->
          ReportTable.settingKeys setting @ [ "Period", period ], ReportTable.ranked Phrases.number (List.map snd own) ]
    |> ReportTable.keyed (Plot.slug measure) (title measure) "Lower is better, and the least is bold." models

let private calibration
    (models: string list)
    (scores: Map<BacktestCase * string * string * string, float>)
    (setting: BacktestCase)
    : Figure =
    let plot = Plot.create $"Calibration, {Phrases.setting setting}"
    let levels = Ruler.shares ()
    levels.MajorGridlineStyle <- OxyPlot.LineStyle.None
    Plot.addAxis plot AxisPosition.Bottom "Level of the quantile" levels
    Plot.addAxis plot AxisPosition.Left "Share of outcomes below it" (Ruler.shares ())
    plot.Series.Add(Plot.line "" Plot.grey [ 0.0, 0.0; 1.0, 1.0 ])

    for index, model in List.indexed models do
        [ for level in Risks.calibrated -> level, scores[setting, ScoredDates.whole, model, Risks.hitRate level] ]
        |> Plot.line model (Plot.colour index)
        |> Plot.marked
        |> plot.Series.Add

    Plot.figure
        (TrackSection.prefix setting + "calibration")
        "Quantiles that mean what they say lie on the diagonal. A flatter line means that they are too narrow."
        380
        plot

let create (study: Study) (standings: Standings) : Chapter =
    let scores, models = standings.Risks, study.Listed |> List.map _.Name
    let settings = List.distinct [ for (setting, _, _, _), _ in scores -> setting ]

    { Heading = "Risks"
      Tables =
        if scores.IsEmpty then
            []
        else
            List.map (table models scores) (Risks.headlines study.Evaluation)
      Figures = settings |> List.truncate mostSettings |> List.map (calibration models (Map scores)) }
