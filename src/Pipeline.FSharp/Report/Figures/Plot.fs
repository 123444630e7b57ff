namespace StarTime

open System
open System.Globalization
open System.Text
open OxyPlot
open OxyPlot.Axes
open OxyPlot.Series

/// A drawing, with the name of its file (less ".svg") and what the report says under it.
[<RequireQualifiedAccess>]
type internal Figure = { Name: string; Caption: string; Svg: string }

/// OxyPlot measures text a quarter too narrow for a browser, and gives no width to letters that Helvetica lacks.
type private TextMeasure() =
    inherit PdfRenderContext(1.0, 1.0, OxyColors.White)

    override _.MeasureText(text, family, size, weight) =
        let measured = base.MeasureText(text, family, size, weight)

        let foreign =
            text
            |> Seq.sumBy (fun letter ->
                if letter >= '\u2E80' then 1.0
                elif letter > '\u00FF' then 0.7
                else 0.0)

        OxySize(1.4 * measured.Width + size * (foreign + 0.7), measured.Height)

/// The look that all figures share, and the way from a plot to SVG.
module internal Plot =
    /// Narrow enough that the type is still legible when a phone shrinks it.
    let private width: int = 520

    let ink: OxyColor = OxyColor.FromRgb(34uy, 34uy, 34uy)
    let grey: OxyColor = OxyColor.FromRgb(150uy, 150uy, 150uy)
    let pale: OxyColor = OxyColor.FromRgb(228uy, 228uy, 228uy)

    /// Okabe and Ito's colours, which colour-blind readers can tell apart, and then hues a golden angle apart.
    let colour (index: int) : OxyColor =
        let first = [| 0x0072B2u; 0xD55E00u; 0x009E73u; 0xCC79A7u; 0xE69F00u; 0x56B4E9u; 0x6A3D9Au; 0x8C6D31u |]

        if index < first.Length then
            OxyColor.FromUInt32(0xFF000000u ||| first[index])
        else
            OxyColor.FromHsv(float index * 0.381966 % 1.0, 0.65, 0.55 + 0.15 * float (index % 3))

    // OxyPlot reads "_{" and "^{" as markup. A word joiner parts them until the drawing is done.
    let private joiner: string = "\u2060"

    /// Text that XML can hold, cut to a length.
    let text (longest: int) (raw: string) : string =
        let cut = if raw.Length > longest then raw.Substring(0, longest - 1) + "…" else raw
        let kept = StringBuilder()

        for rune in cut.EnumerateRunes() do
            kept.Append(if Rune.IsControl rune || rune.Value ||| 1 = 0xFFFF then " " else rune.ToString())
            |> ignore

        kept.Replace("{", joiner + "{").ToString()

    let label (raw: string) : string = text 22 raw

    /// Text that is safe in a file name everywhere.
    let slug (raw: string) : string =
        raw.Substring(0, min 40 raw.Length)
        |> String.map (fun letter -> if Char.IsAsciiLetterOrDigit letter then letter else '-')

    let create (title: string) : PlotModel =
        let plot =
            PlotModel(
                Title = text 64 title,
                TitleFontSize = 15.0,
                DefaultFont = "Arial",
                DefaultFontSize = 14.0,
                TextColor = ink,
                Background = OxyColors.White,
                PlotAreaBorderColor = OxyColors.Undefined,
                Padding = OxyThickness(8.0, 6.0, 16.0, 8.0),
                TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
                ClipTitle = false,
                Culture = CultureInfo.InvariantCulture
            )

        plot.Legends.Add(
            Legends.Legend(
                LegendPlacement = Legends.LegendPlacement.Outside,
                LegendPosition = Legends.LegendPosition.BottomCenter,
                LegendOrientation = Legends.LegendOrientation.Horizontal,
                LegendFontSize = 14.0,
                LegendItemSpacing = 14.0,
                LegendLineSpacing = 4.0,
                LegendPadding = 2.0,
                LegendMargin = 4.0
            )
        )

        plot

    let addAxis (plot: PlotModel) (position: AxisPosition) (title: string) (axis: Axis) : unit =
        axis.Position <- position
        axis.Title <- if title = "" then null else text 48 title
        axis.ClipTitle <- false
        axis.AxisTitleDistance <- 8.0
        axis.MinorTickSize <- 0.0
        axis.MajorTickSize <- 4.0
        axis.TicklineColor <- grey
        axis.AxislineColor <- grey
        axis.MajorGridlineColor <- pale

        if position = AxisPosition.Bottom then
            axis.AxislineStyle <- LineStyle.Solid

        plot.Axes.Add axis

    /// A line that breaks where a value is missing.
    let line (name: string) (colour: OxyColor) (points: (float * float) seq) : LineSeries =
        let series =
            LineSeries(
                Title = (if name = "" then null else label name),
                Color = colour,
                StrokeThickness = 1.6,
                LineStyle = LineStyle.Solid
            )

        for x, y in points do
            series.Points.Add(if Double.IsFinite y then DataPoint(x, y) else DataPoint.Undefined)

        series

    let marked (series: LineSeries) : LineSeries =
        series.MarkerType <- MarkerType.Circle
        series.MarkerSize <- 3.0
        series.MarkerFill <- series.Color
        series

    /// The area between a low and a high value at each place.
    let band (name: string) (colour: OxyColor) (points: (float * float * float) seq) : AreaSeries =
        let fill = OxyColor.FromAColor(48uy, colour)

        let series =
            AreaSeries(
                Title = (if name = "" then null else label name),
                Fill = fill,
                Color = fill,
                StrokeThickness = 0.0
            )

        for x, low, high in points do
            if Double.IsFinite(low + high) then
                series.Points.Add(DataPoint(x, low))
                series.Points2.Add(DataPoint(x, high))

        series

    /// Rectangles, each from one corner to the opposite one.
    let boxes (items: ((float * float) * (float * float) * OxyColor) seq) : RectangleBarSeries =
        let series = RectangleBarSeries(StrokeThickness = 0.0)

        for (x0, y0), (x1, y1), fill in items do
            if Double.IsFinite(x0 + y0 + x1 + y1) then
                series.Items.Add(RectangleBarItem(x0, y0, x1, y1, Color = fill))

        series

    /// A name above and to the left of a point of one panel.
    let note (name: string) (x: float, y: float) (panel: string) : Annotations.Annotation =
        Annotations.TextAnnotation(
            Text = text 40 name,
            TextPosition = DataPoint(x, y),
            YAxisKey = panel,
            TextHorizontalAlignment = HorizontalAlignment.Right,
            TextVerticalAlignment = VerticalAlignment.Bottom,
            FontWeight = FontWeights.Bold,
            StrokeThickness = 0.0,
            Padding = OxyThickness 0.0,
            ClipByYAxis = false
        )

    /// At most `most` positions below `count`, evenly spread.
    let spread (most: int) (count: int) : int[] =
        let kept = min most count
        Array.init kept (fun place -> int (int64 place * int64 (count - 1) / int64 (max 1 (kept - 1))))

    /// An SVG element that scales with its container. Its ids start with `name`, so a page can hold many.
    let svg (name: string) (height: int) (plot: PlotModel) : string =
        let drawn = SvgExporter.ExportToString(plot, float width, float height, false, TextMeasure())
        let body = drawn.Substring(drawn.IndexOf('>', drawn.IndexOf("<svg", StringComparison.Ordinal)) + 1)

        StringBuilder("<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" font-family=\"Arial, sans-serif\"")
            .Append($" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">")
            .Append($"<title>{Security.SecurityElement.Escape plot.Title}</title>")
            .Append(body.ReplaceLineEndings "\n")
            .Replace("<clipPath id=\"", $"<clipPath id=\"f{name}-")
            .Replace("clip-path=\"url(#", $"clip-path=\"url(#f{name}-")
            .Replace(" font-family=\"Arial\"", "")
            .Replace(joiner, "")
            .Append('\n')
            .ToString()

    let figure (name: string) (caption: string) (height: int) (plot: PlotModel) : Figure =
        { Name = name; Caption = caption; Svg = svg name height plot }
