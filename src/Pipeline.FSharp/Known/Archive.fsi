namespace StarTime

/// Everything in a study's files. Only this can see the future: the later stages are handed views of it.
[<Sealed>]
type internal Archive =
    member Panel: Panel
    /// Each file that was read, with its SHA-256.
    member Inputs: (string * string) list
    /// What was left out or decided while reading.
    member Notes: string list

    /// What may have been read wrongly.
    member Warnings: string list
    /// When the values of one of the study's series came out.
    member Publication: Input -> Publication

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Archive =
    val create: Panel -> Dataset -> Archive

    /// The same data under other settings of the same study.
    val under: Study -> Archive -> Archive

    /// How far each series without vintages went on a day, under its `Panel.timedName`.
    val sightings: Archive -> Day -> Map<string, Sighting>

    /// The same data, released so that those sightings stay true, whatever delays newer files suggest.
    val sighted: Map<string, Sighting> -> Archive -> Archive

    /// Series that have their calendars but no values, for checks that must not depend on a transform succeeding.
    val outline: Archive -> Known

    /// The same with the calendars in which the predictors began, for choices that hold at every origin.
    val firstOutline: Archive -> Known

    /// The latest vintage, as a finished history.
    val latest: Archive -> Known

    /// The same, with the ends of the files as today's edge.
    val current: Archive -> Known

    /// The days on which some series' dates first showed another calendar.
    val calendarChanges: Archive -> Day[]

    /// The latest vintage under the calendars of a day. A predictor whose frequency changed later ends at that change.
    val latestUnder: Archive -> Day -> Known

    /// Refuses a study whose series do not say when they were known.
    val requireDates: Archive -> unit

    /// What had been published by the end of a day.
    val asOf: Archive -> Day -> Known

    /// The same, without the targets' periods from a date on, so that a backtest never sees what it is forecasting.
    /// The named series is hidden as a predictor too.
    val blindAsOf: Archive -> Day -> hidden: Day -> series: string -> Known

    /// The same again, with only the last of each series' values before a day, so that its cost is not that of the
    /// whole history. Every transformed value that it has is the true one, unless a transform is a script's own.
    val recentAsOf: Archive -> since: Day -> Day -> hidden: Day -> series: string -> Known

    /// The newest day that the files know of: a vintage, or the date of an observation.
    val today: Archive -> Day

    /// The first day on which all that is in the files was known.
    val completeOn: Archive -> Day

    /// The same archive, in which these values are out from a day on.
    val assuming: day: Day -> assumed: Assumption list -> archive: Archive -> Archive
