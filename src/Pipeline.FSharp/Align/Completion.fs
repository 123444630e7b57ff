namespace StarTime

open System

/// Consecutive periods of one calendar, from the one with this running number on.
type internal Axis = { Calendar: Calendar; First: int; Length: int }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Axis =
    /// The periods that end after one day and by another.
    let between (calendar: Calendar) (after: Day) (last: Day) : Axis =
        let first = calendar.Ended(max 0 after) + 1

        { Calendar = calendar
          First = first
          Length = max 1 (calendar.Ended last - first + 1) }

    /// The position of the period that ends on a day.
    let place (axis: Axis) (last: Day) : int = axis.Calendar.Ended last - axis.First

    /// The date of the period at a position.
    let dayOf (axis: Axis) (place: int) : Day =
        let calendar, number = axis.Calendar, axis.First + place

        if (Frequency.months calendar.Frequency).IsSome then
            calendar.EndOf(number - 1) + 1
        else
            calendar.EndOf number

    /// A series' values, with NaN where it has none.
    let values (axis: Axis) (series: Regular) : float[] =
        let values = Array.create axis.Length nan
        let isMonthly = (Frequency.months axis.Calendar.Frequency).IsSome && series.Frequency = axis.Calendar.Frequency
        let offset = if series.Ends.Length = 0 then 0 else place axis series.Ends[0]

        for slot in 0 .. series.Ends.Length - 1 do
            let at = if isMonthly then offset + slot else place axis series.Ends[slot]

            if at >= 0 && at < values.Length && Double.IsFinite series.Values[slot] then
                values[at] <- series.Values[slot]

        values

    let excluded (study: Study) (axis: Axis) : bool[] =
        Array.init axis.Length (fun at ->
            not study.Exclude.IsEmpty && Exclusion.touches study axis.Calendar (dayOf axis at) (dayOf axis at))

    /// How many seasons each series' mean may differ over: one, unless the study has dummies for months or quarters.
    let seasons (panel: Panel) (frequency: Frequency) : int =
        let isSeasonal =
            panel.Predictors
            |> List.exists (fun one -> one.Feed = Feed.Seasons Season.Month || one.Feed = Feed.Seasons Season.Quarter)

        if isSeasonal && (Frequency.months frequency).IsSome then
            Frequency.perYear frequency
        else
            1

/// Series of one calendar whose missing values, and those still to come, are estimated from one another.
[<NoComparison; NoEquality>]
type internal CompletedGroup =
    {
        Axis: Axis
        /// Each series as it is known, with its position among the study's predictors.
        Members: (int * Regular)[]
        Observed: float[][]
        Model: Core.EdgeModel
    }

module internal Completion =
    /// A group for each calendar, over the periods that end after one day and by another.
    let fit
        (panel: Panel)
        (study: Study)
        (after: Day)
        (last: Day)
        (series: (int * Regular) list)
        : CompletedGroup list =
        [ for calendar, members in series |> List.toArray |> Array.groupBy (fun (_, one) -> one.Calendar) ->
              let axis = Axis.between calendar after last
              let observed = members |> Array.map (snd >> Axis.values axis)

              { Axis = axis
                Members = members
                Observed = observed
                Model = Core.EdgeModel.Fit(observed, Axis.excluded study axis, Axis.seasons panel calendar.Frequency) } ]

    /// The members with a value in every period of the axis, but for their own holidays.
    let series (group: CompletedGroup) : (int * Regular)[] =
        let axis = group.Axis
        let ends = Array.init axis.Length (fun at -> axis.Calendar.EndOf(axis.First + at))
        let days = Array.init axis.Length (Axis.dayOf axis)

        let completed (index: int, own: Regular) (filled: float[]) =
            let whole =
                { own with
                    Days = days
                    Ends = ends
                    Levels = filled
                    Values = filled
                    First = 0
                    Invalid = [||] }

            if Frequency.isDaily own.Frequency && own.Ends.Length > 0 then
                let isOpen (day: Day) =
                    day < own.Ends[0] || day > Array.last own.Ends || Array.BinarySearch(own.Ends, day) >= 0

                // A value after the axis shows that the series reaches its end, although it was closed then.
                let next =
                    [| for day in own.Ends |> Array.tryFind ((<) (Array.last ends)) |> Option.toList ->
                           day, Array.last filled |]

                let days, values =
                    Array.append (Array.zip ends filled |> Array.filter (fst >> isOpen)) next |> Array.unzip

                index, { whole with Days = days; Ends = days; Levels = values; Values = values }
            else
                index, whole

        Array.map2 completed group.Members group.Model.Filled
