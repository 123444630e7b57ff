namespace StarTime

open System.Collections.Generic

/// The designs that must be built anew at each origin, because they estimate missing values or set outliers aside.
/// `known` holds what the origin knows, and `periodEnd` is the last day of the period that is forecast.
[<Sealed>]
type internal OriginDesigns(designs: Designs, known: Known, knownThrough: Day, periodEnd: Day, rolling: int option) =
    // Lags and spans of the first rows reach this many of the target's periods further back.
    static let margin = 3

    let panel = known.Panel
    let hasOwnSeries = panel.Predictors |> List.exists _.Feed.IsPerTarget

    let completions =
        Dictionary<int * int list * DateRange list * Day, CompletedGroup list * Map<int, Regular>>(
            HashIdentity.Structural
        )

    /// The predictors that a model may use, that are estimated, and that have enough values.
    member _.Kept(target: int, shape: LagShape) : int list =
        let start = designs.Start(target, knownThrough, shape.Completes)
        let first, last = Coverage.span (Known.target known target) start knownThrough rolling
        let whole, hasFallenSilent = Known.target designs.Known target, Coverage.silentIn known target

        let isSilent (series: Regular) =
            hasFallenSilent series
            && Array.last series.Ends <= Regular.endOf whole (Regular.slotHolding whole periodEnd - 1)

        [ for index, (predictor, series) in Seq.indexed (Seq.zip panel.Predictors (known.Predictors target)) do
              if designs.IsEstimated(index, shape.Completes) && LagShape.allows shape predictor then
                  if Coverage.isUsable first last series.Value.Head && not (isSilent series.Value.Head) then
                      index ]

    /// A target's design on these estimated predictors and all the others, with the groups that were completed for it.
    member _.Of
        (target: int, key: DesignKey, shape: LagShape, kept: int list, start: int)
        : Design * CompletedGroup list =
        let whole, predictors = Known.target designs.Known target, known.Predictors target
        let rules = Exclusion.trimming shape.Trim (LagShape.allows shape) known target
        let after = Regular.endOf whole (max start whole.First - margin - 1)
        let shared = (if hasOwnSeries then target else -1), kept, rules.Exclude, after

        if not (completions.ContainsKey shared) then
            let groups =
                Completion.fit panel rules after periodEnd [ for index in kept -> index, predictors[index].Value.Head ]

            completions[shared] <- groups, Map(Seq.collect Completion.series groups)

        let groups, completed = completions[shared]

        let seriesOf (index: int) =
            if designs.IsEstimated(index, shape.Completes) then
                completed.TryFind index |> Option.map List.singleton
            else
                Some (designs.Known.Predictors target).[index].Value

        designs.Build(rules, target, key, start, seriesOf), groups

module internal WholeDesign =
    /// The declared design at a horizon on every predictor, with estimates for the gaps that the study asks them for.
    let atHorizon (designs: Designs) (target: int) : Design =
        let series = Known.target designs.Known target

        if designs.HasPatchy && series.Days.Length > 0 then
            let last, shape = Array.last series.Ends, LagShape.declared
            let origin = OriginDesigns(designs, designs.Known, last, last, None)
            let key = designs.KeyOf(target, shape) |> Result.defaultWith invalidOp
            fst (origin.Of(target, key, shape, origin.Kept(target, shape), designs.Start(target, last, false)))
        else
            Designs.certain (designs.Declared target)
