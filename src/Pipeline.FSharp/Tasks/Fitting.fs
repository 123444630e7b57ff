namespace StarTime

open System
open System.Threading

/// One model fitted on all rows.
[<NoComparison; NoEquality>]
type internal ModelFit =
    {
        Model: Model
        Attempt: Attempt<Fitted>
        /// NaN when there is none.
        Forecast: float
        Variance: Lazy<float>
        /// On the scale of `report_as`, or NaN.
        Reported: float
        /// Where that is a geometric mean, the plain one. Otherwise NaN.
        MeanLevel: float
        /// For a combination, the weight of each fitted model in it.
        Weights: (string * float) list
    }

/// A target's models fitted on all rows, and their next forecast.
[<NoComparison; NoEquality>]
type internal TargetFit =
    {
        Design: Design
        Transform: Transform
        Horizon: int
        /// The date of the period that is forecast.
        Next: Day
        Models: ModelFit list
        Notes: string list
        Warnings: string list
    }

/// Fits once, on all rows.
module internal Fitting =
    let private integrated (known: Known) (inputs: Input list) : string list =
        [ for input in inputs do
              let isRaw = input.Transform = Transform.Level && not input.Variable.Selection.IsColumns

              if
                  isRaw
                  && Core.IntegrationOrder.LooksIntegrated(
                      ReadOnlySpan(Array.filter Double.IsFinite (known.Series input).Levels)
                  )
              then
                  input.Series
                  + " looks integrated (it has a unit root) but is not transformed; try \"dlog\" or \"diff\"" ]

    let refuseIfShort (study: Study) (design: Design) (horizon: int) : unit =
        if design.Training.Rows < 3 then
            let spans =
                [ for series in design.Target :: (design.Regressors |> List.map _.Series.Head) |> List.distinctBy _.Name do
                      if series.Days.Length > 0 then
                          $"{series.Name} {Regular.label series 0} to {Regular.label series (series.Days.Length - 1)}" ]

            $"at horizon {horizon}, the {design.Target.Days.Length} values of {design.Target.Name} give {design.Training.Rows} rows with every lag, "
            + $"""and a fit needs 3; the series run {String.concat ", " (List.truncate 8 spans)}"""
            + String.Concat(SampleLoss.shortened design |> List.map ((+) "; "))
            |> StudyLocation.refuse study.WrittenAt "horizon"

    let private onAllRows (designs: Designs) (target: int) : LagWindows =
        let panel = designs.Known.Panel
        LagWindows(designs, Panel.poolOf panel target, ModelSet.windowRule panel.Study None 0)

    /// When some predictor has not reached the next row yet, each model is fitted again for the edge that there is.
    let private fromRaggedEdge (known: Known) (origin: Origin) (slot: int) (horizon: int) : Attempt<Fitted>[] option =
        let panel, target = known.Panel, origin.Target
        let designs = Designs.create known (Timing.Ragged(origin.Period, Some horizon))

        let fit () =
            match designs.Frame target with
            | Ok design when design.Training.Rows >= 3 ->
                (ModelSet.onSamples false designs [| target |] Int32.MaxValue)
                    .At(Origins.create (onAllRows designs target) origin.Cancel target slot origin.Day)
            | _ -> [||]

        if
            (Known.target known target).Frequency.IsUndated
            || panel.Study.MeanOverHorizon
            || panel.Predictors |> List.exists _.Feed.IsReady
        then
            None
        else
            Problem.catch fit |> Result.toOption |> Option.filter (Array.exists (Fitted.forecast >> _.IsFitted))

    let private fitWarnings (model: Model) (attempt: Attempt<Fitted>) : string list =
        match attempt with
        | Attempt.Fitted fitted ->
            fitted.Warnings
            @ [ if not fitted.IsConverged then
                    model.Name + " stopped at its iteration limit" ]
        | Attempt.Skipped reason -> [ model.Name + " is skipped: " + reason ]
        | Attempt.Failed reason -> [ model.Name + " failed: " + reason ]

    /// The days from the end of the period that is forecast until the day on which it is.
    let private leadOf (archive: Archive) (series: Regular) (slot: int) (horizon: int) : int =
        let isAsOf = archive.Panel.Study.Backtest |> Option.exists (fun backtest -> not backtest.AsOf.IsEmpty)

        (if isAsOf then Archive.completeOn archive else Regular.endOf series (slot - horizon))
        - Regular.endOf series slot

    let private ofTarget
        (archive: Archive)
        (windows: LagWindows)
        (models: ModelSet)
        (horizon: int)
        (nearer: Lazy<TargetFit list list>)
        (origin: Origin, slot: int, attempts: Attempt<Fitted>[])
        : TargetFit =
        let known, target = windows.Designs.Known, origin.Target
        let study, input = known.Panel.Study, known.Panel.Targets[target]
        let design = Designs.certain (windows.Designs.Frame target)
        let series = design.Target

        let ragged =
            if
                windows.Designs.Declared target
                |> Result.exists (fun declared -> (Design.rowOf declared slot).IsSome)
                || attempts |> Array.forall (Fitted.forecast >> _.IsFitted)
            then
                None
            else
                fromRaggedEdge known origin slot horizon

        let forecasts =
            ragged
            |> Option.fold
                (Array.map2 (fun first second -> if (Fitted.forecast first).IsFitted then first else second))
                attempts

        let lead = leadOf archive series slot horizon
        let recent = lazy (PastForecasts.recent (onAllRows windows.Designs target) models origin lead design)
        let weights = PastForecasts.weights archive windows.Designs models (origin, forecasts) lead recent

        let way, ahead = ReportedScale.way study input series, max horizon 1

        // A level that rests on the periods in between is chained to their forecasts.
        let conversion (way: ReportedScale.Way) (model: Model) =
            match ReportedScale.direct way series slot ahead with
            | direct when Double.IsNaN direct.Shift && not study.MeanOverHorizon ->
                [ for fits in nearer.Value do
                      let step = fits[target].Models |> List.find (fun one -> one.Model.Name = model.Name)
                      step.Forecast, step.Variance.Value ]
                |> ReportedScale.chained way input series
            | direct -> direct

        let fitOf (model: Model) =
            let members = PastForecasts.members models forecasts (weights model.Name)

            let mean, variance =
                PastForecasts.weighted _.Mean members, lazy (PastForecasts.weighted _.Variance.Value members)

            let reported = way |> Option.fold (fun _ way -> (conversion way model).Mean(mean, variance.Value)) nan
            let own = models.Models |> Array.tryFindIndex (fun fitted -> fitted.Name = model.Name)

            { Model = model
              Attempt =
                match own with
                | Some index -> attempts[index]
                | None when members.IsEmpty -> Attempt.Skipped "none of its members has a forecast"
                | None -> Attempt.Fitted(Fitted.plain mean variance)
              Forecast = mean
              Variance = variance
              Reported = reported
              MeanLevel =
                if ReportedScale.isGeometric study input.Transform then
                    reported * Core.MeanLevels(series.Levels, ahead).Excess(series.Levels.Length - 1)
                else
                    nan
              Weights = if own.IsSome then [] else weights model.Name }

        let isAfterItsMembers (model: Model) =
            Kinds.blend model
            |> Option.exists (fun blend ->
                study.Listed |> List.exists (fun one -> List.contains one.Name blend.Members))

        let notes, losses = Preparation.review windows.Designs target windows.Rule.Rolling
        let fits = study.Models |> List.sortBy isAfterItsMembers |> List.map fitOf

        { Design = design
          Transform = input.Transform
          Horizon = horizon
          Next = origin.Period
          Models = fits
          Notes =
            [ yield! Preparation.gapNotes windows.Designs target @ notes
              if ragged.IsSome then
                  $"some predictors stop short of {Regular.label series slot}, so the forecast of {series.Name} comes from a second fit, on their latest values" ]
          Warnings =
            [ yield! integrated known [ input ] @ losses
              for fit in fits do
                  if way.IsSome && Double.IsFinite fit.Forecast && Double.IsNaN fit.Reported then
                      $"{series.Name}: {fit.Model.Name} has no value for report_as, as a level that it rests on is not known"
              if horizon = 0 then
                  yield! Cautions.laggedAtHorizonZero design (Array.last series.Ends)
              for warning in List.concat (Array.map2 fitWarnings models.Models attempts) do
                  series.Name + ": " + warning ] }

    /// The models that have lag coefficients, with what they made of each variable.
    let findings (target: TargetFit) : (ModelFit * ModelFinding) list =
        [ for model in target.Models do
              for lags in Attempt.toOption model.Attempt |> Option.bind _.Lags |> Option.toList ->
                  model, Findings.ofFit model.Model.Name lags ]

    let private atHorizon
        (archive: Archive)
        (known: Known)
        (cancel: CancellationToken)
        (nearer: Lazy<TargetFit list list>)
        (horizon: int)
        : TargetFit list =
        let panel, ahead = known.Panel, max horizon 1
        let designs = Designs.create known (Timing.AtHorizon(horizon, ahead))

        let ofPool (pool: int[]) =
            let longest = pool |> Array.map (designs.Frame >> Designs.certain) |> Array.maxBy _.Training.Rows
            refuseIfShort panel.Study longest horizon
            let windows, models = onAllRows designs pool[0], ModelSet.onSamples true designs pool Int32.MaxValue

            let origin (target: int) =
                let slot = (Known.target known target).Days.Length - 1 + ahead
                Origins.through Int32.MaxValue windows cancel target slot Int32.MaxValue, slot

            [ for fitted in models.Over(Seq.map origin pool) -> ofTarget archive windows models horizon nearer fitted ]

        List.collect ofPool (List.ofArray (Panel.pools panel))

    /// Each target's fit, and the warnings that concern them all.
    let run (archive: Archive) (horizon: int) (cancel: CancellationToken) : TargetFit list * string list =
        let known = Archive.current archive

        let next (earlier: TargetFit list list) (step: int) =
            earlier @ [ atHorizon archive known cancel (lazy earlier) step ]

        atHorizon archive known cancel (lazy (List.fold next [] [ 1 .. horizon - 1 ])) horizon,
        [ yield! Preparation.cautions known @ integrated known (List.collect Panel.inputsOf known.Panel.Predictors)
          for words in (Cautions.delisted known).Values -> words + ", so its forecast is for a period long past" ]
