namespace StarTime

open System.Threading

/// One forecast to be made, with all that a model may make it from.
[<NoComparison; NoEquality>]
type internal Origin =
    {
        /// The target's position in the study.
        Target: int
        /// The date of the period that is forecast.
        Period: Day
        /// The day on which it is forecast.
        Day: Day
        /// The last day of the latest period whose outcome is known.
        KnownThrough: Day
        /// The length of a rolling window, if the rows are limited to one.
        Rolling: int option
        /// The series as far as they are known.
        Known: Lazy<Known>
        /// A window of lags, which is built only if it is asked for, or why there is none.
        Lags: LagShape -> Result<LagWindow, string>
        Cancel: CancellationToken
    }

module internal Origins =
    /// The origin of a target's slot, which trains on the periods that are over by a day.
    let through
        (knownThrough: Day)
        (windows: LagWindows)
        (cancel: CancellationToken)
        (target: int)
        (slot: int)
        (day: Day)
        : Origin =
        let designs = windows.Designs
        let series = Known.target designs.Known target
        let known = lazy (designs.KnownAt(target, slot, day, knownThrough))

        { Target = target
          Period = Regular.dayOf series slot
          Day = day
          KnownThrough = knownThrough
          Rolling = windows.Rule.Rolling
          Known = known
          Lags = fun shape -> windows.At(target, slot, knownThrough, known, shape)
          Cancel = cancel }

    /// The same, with the outcomes that the edge makes known.
    let create (windows: LagWindows) (cancel: CancellationToken) (target: int) (slot: int) (day: Day) : Origin =
        let series = Known.target windows.Designs.Known target
        through (Regular.endOf series (slot - Edge.ahead series windows.Designs.Timing)) windows cancel target slot day
