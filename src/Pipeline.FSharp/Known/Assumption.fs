namespace StarTime

/// A value that a scenario gives a series, in the series' own units, for the period that holds a day.
/// `Written` is the kind of period that the day was given as.
type internal Assumption = { Series: string; Period: Day; Written: Frequency; Value: float }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Assumption =
    /// The date that a series would give to the period that holds a day.
    let dateIn (calendar: Calendar) (series: TimeSeries) (day: Day) : Day =
        let last = calendar.LastDay day

        match Array.tryLast series.Days with
        | _ when (Frequency.months calendar.Frequency).IsSome -> calendar.EndOf(calendar.Ended last - 1) + 1
        | Some latest when calendar.Frequency = Frequency.Weekly -> latest + last - calendar.LastDay latest
        | _ -> day

    /// A series with the values that are assumed of it, in the place of any that it has for those periods.
    let applyAll (assumed: Assumption list) (calendar: Calendar, series: TimeSeries) : Calendar * TimeSeries =
        match assumed |> List.filter (fun one -> one.Series = series.Name) with
        | [] -> calendar, series
        | own ->
            let given = [| for one in own -> dateIn calendar series one.Period, one.Value |]

            let days, values =
                Array.append given (Array.zip series.Days series.Values)
                |> Array.distinctBy fst
                |> Array.sort
                |> Array.unzip

            calendar, { series with Days = days; Values = values }
