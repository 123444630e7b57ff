namespace StarTime

/// The errors of a track in the order in which they came out, which need not be that of their dates.
[<Sealed>]
type internal PastErrors(study: Study, track: Track) =
    let count = track.Dates.Length

    /// The first later position at whose origin the error is known, or the count if there is none.
    let arrival (row: int) : int =
        let mutable later = row + 1

        while later < count
              && (track.KnownThrough[later] < track.Dates[row] || track.Origins[later] < track.PublishedOn[row]) do
            later <- later + 1

        later

    // Errors that arrive between the same two origins go by their own days, as they would with an origin between them.
    let arrivals, order =
        Array.init count (fun row -> struct (arrival row, track.PublishedOn[row], row))
        |> Array.sort
        |> Array.map (fun (struct (at, _, row)) -> at, row)
        |> Array.unzip

    // Periods that are left out of training say nothing about later errors either.
    let isExcluded (date: Day) : bool =
        let calendar = Calendar.startingOn study.WeekEnds track.Frequency date
        let span = if study.MeanOverHorizon then track.Setting.Horizon else 1

        not study.Exclude.IsEmpty
        && Exclusion.touches study calendar (if span = 1 then date else calendar.Shift(1 - span, date)) date

    let published = order |> Array.map (fun row -> if isExcluded track.Dates[row] then nan else track.Published[row])

    /// The position in the track of each error.
    member _.Order: int[] = order

    /// For each position, how many of the errors were known at its origin.
    member val Known: int[] = Array.init count (Periods.countThrough arrivals)

    /// NaN where there is none to learn from.
    member _.Of(model: ModelTrack) : float[] =
        Array.map2 (fun value row -> value - model.Forecasts[row]) published order

    /// Those that its intervals learn from.
    member this.ForIntervals(model: ModelTrack) : float[] =
        let declared = study.Models |> List.tryFind (fun one -> one.Name = model.Model)

        if declared |> Option.bind Kinds.blend |> Option.exists _.HeedsExcluded then
            order |> Array.map (fun row -> track.Published[row] - model.Forecasts[row])
        else
            this.Of model
