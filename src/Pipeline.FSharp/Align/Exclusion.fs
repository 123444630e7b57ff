/// The periods that a study never trains on.
module internal StarTime.Exclusion

/// Whether the study excludes any day of the periods with the first to the last of these dates.
let touches (study: Study) (calendar: Calendar) (first: Day) (last: Day) : bool =
    study.Exclude
    |> List.exists (fun range ->
        let ending = if calendar.Frequency = Frequency.Weekly then last else calendar.LastDay last
        first <= Day.ofDate range.Last && ending >= Day.ofDate range.First)

/// Whether it excludes any of so many slots of a series, up to one.
let touchesLags (study: Study) (series: Regular) (slot: int) (lags: int) : bool =
    not study.Exclude.IsEmpty
    && touches study series.Calendar series.Days[slot - lags + 1] series.Days[slot]
