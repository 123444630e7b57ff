/// Figures of forecasts and their errors.
module internal StarTime.BacktestFigures

open System
open OxyPlot.Axes
open StarTime.Core

let private mostDates: int = 250
let private mostActuals: int = 5000
let private mostPoints: int = 300

/// A model has the same colour in every figure of a study.
let private colourOf (study: Study) (model: string) : OxyPlot.OxyColor =
    study.Listed
    |> List.tryFindIndex (fun declared -> declared.Name = model)
    |> Option.defaultValue 0
    |> Plot.colour

/// The latest dates, with the reference model and its best rivals: more lines than that hide one another.
let forecasts (name: string) (study: Study) (assessment: Assessment) : Figure =
    let track = assessment.Track
    let rows = [| max 0 (track.Dates.Length - mostDates) .. track.Dates.Length - 1 |]

    let over (values: float[]) =
        rows |> Array.map (fun row -> float track.Dates[row], values[row])

    let means = assessment.Scores.Head.Means

    let models =
        List.indexed track.Models
        |> List.filter (fun (index, _) -> not (Double.IsNaN means[index]))
        |> List.sortBy (fun (index, _) -> index <> Assessment.reference study, means[index])
        |> List.truncate (if rows.Length > 120 then 2 else 4)
        |> List.map snd

    let plot = Plot.create $"{track.Target}: forecasts and actual values"
    Plot.addAxis plot AxisPosition.Bottom "" (Ruler.days track.Frequency track.Dates[rows[0]] (Array.last track.Dates))
    Plot.addAxis plot AxisPosition.Left "" (Ruler.values ())
    let banded = models |> List.truncate 1 |> List.filter (fun model -> Array.exists Double.IsFinite model.Lower)

    for model in banded do
        let bounds = rows |> Array.map (fun row -> float track.Dates[row], model.Lower[row], model.Upper[row])
        plot.Series.Add(Plot.band "" (colourOf study model.Model) bounds)

    let actual = Plot.line "actual" Plot.ink (over track.Actuals)
    actual.StrokeThickness <- if rows.Length > 120 then 0.7 else 1.6

    for line in
        actual
        :: [ for model in models -> Plot.line model.Model (colourOf study model.Model) (over model.Forecasts) ] do
        plot.Series.Add(if rows.Length <= 12 then Plot.marked line else line)

    let caption =
        [ if rows.Length < track.Dates.Length then
              $"The last {rows.Length} forecasts."
          else
              "Every forecast."
          if models.Length < track.Models.Length then
              "The reference model is drawn with its closest competition."
          for model in banded do
              $"The band is the {Phrases.level (defaultArg study.Evaluation.Interval nan)} interval of {model.Model}." ]

    Plot.figure name (String.Join(' ', caption)) 330 plot

/// The target over a span that is too long for `forecasts` to show.
let actuals (name: string) (track: Track) : Figure option =
    if track.Dates.Length <= mostDates then
        None
    else
        let rows = [| max 0 (track.Dates.Length - mostActuals) .. track.Dates.Length - 1 |]
        let plot = Plot.create $"{track.Target}: actual values"

        Plot.addAxis
            plot
            AxisPosition.Bottom
            ""
            (Ruler.days track.Frequency track.Dates[rows[0]] (Array.last track.Dates))

        Plot.addAxis plot AxisPosition.Left "" (Ruler.values ())
        let line = Plot.line "" Plot.ink (rows |> Array.map (fun row -> float track.Dates[row], track.Actuals[row]))
        line.StrokeThickness <- 0.5
        plot.Series.Add line

        Some(
            Plot.figure
                name
                $"""The transformed series on the last {Phrases.counted rows.Length "date"} forecast."""
                330
                plot
        )

let private overTime
    (study: Study)
    (history: LossHistory)
    (title: string)
    (axis: Axis)
    (sections: (string * CrossSection) list)
    =
    let plot = Plot.create title
    let days = sections |> List.map (fun (_, section) -> section.Points) |> Array.concat
    Plot.addAxis plot AxisPosition.Bottom "" (Ruler.days history.Frequency (Array.min days) (Array.max days))
    Plot.addAxis plot AxisPosition.Left "" axis

    for model, section in sections do
        if history.Targets > 1 then
            Plot.spread mostPoints section.Points.Length
            |> Array.map (fun at -> float section.Points[at], section.Low[at], section.High[at])
            |> Plot.band "" (colourOf study model)
            |> fun band ->
                // Many bands overlap, so each must be fainter.
                band.Fill <- OxyPlot.OxyColor.FromAColor(byte (max 10 (70 / sections.Length)), band.Fill)
                plot.Series.Add band

    for model, section in sections do
        Plot.spread mostPoints section.Points.Length
        |> Array.map (fun at -> float section.Points[at], section.Median[at])
        |> Plot.line model (colourOf study model)
        |> plot.Series.Add

    plot

