namespace StarTime

open System.Threading

/// The views from which a period is forecast on one day. A rolling window needs only the latest values, so it is cut
/// from the shortest view that holds it, and an origin costs the same however long the history. It serves one thread.
[<Sealed>]
type internal DayViews
    (origins: BacktestOrigins, work: BacktestUnit, rule: WindowRule, first: int, period: Day, day: Day) =
    let panel = origins.Archive.Panel

    /// In days: the window and its lags, with room for holidays, and a year more for growth on the year before.
    let shortest (rows: int) (series: Regular) : float =
        let perYear, lags = float series.Calendar.PerYear, defaultArg panel.Targets[first].Variable.Lags 20

        (1.05 * float (rows + lags) + 8.0) * 366.0 / perYear
        + (if panel.Study.ReportAs = Some ReportAs.YearOnYear then 372.0 else 0.0)

    let viewSince (since: Day) : Day * Lazy<LagWindows> =
        since, lazy (LagWindows(origins.DesignsAsOf(first, since, period, day), work.Pool, rule))

    let whole = snd (viewSince 0)

    // Each is twice as long as the one before.
    let recent =
        [ match rule.Rolling with
          | Some rows when origins.ReadsWindowsOnly ->
              let series = (origins.Actuals first).Periods.Value
              let mutable length = shortest rows series

              while length < float (min day period - series.Days[0]) do
                  viewSince (min day period - int length)
                  length <- 2.0 * length
          | _ -> () ]

    let originIn (windows: LagWindows) (cancel: CancellationToken) (target: int) : Origin =
        let slot = Regular.slotHolding (Known.target windows.Designs.Known target) period
        { Origins.create windows cancel target slot day with Period = period }

    /// A target's origin with some view of its latest values, unless it has too few rows to fill the window.
    member _.Origin(cancel: CancellationToken, target: int) : (Origin * Known) option =
        let isFilled (windows: Lazy<LagWindows>) =
            Result.isOk (origins.Filled(work.Case, windows.Value.Designs, target))

        match recent |> List.skipWhile (snd >> isFilled >> not) with
        | [] when isFilled whole -> Some(originIn whole.Value cancel target, whole.Value.Designs.Known)
        | [] -> None
        | views ->
            let shortest, ofWhole = (snd views.Head).Value, lazy (originIn whole.Value cancel target)
            let origin = originIn shortest cancel target

            let lags (shape: LagShape) =
                let holds (since: Day, windows: Lazy<LagWindows>) =
                    shape.Trim.IsNone && windows.Value.IsUncut(target, origin.KnownThrough, since, shape)

                match List.tryFind holds views with
                | Some(_, windows) -> (originIn windows.Value cancel target).Lags shape
                | None -> ofWhole.Value.Lags shape

            Some({ origin with Known = lazy ofWhole.Value.Known.Value; Lags = lags }, shortest.Designs.Known)
