namespace StarTime

open System.Threading

/// A forecast and its interval. The bounds are NaN when too few errors are known.
type internal Band = { Forecast: float; Lower: float; Upper: float }

/// One model's estimate of one unpublished period.
type internal Nowcast =
    {
        Target: string
        Frequency: Frequency
        Model: string
        Date: Day
        /// NaN throughout when the model has no forecast, and `Reason` then says why.
        Band: Band
        Reason: string option
        /// On the scale of `report_as`.
        Reported: Band option
        /// The date of each series' lag 0.
        LastObservations: (string * Frequency * Day) list
        /// By variable. The forecast less their sum is what the model expects of an ordinary period.
        Contributions: (string * float) list
        Change: Change option
    }

type internal NowcastRequest =
    {
        /// With none, everything in the files is known.
        AsOf: Day option
        Since: Day option
        /// Periods to add after the current one.
        Ahead: int
    }

type internal Nowcasts =
    {
        /// The as-of date, or the newest that the files know of.
        Today: Day
        Coverage: float
        /// By target, then period, then model.
        Estimates: Nowcast list
        Notes: string list
        Warnings: string list
    }

/// Estimates every unpublished period up to the current one, from whatever has been published.
module internal Nowcasting =
    /// `announce` is told at once of a target with so many such periods that it will take a while.
    val run: announce: (string -> unit) -> Panel -> NowcastRequest -> CancellationToken -> Nowcasts
