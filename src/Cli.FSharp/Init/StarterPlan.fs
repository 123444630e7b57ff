/// Chooses a first model for some series: the target, transforms, lags and a backtest that fits their span.
module internal StarTime.Cli.StarterPlan

open StarTime
open StarTime.Ingest

[<NoComparison>]
type Choice =
    {
        Series: TimeSeries
        /// All the series that the choice is for, which in a panel are many.
        Covers: TimeSeries list
        Transform: Transform
        Reason: string
        Lags: int
        Tree: int list
        /// The share of its variation that seasons explain, where that matters.
        Seasonal: float option
    }

[<NoComparison>]
type Plan =
    {
        Target: Choice
        /// The series that are forecast together with the target, if it is one of a panel, and the first one's own series.
        Panel: (LikeSeries.Panel * Choice list) option
        Predictors: Choice list
        /// Series that would spoil the study, each with the reason.
        LeftOut: (Choice * string) list
        Horizon: int
        /// The target periods for which every variable has its lags.
        Periods: Day[]
    }

let private choose (target: TimeSeries) (series: TimeSeries) : Choice =
    let transform, reason = Integration.propose series
    let calendar = Cadence.calendarOf System.DayOfWeek.Saturday series
    let natural = NaturalTrees.lags target.Frequency calendar
    let lags = max 1 (min natural (series.Days.Length / 5))

    { Series = series
      Covers = [ series ]
      Transform = transform
      Reason = reason
      Lags = lags
      Tree = NaturalTrees.sizes calendar lags
      Seasonal = Seasons.strength transform series }

/// The target periods for which this variable has all its lags, counted with a period to spare.
let private covered (horizon: int) (choice: Choice) (target: Frequency) (periods: Day[]) : Day[] =
    let days = choice.Series.Days

    let lost =
        [ Transform.Level, 0; Transform.Log, 0; Transform.Diff, 1; Transform.DLog, 1 ]
        |> List.tryFind (fst >> (=) choice.Transform)
        |> Option.fold (fun _ (_, count) -> count) 2

    let needed = choice.Lags + lost + horizon

    if needed >= days.Length then
        [||]
    else
        let first, last = Spacing.slot target days[needed], Spacing.slot target (Array.last days)

        periods
        |> Array.filter (fun day -> Spacing.slot target day > first && Spacing.slot target day <= last)

let private slowest (series: TimeSeries list) : TimeSeries =
    let pace (one: TimeSeries) =
        if one.Frequency.IsUndated then 1000 else min (Frequency.perYear one.Frequency) 252

    let usable =
        series
        |> List.filter (fun one -> one.Days.Length >= 12 && Array.min one.Values < Array.max one.Values)

    List.minBy pace (if usable.IsEmpty then series else usable)

let create (wanted: string option) (series: TimeSeries list) : Plan =
    let panel = if wanted.IsNone then LikeSeries.find series else None

    let inPanel =
        Set
            [ for like in Option.toList panel do
                  for one in like.Members do
                      for ending in like.Ending :: like.Endings -> LikeSeries.ownName like ending one ]

    let target =
        match wanted with
        | None -> panel |> Option.fold (fun _ like -> like.Members.Head) (slowest series)
        | Some name ->
            series
            |> List.tryFind (fun one -> one.Name = name)
            |> Option.defaultWith (fun () ->
                let nearest = Problem.nearest (series |> List.map _.Name) name
                Problem.refuse $"there is no series {name}; the nearest is {nearest.Value}")

    let others =
        series
        |> List.filter (fun one -> one.Name <> target.Name && not (inPanel.Contains one.Name))
        |> Array.ofList
        |> Array.Parallel.map (choose target)
        |> List.ofArray

    // One series' test may err, so a panel takes the transform that most of a few of its members call for.
    let commonest (ending: string) (like: LikeSeries.Panel) =
        let own =
            [ for one in like.Members ->
                  series |> List.find (fun other -> other.Name = LikeSeries.ownName like ending one) ]

        let choices = own |> List.truncate 5 |> List.map (choose target)
        let usual = choices |> List.groupBy _.Transform |> List.maxBy (snd >> List.length) |> snd
        { usual.Head with Covers = own }

    let own = panel |> Option.fold (fun _ like -> commonest like.Ending like) (choose target target)
    let all = covered 1 own target.Frequency target.Days
    let enough = min 60 (all.Length / 2)

    if all.Length < 6 then
        Problem.inFile target.File $"{target.Name} has {target.Days.Length} values, which is too few for a study"

    let admit (periods: Day[], kept: Choice list, left: (Choice * string) list) (choice: Choice) =
        let remaining = covered 1 choice target.Frequency periods
        let values, last = choice.Series.Values, Array.last choice.Series.Days
        let calendar = Calendar.startingOn System.DayOfWeek.Saturday choice.Series.Frequency last
        let isDead = calendar.LastDay(calendar.Shift(1, last)) + 366 < Array.last target.Days

        let objection =
            if choice.Series.Frequency.IsUndated <> target.Frequency.IsUndated then
                Some "dated and undated series cannot be aligned"
            elif Array.min values = Array.max values then
                Some "it is constant"
            elif isDead && not target.Frequency.IsUndated then
                Some $"it ends in {Day.label calendar.Frequency last}, over a year before {target.Name}"
            elif remaining.Length < max enough 6 then
                Some $"it would cut the sample to {remaining.Length} periods"
            else
                None

        match objection with
        | Some reason -> periods, kept, (choice, reason) :: left
        | None -> remaining, choice :: kept, left

    let periods, kept, left = List.fold admit (all, [], []) others

    { Target = own
      Panel = panel |> Option.map (fun like -> like, [ for ending in like.Endings -> commonest ending like ])
      Predictors = List.rev kept
      LeftOut = List.rev left
      Horizon =
        (if kept |> List.exists (fun choice -> Frequency.isFaster choice.Series.Frequency target.Frequency) then
             0
         else
             1)
      Periods = periods }

/// The target and predictors that have strong seasons.
let seasonal (plan: Plan) : Choice list =
    plan.Target :: plan.Predictors |> List.filter _.Seasonal.IsSome

/// In a nowcast, the series that would count as published on the last day of each period, because each is alone in a
/// file without vintages. That is right only for daily ones.
let ofUnknownDelay (plan: Plan) : TimeSeries list =
    let used = [ for choice in plan.Target :: plan.Predictors -> choice.Series ]
    let inFile = used |> List.countBy _.File |> Map.ofList

    used
    |> List.filter (fun one ->
        plan.Horizon = 0
        && one.Releases.Length = 0
        && inFile[one.File] = 1
        && not (Frequency.isDaily one.Frequency))

/// Whether an expanding window would reach so far back that a model would leave some predictor out as too short.
let outgrowsPredictors (plan: Plan) : bool =
    let days = plan.Target.Series.Days

    plan.Predictors
    |> List.exists (fun choice ->
        let shared = days |> Array.filter (fun day -> day >= choice.Series.Days[0] && day <= Array.last plan.Periods)
        let before = days |> Array.filter (fun day -> day < choice.Series.Days[0])
        float shared.Length < Coverage.leastShare * float (before.Length + shared.Length))
