/// What each series, and each of its releases, does to a factor model's estimate.
module internal StarTime.FactorNews

open System
open StarTime.FactorSamples

let hold (known: Known) (target: int) (sample: FactorSample) (model: Core.FactorModel) (periods: int[]) : HeldPanel =
    let axis, seasonal = sample.Axis, sample.Seasonal

    let lengths =
        sample.Series
        |> Array.map (fun one ->
            if one.Weights[0] = Array.max one.Weights then
                one.Weights.Length
            else
                (one.Weights.Length + 1) / 2)

    let read (later: Known) =
        let all = sample.Series |> Array.map (seriesOf later target)
        Array.map2 (FactorPanel.values known.Panel (reaching axis all)) sample.Series all

    let news (values: float[][]) (cells: (int * int)[]) =
        let asked = [| for series, at in cells -> struct (series, at) |]
        let each = periods |> Array.map (fun period -> model.News(adjusted seasonal values, asked, 0, period))

        cells
        |> Array.mapi (fun index (series, at) ->
            each.[0].[index].Expected + FactorPanel.inSeason seasonal[series] at,
            each |> Array.averageBy (fun all -> all[index].Weight))

    // A series that was left out has no expectation, and its releases no weight.
    let usedOnly (values: float[][]) =
        values
        |> Array.mapi (fun series own -> if isNull model.Equations[series] then Array.map (fun _ -> nan) own else own)

    { Names = sample.Series |> Array.map _.Name
      Values = Array.map2 (FactorPanel.shifted 1.0) seasonal sample.Values |> usedOnly
      Read = read >> usedOnly
      Forming =
        fun later series ->
            FactorPanel.forming
                axis
                (seriesOf known target sample.Series[series])
                (seriesOf later target sample.Series[series])
      DayOf = fun series at -> Axis.dayOf axis (at - lengths[series] + 1)
      Next =
        fun series last ->
            Some(last + lengths[series])
            |> Option.filter (fun at -> last >= 0 && (series > 0 || at < periods[0]))
      Estimate =
        fun values ->
            model.Means(adjusted seasonal values, 0, periods)
            |> Array.map2 (fun period mean -> mean + FactorPanel.inSeason seasonal[0] period) periods
            |> Array.average
      News = news }

let contributions (sample: FactorSample) (model: Core.FactorModel) (periods: int[]) : (string * float) list =
    let smoothed = model.Smooth sample.Values
    let estimates = periods |> Array.map (fun period -> smoothed.Estimate(0, period))

    [ for series, one in Array.indexed sample.Series do
          if not (isNull model.Equations[series]) then
              let centred =
                  sample.Values[series]
                  |> Array.map (fun value -> if Double.IsNaN value then 0.0 else value - model.Equations[series].Mean)

              one.Name,
              estimates
              |> Array.averageBy (fun cell -> Core.Kernels.Dot(ReadOnlySpan cell.Weights[series], ReadOnlySpan centred)) ]

/// The model sees a daily or weekly series as a mean for each month, but what comes next is one day or week of it.
let due (known: Known) (target: int) (sample: FactorSample) (held: HeldPanel) : NewsItem list =
    [ for item in News.due held do
          let index = Array.IndexOf(held.Names, item.Series)
          let series = seriesOf known target sample.Series[index]

          if Frequency.isFaster series.Frequency sample.Axis.Calendar.Frequency then
              let estimate (later: Regular) =
                  let axis = reaching sample.Axis [ later ]
                  let row = FactorPanel.values known.Panel axis sample.Series[index] later
                  held.Estimate(held.Values |> Array.map (News.padded axis.Length) |> Array.updateAt index row)

              let struct (_, step) =
                  Core.Moments.MeanAndDeviation(ReadOnlySpan(Array.filter Double.IsFinite series.Values))

              let expected = FactorPanel.extended known.Panel series
              let value = Array.last expected.Values
              let surprising = { expected with Values = Array.append series.Values [| value + step |] }

              { item with
                  Observation = Array.last expected.Days
                  Expected = value
                  Weight = (estimate surprising - estimate expected) / step }
          else
              item ]
