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
        /// Quantiles and probabilities, under the names of their columns.
        Risks: (string * float) list
        Due: DueRelease list
    }

    member this.Baseline: float = this.Band.Forecast - List.sumBy snd this.Contributions

type internal NowcastRequest =
    {
        /// With none, everything in the files is known.
        AsOf: Day option
        Since: Day option
        /// Periods to add after the current one.
        Ahead: int
        /// With any, the result is a scenario, and without `Since` its change is from the nowcast that assumes nothing.
        Assumed: Assumption list
    }

type internal Nowcasts =
    {
        /// The as-of date, or the newest that the files know of.
        Today: Day
        Coverage: float
        Assumed: (Assumption * Frequency) list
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
            Study.Evaluation.Interval = Some(defaultArg study.Evaluation.Interval Evaluation.usualCoverage) }

    /// A target's periods that are not out on a day, up to so many after the current one.
    let openPeriods (known: Known) (today: Day) (ahead: int) (target: int) : Day list =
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

    /// What the user should know of a period's fits.
    let fitWarnings (nowcast: PeriodNowcast) : string list =
        let study, target = nowcast.Designs.Known.Panel.Study, nowcast.Design.Target

        [ for name, attempt in nowcast.Fits do
              match attempt with
              | Attempt.Fitted fitted ->
                  yield! fitted.Warnings

                  if not fitted.IsConverged then
                      $"{name} stopped at its iteration limit for {Regular.label target nowcast.Slot}"
              | Attempt.Skipped reason
              | Attempt.Failed reason ->
                  if not (study.Listed |> List.exists (fun model -> model.Name = name)) then
                      $"{name} has no estimate for {Regular.label target nowcast.Slot}: {reason}"
          for model in study.Listed do
              let band = PeriodNowcast.band nowcast model.Name

              if PeriodNowcast.isExtreme nowcast model.Name then
                  let cause =
                      match Attribution.contributions nowcast model.Name with
                      | [] -> ""
                      | parts ->
                          $"; it owes most to {fst (List.maxBy (snd >> abs) parts)}, so check the latest values of that"

                  $"{model.Name}'s estimate for {Regular.label target nowcast.Slot} is far outside the usual range, so its interval, which comes from past errors, may be much too narrow{cause}"

              if Double.IsNaN band.Lower && not (Double.IsNaN band.Forecast) then
                  IntervalsAndCombinations.tooFewErrors study.Evaluation.Interval.Value ]
        |> List.map (fun warning -> target.Name + ": " + warning)

    /// `before` holds the nowcasts of the earlier periods that are not out yet.
    let private estimates
        (archive: Archive)
        (before: PeriodNowcast list)
        (earlier: PeriodNowcast option)
        (now: PeriodNowcast)
        : Nowcast list =
        let study = archive.Panel.Study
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
                Reported = ReportedPath.band before now model.Name
                Risks = PeriodNowcast.risks now model.Name
                Due = DueReleases.ofModel archive now model.Name
                LastObservations = lastObservations now
                Contributions = Attribution.contributions now model.Name
                Change = earlier |> Option.bind (fun before -> Attribution.change before now model.Name) } ]

    let check (archive: Archive) (request: NowcastRequest) : unit =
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
        let actual = Archive.under (withIntervals given.Panel.Study) given
        let panel, study = actual.Panel, actual.Panel.Study
        check actual request
        let today = request.AsOf |> Option.defaultWith (fun () -> Archive.today actual)

        let viewOf (archive: Archive) =
            if request.AsOf.IsSome then Archive.asOf archive today else Archive.current archive

        let assumed = Scenario.resolve actual (viewOf actual) request.Assumed

        let archive =
            if assumed.IsEmpty then
                actual
            else
                Archive.assuming (defaultArg request.AsOf Int32.MaxValue) (List.map fst assumed) actual

        let known = viewOf archive
        let delisted = Cautions.delisted known

        let ofTarget (target: int) =
            let periods = openPeriods known today request.Ahead target
            let series, before = Known.target known target, ResizeArray<PeriodNowcast>()

            if periods.Length > manyPeriods then
                $"{series.Name} is unpublished for {Periods.counted series.Frequency periods.Length}, and each needs its own fits; "
                + "an earlier --as-of leaves fewer"
                |> announce

            [ for period in periods do
                  let now = PeriodNowcast.create archive known request.AsOf target period cancel

                  let earlier =
                      match request.Since with
                      | Some since -> Some(Archive.blindAsOf actual since period series.Name, Some since)
                      | None when assumed.IsEmpty -> None
                      | None -> Some(viewOf actual, request.AsOf)
                      |> Option.map (fun (view, day) -> PeriodNowcast.create actual view day target period cancel)

                  let found = estimates archive (List.ofSeq before) earlier now

                  if study.ReportAs.IsSome then
                      before.Add now

                  let notes, sample =
                      if period = periods.Head then
                          Preparation.review now.Designs target now.Origin.Rolling
                      else
                          [], []

                  found, Preparation.gapNotes now.Designs target @ notes, sample @ fitWarnings now ]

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
          Assumed = assumed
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
