namespace StarTime

open System

/// A unit of a backtest: some targets, a case and a block of origins.
type internal BacktestUnit =
    {
        /// One target, or all of them when a model is pooled.
        Pool: int[]
        Case: BacktestCase
        /// The block's keys: for horizons the last days whose outcomes are known, for as-of offsets the dates forecast.
        First: Day
        Last: Day
        Origins: int
        /// How many consecutive units make up these targets' tracks in this case.
        Chunks: int
    }

/// A backtest cut into units, the same way whatever the thread count.
[<NoComparison; NoEquality>]
type internal Schedule =
    {
        Origins: BacktestOrigins
        Latest: Known
        Units: BacktestUnit[]
        /// What the user should know of the data and the sample.
        Notes: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Schedule =
    /// The rule by which a backtest cuts its windows in one case.
    let windowRule (study: Study) (backtest: Backtest) (case: BacktestCase) : WindowRule =
        let rows = Windows.rows case.Window case.Horizon
        ModelSet.windowRule study (if backtest.Expanding then None else Some rows) rows

    let private bounds (backtest: Backtest) : string =
        if backtest.From.IsSome || backtest.To.IsSome then
            ", and from and to bound the dates"
        else
            ""

    let private surveyAsOf
        (origins: BacktestOrigins)
        (case: BacktestCase)
        (target: int)
        : Result<Day[] * Designs, string> =
        let periods = origins.AsOf(case, target, 0, Int32.MaxValue)

        let attempts =
            Seq.rev periods
            |> Seq.map (fun (period, day) ->
                let designs = origins.DesignsAsOf(target, 0, period, day)
                origins.Filled(case, designs, target) |> Result.map (fun _ -> designs))
            |> Seq.cache

        match Seq.tryFind Result.isOk attempts |> Option.orElse (Seq.tryHead attempts) with
        | Some attempt -> attempt |> Result.map (fun designs -> Array.map fst periods, designs)
        | None ->
            let series = (origins.Actuals target).Periods.Value
            Error $"it has {series.Days.Length - series.First} periods{bounds origins.Backtest}"

    let private surveyAtHorizon
        (origins: BacktestOrigins)
        (case: BacktestCase)
        (target: int)
        : Result<Day[] * Designs, string> =
        let designs = origins.Designs(origins.Eras - 1, case.Horizon)
        let design = Designs.certain (designs.Widest target)

        match origins.AtHorizon(case, target, Int32.MinValue, Int32.MaxValue) with
        | [||] ->
            let values = (origins.Archive.Publication origins.Archive.Panel.Targets[target]).Series.Days.Length

            $"its {values} values give {design.Training.Rows} rows with every lag{bounds origins.Backtest}"
            :: SampleLoss.shortened design
            |> String.concat "; "
            |> Error
        | rows -> Ok(rows |> Array.map _.KnownThrough, designs)

    /// Short blocks where one origin is slow, so that even a small study keeps every core busy.
    let private blockLength (latest: Known) (case: BacktestCase) (pool: int[]) : int =
        let columns = Blocks.columns (Blocks.declared latest pool[0])

        if
            case.AsOf.IsSome
            || (columns > 45 && not (Frequency.isDaily (Known.target latest pool[0]).Frequency))
        then
            16
        elif pool.Length > 1 then
            128
        else
            256

    let private describe (case: BacktestCase) : string =
        match case.AsOf with
        | Some offset -> $"window {case.Window} as of day {offset}"
        | None -> $"window {case.Window} and horizon {case.Horizon}"

    let private cut
        (origins: BacktestOrigins)
        (latest: Known)
        (cases: BacktestCase list)
        : BacktestUnit[] * string list =
        let panel = latest.Panel
        let notes, shortfalls = ResizeArray<string>(), Collections.Generic.Dictionary<BacktestCase, string>()
        let reviewed = Collections.Generic.HashSet<int>()

        let keys (case: BacktestCase) (target: int) =
            match (if case.AsOf.IsSome then surveyAsOf else surveyAtHorizon) origins case target with
            | Ok(keys, designs) ->
                let design = Designs.certain (designs.Frame target)
                notes.AddRange(Preparation.gapNotes designs target)

                if reviewed.Add target then
                    let rule = windowRule panel.Study origins.Backtest case
                    notes.AddRange(Preparation.review designs target rule.Rolling ||> List.append)

                if case.Horizon = 0 && case.AsOf.IsNone then
                    notes.AddRange(Cautions.laggedAtHorizonZero design Int32.MinValue)

                keys
            | Error reason ->
                let text = $"{panel.Targets[target].Series} has no forecast at {describe case}: {reason}"
                shortfalls.TryAdd(case, text) |> ignore
                notes.Add text
                [||]

        let units =
            [| for pool in Panel.pools panel do
                   for case in cases do
                       let all =
                           if pool.Length = 1 then
                               keys case pool[0]
                           else
                               pool |> Array.collect (keys case) |> Array.distinct |> Array.sort

                       let blocks = Array.chunkBySize (blockLength latest case pool) all

                       for block in blocks ->
                           { Pool = pool
                             Case = case
                             First = block[0]
                             Last = Array.last block
                             Origins = block.Length
                             Chunks = blocks.Length } |]

        for case in cases do
            if not (units |> Array.exists (fun one -> one.Case = case)) then
                StudyLocation.refuse panel.Study.WrittenAt "backtest.window" shortfalls[case]

        units, List.distinct (List.ofSeq notes)

    /// The day of the first forecast. A unit of as-of dates may start with days on which no window is full yet.
    let private firstOrigin (origins: BacktestOrigins) (units: BacktestUnit[]) : Day =
        let firstOf (case: BacktestCase) (target: int) =
            origins.AsOf(case, target, 0, Int32.MaxValue)
            |> Seq.map (fun (period, day) -> day, lazy (origins.DesignsAsOf(target, 0, period, day)))

        let sooner (soonest: Day) (one: BacktestUnit) =
            if one.Case.AsOf.IsNone then
                min soonest one.First
            else
                one.Pool
                |> Array.fold
                    (fun soonest target ->
                        firstOf one.Case target
                        |> Seq.takeWhile (fun (day, _) -> day < soonest)
                        |> Seq.tryFind (fun (_, designs) ->
                            Result.isOk (origins.Filled(one.Case, designs.Value, target)))
                        |> Option.fold (fun _ -> fst) soonest)
                    soonest

        units |> Array.distinctBy (fun one -> one.Pool[0], one.Case) |> Array.fold sooner Int32.MaxValue

    /// Where an archive of vintages starts later than the backtest, the earlier forecasts are not in real time.
    let private lateArchives (archive: Archive) (backtest: Backtest) (earliest: Day) : string list =
        let inputs =
            if backtest.AsOf.IsEmpty then
                List.ofArray archive.Panel.Targets
            else
                Panel.inputs archive.Panel

        [ for first, late in
              inputs
              |> List.distinctBy _.Series
              |> List.groupBy (fun input -> (archive.Publication input).FirstVintage) do
              if
                  first |> Option.exists (fun day -> day > earliest)
                  && (not backtest.AsOf.IsEmpty || backtest.Actual <> Actual.Latest)
              then
                  let names = Ingest.Wording.some (late |> List.map _.Series)

                  $"the archive of vintages of {names} starts on {Day.iso first.Value}, after the backtest does: "
                  + $"from {Day.iso earliest} until then its figures are that first vintage's, "
                  + "which are not first releases and were not known then as they stand" ]

    /// `designs` are those of `latest`, by horizon.
    let create (archive: Archive) (latest: Known) (designs: int -> Designs) : Schedule =
        let study = archive.Panel.Study

        let backtest =
            study.Backtest
            |> Option.defaultWith (fun () ->
                StudyLocation.refuse
                    study.WrittenAt
                    "backtest"
                    "a run needs a [backtest] with a window, or a [simulation]")

        let cases =
            [ for window in backtest.Windows do
                  if backtest.AsOf.IsEmpty then
                      for horizon in study.Horizons -> { Window = window; Horizon = horizon; AsOf = None }
                  else
                      for offset in backtest.AsOf -> { Window = window; Horizon = 0; AsOf = Some offset } ]

        if not backtest.AsOf.IsEmpty then
            Archive.requireDates archive

        let losses = LossFunction.review latest
        let origins = BacktestOrigins(archive, backtest, designs)
        let units, notes = cut origins latest cases

        let earliest = firstOrigin origins units

        { Origins = origins
          Latest = latest
          Units = units
          Notes =
            [ yield! Preparation.cautions latest @ losses @ notes @ lateArchives archive backtest earliest
              if archive.Panel.Targets |> Array.exists (_.Transform >> ReportedScale.isGeometric study) then
                  "forecast_level and actual_level are geometric means over the horizon; the plain means are forecast_mean_level and actual_mean_level"
              if not backtest.AsOf.IsEmpty then
                  yield! Cautions.discontinued latest @ Delays.notes archive.Panel archive.Publication earliest
              elif
                  Panel.inputs archive.Panel
                  |> List.exists (fun input -> (archive.Publication input).FirstVintage.IsSome)
              then
                  "a backtest over horizons trains on the latest vintage; as_of would use the data of each day" ] }

    let ofArchive (archive: Archive) : Schedule =
        let latest = Archive.latest archive
        create archive latest (BacktestOrigins.latestDesigns latest)
