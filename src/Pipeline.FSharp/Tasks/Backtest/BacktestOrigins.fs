namespace StarTime

open System

/// One forecast of a backtest at a horizon: a row of a design, and the last day whose outcome is then known.
[<Struct>]
type internal HorizonRow = { Era: int; Row: int; KnownThrough: Day }

/// Which periods a backtest forecasts, and from which view of the data.
[<Sealed>]
type internal BacktestOrigins(archive: Archive, backtest: Backtest, latest: int -> Designs) =
    let panel = archive.Panel
    let actuals = Array.init panel.Targets.Length (fun target -> lazy (Actuals(archive, target)))

    // An era lasts while no series changes its calendar. Nearly every study has one.
    let changes = lazy (Archive.calendarChanges archive)
    let earlier = Collections.Concurrent.ConcurrentDictionary<int * int, Designs>()
    let predicted = panel.Predictors |> List.collect Panel.inputsOf |> List.map _.Series |> Set

    /// A period is scored if it is within the backtest's bounds and was published, not filled in.
    let isScored (target: Regular) (span: int) (slot: int) : bool =
        backtest.From |> Option.forall (fun date -> target.Days[slot] >= Day.ofDate date)
        && backtest.To |> Option.forall (fun date -> target.Days[slot] <= Day.ofDate date)
        && Array.FindIndex(target.Levels, slot - span + 1, span, Predicate Double.IsNaN) < 0
        && Double.IsFinite target.Values[slot]

    member _.Archive: Archive = archive

    member _.Backtest: Backtest = backtest

    member _.Actuals(target: int) : Actuals = actuals[target].Value

    /// Whether a row depends on nothing but its own lags: no value is estimated, and no transform is a script's.
    member val ReadsWindowsOnly: bool =
        not (
            panel.IsCompleted
            || panel.Study.MeanOverHorizon
            || List.exists (Panel.isPatchy panel) panel.Predictors
        )
        && [ for input in panel.Targets -> input.Variable ] @ [ for one in panel.Predictors -> one.Variable ]
           |> List.forall (_.Transform >> Option.forall (Transform.steps >> List.forall (_.IsOwn >> not)))

    member _.Eras: int = changes.Value.Length + 1

    /// The designs of the latest vintage at a horizon, under the calendars of an era.
    member _.Designs(era: int, horizon: int) : Designs =
        if era = changes.Value.Length then
            latest horizon
        else
            let known () = Archive.latestUnder archive (changes.Value[era] - 1)
            earlier.GetOrAdd((era, horizon), fun _ -> Designs.create (known ()) (Timing.AtHorizon(horizon, 0)))

    /// A target's forecasts at a horizon whose known outcomes end from one day to another.
    member this.AtHorizon(case: BacktestCase, target: int, first: Day, last: Day) : HorizonRow[] =
        let needed = Windows.rows case.Window case.Horizon

        [| for era in 0 .. this.Eras - 1 do
               let designs = this.Designs(era, case.Horizon)
               let design = Designs.certain (designs.Widest target)
               let keys = design.Training.Periods
               let earliest = if keys.Length < needed then Int32.MaxValue else max first keys[needed - 1]

               for row in design.Complete do
                   let slot = design.Slots[row]
                   let knownThrough = Regular.endOf design.Target (slot - max case.Horizon 1)

                   if
                       knownThrough >= earliest
                       && knownThrough <= last
                       && Periods.countThrough changes.Value (Regular.endOf design.Target (slot - case.Horizon)) = era
                       && isScored design.Target design.Rows.Response.Lags slot
                       && designs.RowsKnown(target, design, knownThrough) >= needed
                   then
                       { Era = era; Row = row; KnownThrough = knownThrough } |]

    /// The periods from one date to another that may be forecast as of some day, each with that day. They are all that
    /// were ever published, and whether a window is full is decided on the day, so that no later vintage adds or
    /// removes one.
    member _.AsOf(case: BacktestCase, target: int, first: Day, last: Day) : (Day * Day)[] =
        let series = actuals[target].Value.Periods.Value
        let from = max (series.First + case.Window) (Periods.countThrough series.Days (first - 1))

        [| for slot in from .. Periods.countThrough series.Days last - 1 do
               if isScored series 1 slot then
                   series.Days[slot], series.Ends[slot] + case.AsOf.Value |]

    /// Targets that are not predictors too can share the view of a day.
    member _.HiddenPredictor(target: int) : string =
        if predicted.Contains panel.Targets[target].Series then
            panel.Targets[target].Series
        else
            ""

    /// The designs from which a period is forecast on a day, on series that are cut before `since`.
    member this.DesignsAsOf(target: int, since: Day, period: Day, day: Day) : Designs =
        Designs.create
            (Archive.recentAsOf archive since day period (this.HiddenPredictor target))
            (Timing.Ragged(period, None))

    /// The target's design, if it fills the window, or else why it does not.
    member _.Filled(case: BacktestCase, designs: Designs, target: int) : Result<Design, string> =
        let pace (series: Regular) = min series.Calendar.PerYear 252

        designs.Widest target
        |> Result.bind (fun design ->
            let rows = designs.RowsKnown(target, design, Int32.MaxValue)

            if pace design.Target <> pace actuals[target].Value.Periods.Value then
                Error $"it was {Frequency.name design.Target.Frequency} at its last origin"
            elif rows < case.Window then
                Error(
                    String.concat
                        "; "
                        ($"it has {rows} rows to train on at its last origin" :: SampleLoss.shortened design)
                )
            else
                Ok design)

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal BacktestOrigins =
    /// The designs of the latest vintage, by horizon, each built when it is first asked for.
    let latestDesigns (latest: Known) : int -> Designs =
        let built = Collections.Concurrent.ConcurrentDictionary<int, Designs>()
        fun horizon -> built.GetOrAdd(horizon, fun _ -> Designs.create latest (Timing.AtHorizon(horizon, 0)))
