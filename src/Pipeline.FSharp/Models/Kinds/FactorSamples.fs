/// Chooses the series and the periods that a factor model is estimated on at an origin.
module internal StarTime.FactorSamples

open System

/// What the model is estimated on. The target is the first series.
[<NoComparison; NoEquality>]
type FactorSample =
    { Axis: Axis
      Series: FactorSeries[]
      Excluded: bool[]
      Seasonal: float[][]
      Values: float[][] }

let seriesOf (known: Known) (target: int) (own: FactorSeries) : Regular =
    match own.Predictor with
    | Some index -> (known.Predictors target).[index].Value.Head
    | None -> Known.target known target

let adjusted (seasonal: float[][]) (values: float[][]) : float[][] =
    Array.map2 (FactorPanel.shifted -1.0) seasonal values

/// The axis from a day on that reaches a period's end and every series' last value.
let private axisOver (calendar: Calendar) (after: Day) (last: Day) (series: Regular seq) : Axis =
    let reach = series |> Seq.choose (_.Ends >> Array.tryLast) |> Seq.fold max last
    Axis.between calendar after (calendar.LastDay reach)

/// The same axis, made longer if these series need that.
let reaching (axis: Axis) (series: Regular seq) : Axis =
    axisOver
        axis.Calendar
        (axis.Calendar.EndOf(axis.First - 1))
        (axis.Calendar.EndOf(axis.First + axis.Length - 1))
        series

let create
    (context: ModelContext)
    (known: Known)
    (target: int)
    (rolling: int option)
    (last: Day)
    : FactorSample * string list =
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
