/// The periods that a study never trains on.
module internal StarTime.Exclusion

/// Whether the study excludes any day of the periods with the first to the last of these dates.
let touches (study: Study) (calendar: Calendar) (first: Day) (last: Day) : bool =
    study.Exclude
    |> List.exists (fun range ->
        let ending = if calendar.Frequency = Frequency.Weekly then last else calendar.LastDay last
        first <= Day.ofDate range.Last && ending >= Day.ofDate range.First)

/// A series' mean over each period of a target, or the value of the longer period that holds it.
let private onSlots (target: Regular) (series: Regular) : float[] =
    if series.Days.Length > 0 && Frequency.isFaster target.Frequency series.Frequency then
        target.Ends
        |> Array.map (fun last -> defaultArg (Array.tryItem (Regular.slotHolding series last) series.Values) nan)
    else
        Core.Reshaping.GroupMeans(series.Values, Array.map (Regular.slotHolding target) series.Ends, target.Days.Length)

/// The slots whose outcome lies more than so many interquartile ranges from the median. One that is accounted for by
/// the dummies and the series known ahead that a model uses, as a December is, is no outlier. Nor is any if a tenth
/// of the outcomes lie that far out, as the changes in a policy rate do.
let outliers (ranges: float option) (uses: Predictor -> bool) (known: Known) (target: int) : int list =
    let series = Known.target known target

    let foreseen () =
        [| for predictor, columns in Seq.zip known.Panel.Predictors (known.Predictors target) do
               if Panel.isKnownAhead predictor && uses predictor then
                   for column in columns.Value -> onSlots series column |]

    match ranges with
    | Some reach ->
        Core.Reshaping.Outliers(series.Values, reach, foreseen)
        |> Seq.indexed
        |> Seq.filter snd
        |> Seq.map fst
        |> Seq.toList
        |> fun far -> if 10 * far.Length > series.Values.Length then [] else far
    | None -> []

/// The study with a target's outliers excluded too, and the period after each, which has the outlier among its lags.
let trimming (ranges: float option) (uses: Predictor -> bool) (known: Known) (index: int) : Study =
    let study, target = known.Panel.Study, Known.target known index

    let range (slot: int) =
        { First =
            Day.toDate (
                if target.Frequency = Frequency.Weekly then
                    target.Days[slot]
                else
                    Regular.endOf target (slot - 1) + 1
            )
          Last = Day.toDate (Regular.endOf target (slot + 1)) }

    { study with
        Exclude = study.Exclude @ List.map range (outliers ranges uses known index) }

/// Whether it excludes any of so many slots of a series, up to one.
let touchesLags (study: Study) (series: Regular) (slot: int) (lags: int) : bool =
    not study.Exclude.IsEmpty
    && touches study series.Calendar series.Days[slot - lags + 1] series.Days[slot]
