namespace StarTime

open System
open System.Threading

type internal Band = { Forecast: float; Lower: float; Upper: float }

type internal Nowcast =
    { Target: string
      Frequency: Frequency
      Model: string
      Date: Day
      Band: Band
      Reason: string option
      Reported: Band option
      LastObservations: (string * Frequency * Day) list
      Contributions: (string * float) list
      Change: Change option }

type internal NowcastRequest = { AsOf: Day option; Since: Day option; Ahead: int }

type internal Nowcasts =
    { Today: Day
      Coverage: float
      Estimates: Nowcast list
      Notes: string list
      Warnings: string list }

module internal Nowcasting =
    let private usualCoverage: float = 0.9
    let private manyPeriods: int = 12

    let private openPeriods
        (panel: Panel)
        (information: Information)
        (today: Day)
        (ahead: int)
        (target: int)
        : Day list =
        let series = information.Targets[target].Value

        if series.Days.Length = 0 then
            Origin.refuse panel.Study.Origin "target" $"no value of {series.Name} is known on {Day.iso today}"

        let last = max series.Days.Length (Regular.slotHolding panel.Study series today) + ahead

        if last - series.Days.Length >= series.Days.Length then
            $"{series.Name} has {series.Days.Length} values up to {Day.label series.Frequency (Array.last series.Days)}, "
            + $"too few to estimate the {last - series.Days.Length + 1} periods after them"
            |> Origin.refuse panel.Study.Origin "target"

        [ for slot in series.Days.Length .. last -> Regular.dayOf series slot ]

    let private lastObservations (reckoning: Reckoning) : (string * Frequency * Day) list =
        let design = reckoning.Design
        let row = Alignment.rowOf design reckoning.Slot

        [ for series, lags in Seq.zip (List.map List.head design.Series) design.Rows.Blocks do
              series, row |> Option.map (fun at -> series.Days[lags.Anchors[at]])
          design.Target, None ]
        |> List.map (fun (series, used) -> series.Name, series.Frequency, defaultArg used (Array.last series.Days))
        |> List.distinctBy (fun (name, _, _) -> name)

    /// A level that rests on an earlier unpublished period is chained to that period's forecast. It then has no
    /// interval, since the errors of the two are not known together.
    let private reporter (panel: Panel) (target: int) : Reckoning -> ModelTrack -> Band -> Band option =
        let input = panel.Targets[target]
        let levels = Collections.Generic.Dictionary<string * int, float>()

        match Outcomes.conversion panel.Study input with
        | None -> fun _ _ _ -> None
        | Some convert ->
            let toLevel = (Outcomes.conversion { panel.Study with ReportAs = Some ReportAs.Level } input).Value

            fun reckoning model band ->
                let series, slot, variance = reckoning.Design.Target, reckoning.Slot, Array.last model.Variances

                let level (at: int) =
                    match levels.TryGetValue((model.Model, at)) with
                    | true, estimated -> estimated
                    | _ -> Array.tryItem at series.Levels |> Option.defaultValue nan

                levels[(model.Model, slot)] <-
                    (toLevel 1 (level (slot - 1)) (level (slot - 2))).Mean(band.Forecast, variance)

                let known = Outcomes.conversionAt panel.Study convert series slot reckoning.Ahead
                let bounds = [ known.Point band.Lower; known.Point band.Upper ]

                Some
                    { Forecast = (convert 1 (level (slot - 1)) (level (slot - 2))).Mean(band.Forecast, variance)
                      Lower = List.min bounds
                      Upper = List.max bounds }

    let private warnings (study: Study) (reckoning: Reckoning) : string list =
        let design = reckoning.Design
        let label = Day.label design.Target.Frequency (Regular.dayOf design.Target reckoning.Slot)

        [ for model in study.Models do
              match reckoning.Fits |> List.tryFind (fst >> (=) model.Name) with
              | Some(_, Attempt.Fitted(trained, _)) ->
                  yield! Trained.warnings model trained

                  if trained.Estimate.Fit.Status = Core.FitStatus.IterationLimit then
                      $"{model.Name} stopped at its iteration limit for {label}"
              | _ -> ()

              let track = Reckoning.model reckoning model.Name

              if Double.IsNaN(Array.last track.Lower) && not (Double.IsNaN(Array.last track.Forecasts)) then
                  Completion.tooFewErrors study.Evaluation.Interval.Value ]

    let private estimates
        (panel: Panel)
        (report: Reckoning -> ModelTrack -> Band -> Band option)
        (earlier: Reckoning option)
        (now: Reckoning)
        : Nowcast list =
        let position = now.Track.Dates.Length - 1

        [ for model in now.Track.Models ->
              let band =
                  { Forecast = model.Forecasts[position]
                    Lower = model.Lower[position]
                    Upper = model.Upper[position] }

              { Target = now.Track.Target
                Frequency = now.Track.Frequency
                Model = model.Model
                Date = now.Track.Dates[position]
                Band = band
                Reason = model.Reasons |> Array.tryFind (fst >> (=) position) |> Option.map snd
                Reported = report now model band
                LastObservations = lastObservations now
                Contributions = Attribution.contributions panel.Study now model.Model
                Change = earlier |> Option.bind (fun before -> Attribution.change panel.Study before now model.Model) } ]

    let run
        (announce: string -> unit)
        (given: Panel)
        (request: NowcastRequest)
        (cancellation: CancellationToken)
        : Nowcasts =
        let coverage = defaultArg given.Study.Evaluation.Interval usualCoverage

        let panel =
            { given with
                Study =
                    { given.Study with
                        Evaluation = { given.Study.Evaluation with Interval = Some coverage } } }

        let history = Information.history panel
        let today = request.AsOf |> Option.defaultWith (fun () -> Publication.today panel)
        let information = if request.AsOf.IsSome then history today None else Information.current panel

        if panel.Study.MeanOverHorizon then
            Origin.refuse
                panel.Study.Origin
                "target.mean_over_horizon"
                "a nowcast is of one period; `startime fit` forecasts a mean"

        if request.AsOf.IsSome && request.Since |> Option.exists (fun since -> since > today) then
            Problem.refuse $"--since {Day.iso request.Since.Value} is after the as-of date, {Day.iso today}"

        let learnsWeights = panel.Study.Models |> List.exists _.Kind.IsCombination

        let ofTarget (target: int) =
            let report = reporter panel target

            let periods, series = openPeriods panel information today request.Ahead target, panel.Targets[target].Series

            if periods.Length > manyPeriods then
                announce (
                    $"{series.Name} is unpublished for {periods.Length} {Periods.noun series.Frequency}s, and each needs its own fits; "
                    + "an earlier --as-of leaves fewer"
                )

            [ for period in periods do
                  let now = Reckoning.create panel information target (period, None) true cancellation

                  let earlier =
                      request.Since
                      |> Option.map (fun since ->
                          let known = history since (Some([ panel.Targets[target].Series.Name ], period))
                          Reckoning.create panel known target (period, None) learnsWeights cancellation)

                  estimates panel report earlier now, now.Design.Notes, warnings panel.Study now ]

        // Among many targets, one that cannot be estimated does not stop the others.
        let attempts = List.init panel.Targets.Length (fun target -> Problem.catch (fun () -> ofTarget target))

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
          Coverage = coverage
          Estimates = List.concat found
          Notes =
            List.distinct (
                (if dates.IsEmpty then [] else Publication.delayNotes panel (List.min dates)) @ List.concat notes
            )
          Warnings =
            List.distinct (
                Cautions.all panel information
                @ Cautions.discontinued panel information
                @ List.map _.Cause refusals
                @ List.concat warned
            ) }
