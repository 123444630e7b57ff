/// How a target is made of the periods of its faster indicators.
module internal StarTime.Aggregation

/// A target with no transform may be a growth rate that was worked out beforehand, whose months weigh 1, 2, 3, 2, 1, or
/// a plain sum or mean of its months. It is the second if some indicator's sums fit it clearly better than any such
/// triangle does.
let isPlainSum (uses: Predictor -> bool) (known: Known) (target: int) : bool =
    let panel, own = known.Panel, Known.target known target

    let atEnds (series: Regular) =
        own.Ends
        |> Array.map (fun last ->
            let slot = Periods.countThrough series.Ends last - 1
            if slot >= 0 && Regular.endOf series (slot + 1) > last then series.Values[slot] else nan)

    let fitsAsSum () =
        let sums, triangles =
            [| for predictor, series in List.zip panel.Predictors (Known.predictors known target) do
                   let length = Blocks.perPeriod own.Calendar series.Calendar

                   if length > 1 && uses predictor && Panel.isIndicator panel predictor then
                       let summed = Regular.summedOver length series
                       atEnds summed, atEnds (Regular.summedOver length summed) |]
            |> Array.unzip

        let outcomes =
            own.Values
            |> Array.mapi (fun slot value -> if Exclusion.touchesLags panel.Study own slot 1 then nan else value)

        Core.PlainFits.FitsClearlyBetter(outcomes, sums, triangles)

    panel.Targets[target].Transform = Transform.Level && fitsAsSum ()
