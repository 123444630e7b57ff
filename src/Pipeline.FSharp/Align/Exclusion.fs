/// The periods that a study never trains on.
module internal StarTime.Exclusion

/// Whether the study excludes any day of the periods with the first to the last of these dates.
let touches (study: Study) (calendar: Calendar) (first: Day) (last: Day) : bool =
    study.Exclude
    |> List.exists (fun range ->
        let ending = if calendar.Frequency = Frequency.Weekly then last else calendar.LastDay last
        first <= Day.ofDate range.Last && ending >= Day.ofDate range.First)

/// The slots whose value lies more than so many interquartile ranges from the median.
let outliers (ranges: float option) (series: Regular) : int list =
    match ranges with
    | Some reach ->
        Core.Reshaping.Outliers(series.Values, reach)
        |> Seq.indexed
        |> Seq.filter snd
        |> Seq.map fst
        |> Seq.toList
    | None -> []

/// The study with a target's outliers excluded too, and the period after each, which has the outlier among its lags.
let trimming (study: Study) (ranges: float option) (target: Regular) : Study =
    let range (slot: int) =
        { First =
            Day.toDate (
                if target.Frequency = Frequency.Weekly then
                    target.Days[slot]
                else
                    Regular.endOf target (slot - 1) + 1
            )
          Last = Day.toDate (Regular.endOf target (slot + 1)) }

    { study with Exclude = study.Exclude @ List.map range (outliers ranges target) }

/// Whether it excludes any of so many slots of a series, up to one.
let touchesLags (study: Study) (series: Regular) (slot: int) (lags: int) : bool =
    not study.Exclude.IsEmpty
    && touches study series.Calendar series.Days[slot - lags + 1] series.Days[slot]