/// The sections up to a leap in one date, as in a pandemic, that dwarfs all that went before it. None if there is none.
let private beforeLeap (sections: (string * CrossSection) list) : (string * CrossSection) list option =
    let leapOf (section: CrossSection) =
        let reach = section.Median |> Array.scan (fun most value -> max most (abs value)) 0.0

        seq { max 8 (section.Median.Length / 3) .. section.Median.Length - 1 }
        |> Seq.tryFind (fun at -> reach[at + 1] > 4.0 * reach[at])
        |> Option.map (Array.get section.Points)

    sections
    |> List.choose (snd >> leapOf)
    |> List.sort
    |> List.tryHead
    |> Option.map (fun day -> [ for model, section in sections -> model, section.Before day ])

/// The running sum of the study's first loss and, where there is a reference grouping, the agreement with it.
let history (prefix: string) (study: Study) (history: LossHistory) : Figure list =
    let setting, reference = Phrases.setting history.Setting, study.Listed[Assessment.reference study].Name
    let loss = Phrases.loss (Evaluation.lossName study.Evaluation.Losses.Head)
    let ends = String.Join(", ", LagStructure.grouping study)

    let across =
        if history.Targets > 1 then
            $" Lines are medians over {history.Targets} targets, and bands run from the 10th to the 90th percentile."
        else
            ""

    let method =
        across
        + (if history.Reach > 0 then
               $" Smoothed by a centred mean of {2 * history.Reach + 1} dates."
           else
               "")

    let caption =
        if study.Listed.Length = 1 then
            $"The running sum of the {loss}."
        else
            $"The running sum of each model's {loss} less that of {reference}. A line rises while {reference} is the better."

    let draw = overTime study history $"Cumulative loss, {setting}"

    [ if not history.Losses.IsEmpty then
          draw (Ruler.values ()) history.Losses |> Plot.figure (prefix + "loss") (caption + across) 330
      for calm in Option.toList (beforeLeap history.Losses) do
          draw (Ruler.values ()) calm
          |> Plot.figure (prefix + "loss-zoom") "The same up to the leap, so that ordinary dates can be read." 330
      if not history.Agreements.IsEmpty then
          let axis = Ruler.values ()
          axis.Maximum <- 1.03
          axis.MinimumRange <- 0.5

          overTime study history $"ARI, {setting}" axis history.Agreements
          |> Plot.figure
              (prefix + "ari")
              $"The adjusted Rand index against groups that end at lags {ends}; 1 is a perfect match.{method}"
              330 ]

/// For each window, the error against the days from the end of the period.
let asOf (study: Study) (targets: int) (standings: Standing list) : Figure list =
    let leading = standings |> List.distinctBy _.Setting |> List.filter _.Setting.AsOf.IsSome

    [ for window, own in leading |> List.sortBy _.Setting.AsOf |> List.groupBy _.Setting.Window do
          let isSquared = own.Head.Loss = "squared"
          let measure = if isSquared then "Root mean squared error" else "Mean " + Phrases.loss own.Head.Loss
          let offset (standing: Standing) = float (defaultArg standing.Setting.AsOf 0)
          let plot = Plot.create $"Error as the period fills in, window {window}"
          Plot.addAxis plot AxisPosition.Bottom "Days from the end of the period" (Ruler.values ())
          Plot.addAxis plot AxisPosition.Left measure (Ruler.values ())

          for index, model in Array.indexed own.Head.Models do
              let error (mean: float) = if isSquared then sqrt mean else mean
              let points = [ for standing in own -> offset standing, error standing.Summaries[index].Loss.Value ]
              plot.Series.Add(Plot.marked (Plot.line model (colourOf study model) points))

          let across = if targets > 1 then ", with losses averaged over the targets" else ""
          Plot.figure $"w{window}-as-of" $"{measure} by the day on which the forecast was made{across}." 330 plot ]
