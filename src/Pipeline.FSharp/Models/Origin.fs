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
        /// The series as far as they are known.
        Known: Lazy<Known>
        /// A window of lags, which is built only if it is asked for, or why there is none.
        Lags: LagShape -> Result<LagWindow, string>
        Cancel: CancellationToken
    }

module internal Origins =
    /// The view without what the edge leaves out when a slot is forecast on a day.
    let private knownAt (designs: Designs) (target: int) (slot: int) (day: Day) (knownThrough: Day) : Known =
        let whole, series = designs.Known, Known.target designs.Known target

        let cut (predictor: Predictor) (own: Regular) =
            if own.Days.Length = 0 then
                own
            else
                let offset = Edge.offset series designs.Timing false predictor own Limits.lags
                Regular.through (Edge.cutoff series slot own offset) own

        let predictors (other: int) =
            Seq.map2
                (fun predictor (own: Lazy<Regular list>) -> lazy (List.map (cut predictor) own.Value))
                whole.Panel.Predictors
                (whole.Predictors other)
            |> Seq.toArray

        let ofTarget, published = predictors target, lazy (whole.Earlier day)

        { Panel = whole.Panel
          Targets = whole.Targets |> Array.map (fun other -> lazy (Regular.through knownThrough other.Value))
          Predictors = fun other -> if other = target then ofTarget else predictors other
          Series = fun input -> published.Value.Series input
          Earlier = fun earlier -> whole.Earlier(min earlier day) }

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

        { Target = target
          Period = Regular.dayOf series slot
          Day = day
          KnownThrough = knownThrough
          Known = lazy (knownAt designs target slot day knownThrough)
          Lags = fun shape -> windows.At(target, slot, knownThrough, shape)
          Cancel = cancel }

    /// The same, with the outcomes that the edge makes known.
    let create (windows: LagWindows) (cancel: CancellationToken) (target: int) (slot: int) (day: Day) : Origin =
        let series = Known.target windows.Designs.Known target
        through (Regular.endOf series (slot - Edge.ahead series windows.Designs.Timing)) windows cancel target slot day
