/// The mixed-frequency dynamic factor model of Banbura and Modugno (2014).
module internal StarTime.DfmKind

open System
open System.Collections.Concurrent
open StarTime.FactorSamples

let factors: Key<int> =
    Key.create "factors" Codec.whole 4 "the number of factors" |> Key.checkedBy (Check.within 1 50)

let order: Key<int> =
    Key.create "order" Codec.whole 2 "the number of the factors' lags"
    |> Key.checkedBy (Check.within 1 24)

let holdFrom: Key<int option> =
    Key.optional "hold_from" Codec.whole "with this many years of data, estimate only every two years"
    |> Key.checkedBy (Check.some (Check.within 1 1000))

let private estimate (model: Model) (sample: FactorSample) (start: Core.FactorStart) (origin: Origin) : Core.FactorFit =
    let held =
        Model.get holdFrom model
        |> Option.fold (fun _ years -> years * sample.Axis.Calendar.PerYear) Int32.MaxValue

    let options =
        Core.FactorOptions(Model.get factors model, Model.get order model, Tolerance = 1e-5, HoldFrom = held)

    Core.FactorFit.Estimate(
        sample.Values,
        sample.Series |> Array.map _.Weights,
        options,
        sample.Excluded,
        start,
        origin.Cancel
    )

/// The fits that EM starts from, by study. They are a function of their key, so every thread may share them.
let private anchors
    : Runtime.CompilerServices.ConditionalWeakTable<
        Panel,
        ConcurrentDictionary<obj, Lazy<(float[] * string[] * Core.FactorFit) option>>
       > =
    Runtime.CompilerServices.ConditionalWeakTable()

/// EM starts from a fit to the data of an earlier new year's eve, less their last year, which may have been ragged.
/// That is the same for two years of origins, and for every command, so no forecast depends on which were made before it.
let private startOf (context: ModelContext) (origin: Origin) (sample: FactorSample) : Core.FactorStart =
    let known, target = origin.Known.Value, origin.Target
    let own = Known.target known target
    let eve = Day.firstOfMonth (Day.month (Array.last own.Ends) / 24 * 24) - 1

    let settled (input: Input option) (series: Regular) =
        input
        |> Option.bind (known.Vintage eve)
        |> Option.defaultValue series
        |> Regular.through (min (eve - 366) (Array.fold max 0 series.Ends))

    let earlier =
        let predictors =
            Seq.map2
                (fun predictor (series: Lazy<Regular list>) ->
                    lazy (series.Value |> List.map (settled (Panel.inputFor predictor target))))
                known.Panel.Predictors
                (known.Predictors target)
            |> Seq.toArray

        { known with
            Targets = Array.updateAt target (lazy (settled (Some known.Panel.Targets[target]) own)) known.Targets
            Predictors = fun _ -> predictors }

    let fit () =
        let series = Known.target earlier target

        if series.Days.Length - series.First < 16 then
            None
        else
            let anchor, _ = FactorSamples.create context earlier target origin.Rolling (Array.last series.Ends)
            Some(anchor.Series[0].Weights, anchor.Series |> Array.map _.Name, estimate context.Model anchor null origin)

    let lastKnown (series: Regular) = min (eve - 366) (Array.fold max 0 series.Ends)

    let key =
        context.Model, target, eve, origin.Rolling, [ for series in Known.predictors known target -> lastKnown series ]

    match
        if own.Frequency.IsUndated then
            None
        else
            anchors.GetOrCreateValue(known.Panel).GetOrAdd(box key, lazy (fit ())).Value
    with
    | Some(first, names, found) when first = sample.Series[0].Weights ->
        Core.FactorStart.After(found, sample.Series |> Array.map (fun one -> Array.IndexOf(names, one.Name)))
    | _ -> null

let private fit (context: ModelContext) (origin: Origin) : Attempt<Fitted> =
    let known, target = origin.Known.Value, origin.Target
    let own = Known.target known target
    let slot = Regular.slotHolding own origin.Period
    let sample, warnings = FactorSamples.create context known target origin.Rolling (Regular.endOf own slot)
    let slots = if context.Study.MeanOverHorizon then [| own.Days.Length .. slot |] else [| slot |]
    let periods = slots |> Array.map (Regular.endOf own >> Axis.place sample.Axis)
    let found = estimate context.Model sample (startOf context origin sample) origin
    let model = found.Model

    if isNull model.Equations[0] then
        Attempt.Skipped $"{own.Name} is constant or has too few values for a factor model"
    else
        let held = FactorNews.hold known target sample model periods

        Attempt.Fitted
            { Fitted.plain
                  (held.Estimate held.Values)
                  (lazy (model.Smooth(sample.Values).Estimate(0, Array.last periods).Variance)) with
                IsConverged = found.Converged
                Columns = [ "factors", float model.Factors; "log_likelihood", found.LogLikelihood ]
                Warnings = warnings
                Explanation =
                    Some
                        { Contributions = fun () -> FactorNews.contributions sample model periods
                          Update = fun later -> Some(News.update held later.Known.Value)
                          Due = fun () -> FactorNews.due known target sample held } }

/// Whether a variable is one that no factor model has a place for.
let ignores (variable: Variable) : bool =
    variable.KnownAhead || variable.Selection.IsDummy || variable.Selection.IsColumns

let private idle (model: Model) (study: Study) : string list =
    [ if model.Pooled && model.Listed then
          model.Name + " is fitted to each target alone, so pooled does not apply to it"
      if model.Predictors.IsNone && model.Listed && List.exists ignores study.Predictors then
          model.Name + " does not use ready columns, event dummies or series that are known ahead" ]

let kind: ModelKind =
    { ModelKind.create
          "dfm"
          [ Key.any factors; Key.any order; Key.any holdFrom; Key.any LagKeys.trim ]
          (Method.Fits fit) with
        Columns = [ "factors"; "log_likelihood" ]
        Traits =
            fun model ->
                { Traits.none with
                    Completes = true
                    Trim = Model.get LagKeys.trim model
                    IdleSettings = idle model } }
