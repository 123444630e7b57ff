namespace StarTime

open System.Globalization
open OxyPlot
open OxyPlot.Axes

/// An axis with labels at given places.
type internal LabelledAxis(labels: (float * string) list) as axis =
    inherit LinearAxis(TickStyle = TickStyle.None)

    do
        let byPlace = dict labels
        axis.LabelFormatter <- fun place -> if byPlace.ContainsKey place then byPlace[place] else ""

    override _.GetTickValues(labelled, major, minor) =
        labelled <- ResizeArray(List.map fst labels)
        major <- labelled
        minor <- ResizeArray()

/// The kinds of axis that figures have.
module internal Ruler =
    let private tick (value: float) : string =
        let size = abs value

        value.ToString(
            (if size <> 0.0 && (size < 1e-6 || size >= 1e7) then "0.###e0" else "0.##########"),
            CultureInfo.InvariantCulture
        )

    /// An axis of values, with grid lines.
    let values () : Axis =
        LinearAxis(
            MajorGridlineStyle = LineStyle.Solid,
            LabelFormatter = tick,
            IntervalLength = 50.0,
            MinimumPadding = 0.04,
            MaximumPadding = 0.04
        )

    /// An axis from 0 to 1.
    let shares () : Axis =
        let axis = values ()
        axis.Minimum <- 0.0
        axis.Maximum <- 1.03
        axis

    /// The least of 1, 2, 5, 10, 20, … (or their tenths, hundredths, …) that is at least this large.
    let roundStep (least: float) : float =
        let power = 10.0 ** floor (log10 least)
        power * List.find (fun factor -> factor * power >= least) [ 1.0; 2.0; 5.0; 10.0; 20.0 ]

    /// An axis on which the base-10 logarithms of these positive values are plotted, labelled with round values.
    let logarithms (shown: float list) : Axis =
        let low, high =
            if shown.IsEmpty then
                0.0, 1.0
            else
                log10 (List.min shown) - 0.2, log10 (List.max shown) + 0.2

        let labels =
            [ for power in floor low .. ceil high do
                  for factor in (if high - low > 3.0 then [ 1.0 ] else [ 1.0; 2.0; 5.0 ]) do
                      if low <= power + log10 factor && power + log10 factor <= high then
                          power + log10 factor, tick (factor * 10.0 ** power) ]

        LabelledAxis(labels, Minimum = low, Maximum = high, MajorGridlineStyle = LineStyle.Solid)

    let downwards (axis: Axis) : Axis =
        axis.StartPosition <- 1.0
        axis.EndPosition <- 0.0
        axis

    /// Names from the top down, at 0, 1, 2, …
    let rows (names: string list) : Axis =
        let labels = names |> List.mapi (fun row name -> float row, name)
        LabelledAxis(labels, Minimum = -0.5, Maximum = float names.Length - 0.5) |> downwards

    /// Lags 1 to `count`.
    let lags (count: int) : Axis =
        let step = int (roundStep (max 1.0 (float count / 9.0)))
        let marked = List.distinct (1 :: [ step..step..count ]) |> List.filter (fun lag -> step <> 2 || lag > 1)
        LabelledAxis([ for lag in marked -> float lag, string lag ], Minimum = 0.4, Maximum = float count + 0.6)

    /// Days as `Day` numbers, labelled at round years, months or days.
    let days (frequency: Frequency) (first: Day) (last: Day) : Axis =
        let months (step: int) =
            [ for month in Day.month first .. Day.month last do
                  if month % step = 0 && Day.firstOfMonth month >= first then
                      float (Day.firstOfMonth month),
                      (Day.iso (Day.firstOfMonth month)).Substring(0, (if step < 12 then 7 else 4)) ]

        let axis: Axis =
            if frequency = Frequency.Undated then
                LinearAxis(LabelFormatter = tick, MinimumMajorStep = 1.0)
            elif last - first < 92 then
                LabelledAxis [ for day in first .. (last - first) / 4 + 1 .. last -> float day, Day.iso day ]
            else
                [ 1; 2; 3; 6; 12; 24; 60; 120; 240; 600; 1200; 24000 ]
                |> List.find (fun step -> (last - first) / 30 / step < (if step < 12 then 6 else 8))
                |> months
                |> LabelledAxis
                :> Axis

        axis.TickStyle <- TickStyle.Outside
        axis.Minimum <- float first
        axis.Maximum <- float (max last (first + 1))
        axis
