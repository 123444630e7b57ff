/// The mixed-frequency dynamic factor model of Banbura and Modugno (2014).
module internal StarTime.DfmKind

open System
open System.Collections.Concurrent

let factors: Key<int> =
    Key.create "factors" Codec.whole 4 "the number of factors" |> Key.checkedBy (Check.within 1 50)

let order: Key<int> =
    Key.create "order" Codec.whole 2 "the number of the factors' lags"
    |> Key.checkedBy (Check.within 1 24)

let holdFrom: Key<int option> =
    Key.optional "hold_from" Codec.whole "with this many years of data, estimate only every two years"
    |> Key.checkedBy (Check.some (Check.within 1 1000))

/// What the model is estimated on. The target is the first series.
[<NoComparison; NoEquality>]
type private Sample =
    { Axis: Axis
      Series: FactorSeries[]
      Excluded: bool[]
      Seasonal: float[][]
      Values: float[][] }

let private seriesOf (known: Known) (target: int) (own: FactorSeries) : Regular =
    match own.Predictor with
    | Some index -> (known.Predictors target).[index].Value.Head
    | None -> Known.target known target

let private adjusted (seasonal: float[][]) (values: float[][]) : float[][] =
    Array.map2 (FactorPanel.shifted -1.0) seasonal values

/// The axis from a day on that reaches a period's end and every series' last value.
let private axisOver (calendar: Calendar) (after: Day) (last: Day) (series: Regular seq) : Axis =
    let reach = series |> Seq.choose (_.Ends >> Array.tryLast) |> Seq.fold max last
    Axis.between calendar after (calendar.LastDay reach)

/// The same axis, made longer if these series need that.
let private reaching (axis: Axis) (series: Regular seq) : Axis =
    axisOver
        axis.Calendar
        (axis.Calendar.EndOf(axis.First - 1))
        (axis.Calendar.EndOf(axis.First + axis.Length - 1))
        series

let private sampleOf
    (context: ModelContext)
    (known: Known)
    (target: int)
    (rolling: int option)
    (last: Day)
    : Sample * string list =
    let panel, own = known.Panel, Known.target known target

    let uses (predictor: Predictor) = Traits.allows context.Traits context.Model predictor.Name

    let offered =
        [ for index, (predictor, series) in Seq.indexed (Seq.zip panel.Predictors (known.Predictors target)) do
              if
                  uses predictor
                  && not (Panel.isKnownAhead predictor || predictor.Feed.IsReady)
                  && series.Value.Head.Name <> own.Name
              then
                  index, predictor, series.Value.Head ]

    let start = Coverage.start own Int32.MaxValue [ for _, _, series in offered -> series ]
    let first, through = Coverage.span own start Int32.MaxValue rolling

    let live =
        offered
        |> List.filter (fun (_, _, series) ->
            series.First < series.Days.Length && not (Coverage.hasStopped through series))

    let calendar = FactorPanel.baseOf own [ for _, _, series in live -> series ]
    let used, slower = live |> List.partition (fun (_, _, series) -> FactorPanel.fits calendar series)

    let describe (name: string) (index: int option) (transform: Transform) (series: Regular) =
        let isChange =
            FactorPanel.isChange transform && (index.IsSome || not (Aggregation.isPlainSum uses known target))

        { Name = name
          Predictor = index
          Transform = transform
          Weights = FactorPanel.weights calendar isChange series }

    let all =
        [| describe own.Name None panel.Targets[target].Transform own
           for index, predictor, series in used do
               describe
                   predictor.Name
                   (Some index)
                   (Panel.inputFor predictor target |> Option.fold (fun _ input -> input.Transform) Transform.Level)
                   series |]

    let axis =
        axisOver
            calendar
            (Regular.endOf own (Regular.slotHolding own first - 2))
            last
            (Seq.map (seriesOf known target) all)

    let excluded =
        Axis.excluded (Exclusion.trimming (Model.get LagKeys.trim context.Model) _.Feed.IsSeasons known target) axis

    let values = all |> Array.map (fun one -> FactorPanel.values panel axis one (seriesOf known target one))
    let seasonal = values |> Array.map (FactorPanel.seasonalMeans (Axis.seasons panel calendar.Frequency) excluded)

    { Axis = axis
      Series = all
      Excluded = excluded
      Seasonal = seasonal
      Values = adjusted seasonal values },
    [ if not slower.IsEmpty then
          $"""{context.Model.Name} leaves out {String.Join(", ", [ for _, predictor, _ in slower -> predictor.Name ])}: a weekly or daily factor model takes no slower series""" ]

let private estimate (model: Model) (sample: Sample) (start: Core.FactorStart) (origin: Origin) : Core.FactorFit =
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
let private startOf (context: ModelContext) (origin: Origin) (sample: Sample) : Core.FactorStart =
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
            let anchor, _ = sampleOf context earlier target origin.Rolling (Array.last series.Ends)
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

let private hold (known: Known) (target: int) (sample: Sample) (model: Core.FactorModel) (periods: int[]) : HeldPanel =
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

let private contributions (sample: Sample) (model: Core.FactorModel) (periods: int[]) : (string * float) list =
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
let private due (known: Known) (target: int) (sample: Sample) (held: HeldPanel) : NewsItem list =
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

              let expected = FactorPanel.extended known.Panel series 0.0

              { item with
                  Observation = Array.last expected.Days
                  Expected = Array.last expected.Values
                  Weight = (estimate (FactorPanel.extended known.Panel series step) - estimate expected) / step }
          else
              item ]

let private fit (context: ModelContext) (origin: Origin) : Attempt<Fitted> =
    let known, target = origin.Known.Value, origin.Target
    let own = Known.target known target
    let slot = Regular.slotHolding own origin.Period
    let sample, warnings = sampleOf context known target origin.Rolling (Regular.endOf own slot)
    let slots = if context.Study.MeanOverHorizon then [| own.Days.Length .. slot |] else [| slot |]
    let periods = slots |> Array.map (Regular.endOf own >> Axis.place sample.Axis)
    let found = estimate context.Model sample (startOf context origin sample) origin
    let model = found.Model

    if isNull model.Equations[0] then
        Attempt.Skipped $"{own.Name} is constant or has too few values for a factor model"
    else
        let held = hold known target sample model periods

        Attempt.Fitted
            { Fitted.plain
                  (held.Estimate held.Values)
                  (lazy (model.Smooth(sample.Values).Estimate(0, Array.last periods).Variance)) with
                IsConverged = found.Converged
                Columns = [ "factors", float model.Factors; "log_likelihood", found.LogLikelihood ]
                Warnings = warnings
                Explanation =
                    Some
                        { Contributions = fun () -> contributions sample model periods
                          Update = fun later -> Some(News.update held later.Known.Value)
                          Due = fun () -> due known target sample held } }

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
