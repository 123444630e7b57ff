namespace StarTime

open System
open System.Threading

/// One model's estimate of one unpublished period.
type internal Nowcast =
    {
        Target: string
        Calendar: Calendar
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

    member this.Baseline: float = this.Band.Forecast - List.sumBy snd this.Contributions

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
    let private manyPeriods: int = 12

    /// A nowcast always has intervals.
    let withIntervals (study: Study) : Study =
        { study with
            Study.Evaluation.Interval = Some(defaultArg study.Evaluation.Interval 0.9) }

    let private openPeriods (known: Known) (today: Day) (ahead: int) (target: int) : Day list =
        let series, panel = Known.target known target, known.Panel

        if series.Days.Length = 0 then
            StudyLocation.refuse panel.Study.WrittenAt "target" $"no value of {series.Name} is known on {Day.iso today}"

        let last = max series.Days.Length (Regular.slotHolding series today) + ahead

        if last - series.Days.Length >= series.Days.Length then
            $"{series.Name} has {series.Days.Length} values up to {Day.label series.Frequency (Array.last series.Days)}, "
            + $"too few to estimate the {last - series.Days.Length + 1} periods after them"
            |> StudyLocation.refuse panel.Study.WrittenAt "target"

        [ for slot in series.Days.Length .. last -> Regular.dayOf series slot ]

    /// The date of each series' lag 0, or of its last value if the period lacks some lag.
    let private lastObservations (nowcast: PeriodNowcast) : (string * Frequency * Day) list =
        let design, known = nowcast.Design, nowcast.Designs.Known
        let row = Design.rowOf design nowcast.Slot

        let used =
            [ for regressor, lags in Seq.zip design.Regressors design.Rows.Blocks do
                  if not regressor.IsReady then
                      for at in Option.toList row -> regressor.Block.Name, regressor.Series.Head.Days[lags.Anchors[at]] ]
            |> List.rev
            |> Map

        [ for predictor, series in List.zip known.Panel.Predictors (Known.predictors known nowcast.Origin.Target) do
              if not (Panel.isDummy predictor) then
                  predictor.Name, series
          design.Target.Name, design.Target ]
        |> List.filter (fun (_, series) -> series.Days.Length > 0)
        |> List.map (fun (name, series) ->
            name, series.Frequency, defaultArg (used.TryFind name) (Array.last series.Days))
        |> List.distinctBy (fun (name, _, _) -> name)

    /// A level that rests on an earlier unpublished period is chained to that period's forecast. It then has no
    /// interval, since the errors of the two are not known together.
    let private reporter (known: Known) (target: int) : PeriodNowcast -> string -> Band -> Band option =
        let study, input, series = known.Panel.Study, known.Panel.Targets[target], Known.target known target
        let levels = Collections.Generic.Dictionary<string * int, float>()

        match ReportedScale.conversion study input series.Calendar.PerYear with
        | None -> fun _ _ _ -> None
        | Some convert ->
            let toLevel = (ReportedScale.conversion { study with ReportAs = Some ReportAs.Level } input 1).Value

            fun nowcast model band ->
                let slot, variance = nowcast.Slot, PastForecasts.weighted _.Variance.Value (nowcast.Members model)

                let level (at: int) =
                    match levels.TryGetValue((model, at)) with
                    | true, estimated -> estimated
                    | _ -> Array.tryItem at series.Levels |> Option.defaultValue nan

                levels[(model, slot)] <- (toLevel 1 (level (slot - 1)) (level (slot - 2))).Mean(band.Forecast, variance)
                let direct = ReportedScale.conversionAt study convert series slot nowcast.Ahead
                let bounds = [ direct.Point band.Lower; direct.Point band.Upper ]

                Some
                    { Forecast = (convert 1 (level (slot - 1)) (level (slot - 2))).Mean(band.Forecast, variance)
                      Lower = List.min bounds
                      Upper = List.max bounds }

    let private warnings (study: Study) (nowcast: PeriodNowcast) (estimates: Nowcast list) : string list =
        let target = nowcast.Design.Target

        [ for name, attempt in nowcast.Fits do
              for fitted in Option.toList (Attempt.toOption attempt) do
                  yield! fitted.Warnings

                  if not fitted.IsConverged then
                      $"{name} stopped at its iteration limit for {Regular.label target nowcast.Slot}"
          for estimate in estimates do
              if Double.IsNaN estimate.Band.Lower && not (Double.IsNaN estimate.Band.Forecast) then
                  IntervalsAndCombinations.tooFewErrors study.Evaluation.Interval.Value ]
        |> List.map (fun warning -> target.Name + ": " + warning)

    let private estimates
        (study: Study)
        (report: PeriodNowcast -> string -> Band -> Band option)
        (earlier: PeriodNowcast option)
        (now: PeriodNowcast)
        : Nowcast list =
        let position = now.Track.Value.Dates.Length - 1

        [ for model in study.Listed ->
              let band = PeriodNowcast.band now model.Name

              { Target = now.Design.Target.Name
                Calendar = now.Design.Target.Calendar
                Model = model.Name
                Date = now.Origin.Period
                Band = band
                Reason =
                  (PeriodNowcast.modelTrack now model.Name).Reasons
                  |> Array.tryFind (fst >> (=) position)
                  |> Option.map snd
                Reported = report now model.Name band
                LastObservations = lastObservations now
                Contributions = Attribution.contributions now model.Name
                Change = earlier |> Option.bind (fun before -> Attribution.change before now model.Name) } ]

    let private check (archive: Archive) (request: NowcastRequest) : unit =
        let study = archive.Panel.Study
        Archive.requireDates archive

        if study.MeanOverHorizon then
            "a nowcast is of one period; `startime fit` forecasts a mean"
            |> StudyLocation.refuse study.WrittenAt "target.mean_over_horizon"

        match request.Since, request.AsOf with
        | Some since, Some today when since > today ->
            Problem.refuse $"--since {Day.iso since} is after the as-of date, {Day.iso today}"
        | _ -> ()

    /// `announce` is told at once of a target with so many unpublished periods that it will take a while.
    let run
        (announce: string -> unit)
        (given: Archive)
        (request: NowcastRequest)
        (cancel: CancellationToken)
        : Nowcasts =
        let archive = Archive.under (withIntervals given.Panel.Study) given
        let panel, study = archive.Panel, archive.Panel.Study
        check archive request
        let today = request.AsOf |> Option.defaultWith (fun () -> Archive.today archive)
        let known = if request.AsOf.IsSome then Archive.asOf archive today else Archive.current archive
        let delisted = Cautions.delisted known

        let ofTarget (target: int) =
            let periods = openPeriods known today request.Ahead target
            let series, report = Known.target known target, reporter known target

            if periods.Length > manyPeriods then
                $"{series.Name} is unpublished for {Periods.counted series.Frequency periods.Length}, and each needs its own fits; "
                + "an earlier --as-of leaves fewer"
                |> announce

            [ for period in periods do
                  let now = PeriodNowcast.create archive known request.AsOf target period cancel

                  let on (since: Day) =
                      PeriodNowcast.create
                          archive
                          (Archive.blindAsOf archive since period series.Name)
                          (Some since)
                          target
                          period
                          cancel

                  let found = estimates study report (Option.map on request.Since) now
                  let notes, sample = if period = periods.Head then Preparation.review now.Designs target else [], []
                  found, now.Design.Notes @ notes, sample @ warnings study now found ]

        // Among many targets, one that cannot be estimated does not stop the others.
        let attempts =
            [ for target in 0 .. panel.Targets.Length - 1 do
                  if not (delisted.ContainsKey target) then
                      Problem.catch (fun () -> ofTarget target) ]

        let refusals =
            [ for attempt in attempts do
                  match attempt with
                  | Error problem -> problem
                  | Ok _ -> () ]

        if refusals.Length = attempts.Length then
            raise (InputException refusals.Head)

        let found, notes, warned = attempts |> List.collect (Result.defaultValue []) |> List.unzip3
        let dates = Option.toList request.Since @ Option.toList request.AsOf

        { Today = today
          Coverage = study.Evaluation.Interval.Value
          Estimates = List.concat found
          Notes =
            List.distinct (
                (if dates.IsEmpty then [] else Delays.notes panel archive.Publication (List.min dates))
                @ List.concat notes
            )
          Warnings =
            [ yield! Preparation.cautions known @ Cautions.discontinued known
              for words in delisted.Values -> words + ", so it is passed over"
              yield! List.map _.Cause refusals @ List.concat warned ]
            |> List.distinct }
