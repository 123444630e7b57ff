/// Periods that are missing inside a series: refused, filled or dropped, and never passed over in silence.
module internal StarTime.SeriesGaps

open System

let private place (series: Regular) (day: Day) : string =
    match Frequency.months series.Frequency with
    | Some months when months > 1 -> $"{Day.label series.Frequency day} ({Day.iso day})"
    | _ -> Day.label series.Frequency day

let refuse (series: Regular) (day: Day) : 'T =
    $"{series.Name} has no value for {place series day}; set gaps = \"fill\" to carry the last value forward, "
    + "or gaps = \"drop\" to leave out the rows that need it"
    + (if Frequency.isDaily series.Frequency then
           "; if the market was closed, set gaps = \"closed\""
       else
           "")
    |> Problem.inFile series.File

let private counted (count: int) (series: Regular) : string =
    string count + " missing " + Periods.noun series.Frequency + (if count = 1 then "" else "s")

/// Applies the series' rule to the slots that a design uses, and says what was done.
let review (series: Regular) (first: int) (last: int) : string list =
    // A transformed value is missing for as many slots after a level as the transform took at the start.
    let rec start (slot: int) =
        if slot > series.First && Double.IsNaN series.Values[slot] then start (slot - 1) else slot

    let reach = max 2 series.First

    let isMissing (slot: int) =
        Double.IsNaN series.Levels[slot]
        || (Double.IsNaN series.Values[slot]
            && Array.forall Double.IsFinite series.Levels[max 0 (slot - reach) .. slot])

    let missing =
        let from = start first

        let hasMissing (values: float[]) =
            Core.Moments.HasMissing(ReadOnlySpan(values, from, last - from + 1))

        [ if hasMissing series.Levels || hasMissing series.Values then
              for slot in from..last do
                  if isMissing slot then
                      series.Days[slot] ]

    let passedOver =
        if series.Frequency = Frequency.Daily && series.Calendar.DaysAWeek = 7 then
            series.Days[last] - series.Days[first] - (last - first)
        else
            0

    [ match missing, series.Gaps with
      | [], _ -> ()
      | day :: _, Gaps.Error -> refuse series day
      | day :: _, Gaps.Fill ->
          $"{series.Name}: {counted missing.Length series} filled from the past, from {place series day} on"
      | day :: _, _ ->
          $"{series.Name}: the rows that need its {counted missing.Length series} are dropped, from {place series day} on"
      if passedOver > 0 then
          $"{series.Name} has values seven days a week, but for {counted passedOver series}; its lags count the days with a value" ]

/// Whether so many lags back from a slot all have values.
let isWhole (series: Regular) : int -> int -> bool =
    if not (Core.Moments.HasMissing(ReadOnlySpan(series.Values).Slice series.First)) then
        fun _ _ -> true
    else
        let holes = series.Values |> Array.scan (fun count value -> if Double.IsNaN value then count + 1 else count) 0
        fun slot lags -> holes[slot + 1] = holes[slot + 1 - lags]
