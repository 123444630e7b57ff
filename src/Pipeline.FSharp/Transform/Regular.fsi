namespace StarTime

/// A transformed series with a slot for every period from its first to its last, so that no gap can shift a lag.
type internal Regular =
    {
        Name: string
        File: string
        Frequency: Frequency
        /// Each slot's date.
        Days: Day[]
        /// The last day of each slot's period.
        Ends: Day[]
        /// As published: NaN in a gap, even one that was filled.
        Levels: float[]
        /// NaN where the transform needs a value that is missing.
        Values: float[]
        /// The first slot with a value, or the length if there is none.
        First: int
        Gaps: Gaps
    }

/// The Transform stage.
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Regular =
    /// The variable's transform, or else the file's own code, or else none.
    val transformOf: Variable -> TimeSeries -> Transform

    /// None for a script's own function.
    val code: Transform -> Core.TransformCode option

    /// Refuses a value that the transform cannot take, naming its series and date.
    val ofSeries: Study -> Variable -> TimeSeries -> Regular

    /// The mean, period by period up to a day, of those series that have a value. They have one frequency.
    val mean: Study -> name: string -> Variable -> through: Day -> Regular[] -> Regular

    /// The date of any slot. Beyond the series' ends, the calendar goes on without holidays.
    val dayOf: Regular -> slot: int -> Day

    /// The last day of any slot's period.
    val endOf: Study -> Regular -> slot: int -> Day

    /// The slot, which may be beyond the series' ends, of the first period that ends on or after a day.
    val slotHolding: Study -> Regular -> Day -> int
