namespace StarTime

/// The lag columns of one target, a row for each period that has all its lags.
[<NoComparison; NoEquality>]
type internal Design =
    {
        Target: Regular
        Blocks: Block list
        /// For each block its series, or its ready columns.
        Series: Regular list list
        /// Each row's slot in the target, which may lie beyond its end.
        Slots: int[]
        Rows: Core.LagDesign
        /// Which rows have an outcome.
        Complete: int[]
        /// The complete rows that the study does not exclude. Their keys are the last days of their periods.
        Training: Core.LagDesign
        /// What was done about gaps.
        Notes: string list
    }

/// The Align stage: from series and an `Edge` of what is known to lag columns.
module internal Alignment =
    /// Whether the study excludes any day of the target periods with the first to the last of these dates.
    val isExcluded: Study -> Frequency -> first: Day -> last: Day -> bool

    /// Rows up to `ahead` periods past the target's end. A gap is refused here, unless the study says what to do.
    val design: Panel -> Information -> Edge -> index: int -> ownLags: int -> ahead: int -> Design

    /// The design at a horizon, with the own lags that the study declares.
    val declared: Panel -> Information -> target: int -> horizon: int -> ahead: int -> Design

    /// The row of a slot, if it has one.
    val rowOf: Design -> slot: int -> int option

    /// Each column's name: `NAME_lag0` and so on, or a ready column's own.
    val columnNames: Design -> string[]

    /// The date of each value in a row, with its frequency.
    val rowDays: Design -> row: int -> (Frequency * Day)[]
