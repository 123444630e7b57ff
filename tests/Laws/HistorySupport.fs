/// Irregular histories of publication: late, withdrawn and rebased releases, gaps, and series that start, stop or
/// change calendar. The calendars are worked out here, apart from the product's.
module StarTime.Tests.Histories

open System

/// On one day, a period's figure is given, changed or withdrawn. Days are day numbers.
type Notice = { On: int; Period: int; Figure: float option }

type Spacing =
    | Months of int
    | Saturdays
    | Days of closed: DayOfWeek list

/// What a study says of a series, which is the same whatever the future brings.
type Role =
    {
        Name: string
        Delay: int
        HasVintages: bool
        Transform: string
        Lags: int
        /// The calendar that it starts with, and then those that it may change to.
        Spacings: Spacing list
    }

type Plan =
    {
        /// The months in a period of the targets.
        Months: int
        Targets: Role list
        Predictors: Role list
        /// The day up to which two histories agree.
        Cutoff: int
        /// A backtest over horizons ignores delays, and takes a value to be known when its period ends.
        IsDelayed: bool
    }

type History = (Role * Notice list) list

let private periods = 52
let private opening = DateOnly(2000, 1, 1)

/// The first day of a period of the targets, counted from 0.
let startOf (months: int) (period: int) = opening.AddMonths(months * period).DayNumber

let iso (day: int) = DateOnly.FromDayNumber(day).ToString "O"

let pick (random: Random) (choices: 'T list) = choices[random.Next choices.Length]

let private chance (random: Random) (share: float) = random.NextDouble() < share

/// The date and the last day of each period that starts from one day until another.
let private periodsOf (spacing: Spacing) (first: int) (until: int) =
    [ for day in first .. until - 1 do
          let date = DateOnly.FromDayNumber day

          match spacing with
          | Months months when date.Day = 1 && (date.Month - 1) % months = 0 ->
              day, date.AddMonths(months).DayNumber - 1
          | Saturdays when date.DayOfWeek = DayOfWeek.Saturday -> day, day
          | Days closed when not (List.contains date.DayOfWeek closed) -> day, day
          | _ -> () ]

let plan (random: Random) (isDelayed: bool) =
    let months = pick random [ 1; 1; 3 ]

    let role (name: string) (lags: int) (spacings: Spacing list) =
        { Name = name
          Delay = random.Next 50
          HasVintages = isDelayed && chance random 0.6
          Transform = pick random [ "none"; "diff"; "dlog" ]
          Lags = lags
          Spacings = spacings }

    let target = role "a" 2 [ Months months ]

    let markets =
        [ [ DayOfWeek.Saturday; DayOfWeek.Sunday ]
          [ DayOfWeek.Friday; DayOfWeek.Saturday ]
          [ DayOfWeek.Sunday ]
          [] ]
        |> List.map Days

    // A weekly series stays weekly, since a file that goes on by the day is refused.
    { Months = months
      Targets = if chance random 0.3 then [ target; { target with Name = "b" } ] else [ target ]
      Predictors =
        [ role "monthly" 3 [ Months 1 ]
          role "slow" 1 [ Months 3; Months 1 ]
          { role "fast" 4 (if chance random 0.2 then [ Saturdays ] else pick random markets :: Saturdays :: markets) with
              Delay = random.Next 8
              HasVintages = false }
          { role "survey" 1 [ Months months ] with
              Delay = pick random [ -100; -130 ]
              Transform = target.Transform } ]
      Cutoff = random.Next(startOf months 40, startOf months 50)
      IsDelayed = isDelayed }

/// The figure of each period as it stood at the end of a day.
let private standing (day: int) (notices: Notice list) =
    notices
    |> List.filter (fun notice -> notice.On <= day)
    |> List.sortBy _.On
    |> List.fold (fun figures notice -> Map.change notice.Period (fun _ -> notice.Figure) figures) Map.empty
    |> Map.toList

let private revisions (random: Random) (first: Notice) =
    let late = if chance random 0.08 then { first with On = first.On + random.Next(20, 150) } else first

    let after (days: int) (figure: float option) = { late with On = late.On + days; Figure = figure }

    [ late
      if chance random 0.4 then
          after (random.Next(1, 100)) (late.Figure |> Option.map ((+) (random.NextDouble() - 0.5)))
      if chance random 0.03 then
          after (random.Next(100, 200)) None

          if chance random 0.5 then
              after (random.Next(200, 300)) late.Figure ]

let private rebased (day: int) (notices: Notice list) =
    [ for notice in notices ->
          if notice.On > day then
              { notice with Figure = Option.map ((*) 1.3) notice.Figure }
          else
              notice
      for period, figure in standing day notices -> { On = day; Period = period; Figure = Some(1.3 * figure) } ]

let private withoutOldest (count: int) (day: int) (notices: Notice list) =
    notices
    @ [ for period, _ in List.truncate count (standing day notices) -> { On = day; Period = period; Figure = None } ]

let private noticesOf (random: Random) (plan: Plan) (role: Role) =
    let at = startOf plan.Months
    let isOwn = role = plan.Targets.Head
    let first = if chance random 0.25 then at (random.Next 10) else at -6
    let until = if not isOwn && chance random 0.2 then at (random.Next(38, periods)) else at periods

    // On the first day of a quarter, so that no two periods overlap.
    let change =
        if chance random 0.5 then
            startOf 3 (random.Next(34, periods) * plan.Months / 3)
        else
            until

    let gaps = pick random [ 0.0; 0.0; 0.02 ]
    let delay = if plan.IsDelayed then role.Delay else min 0 role.Delay

    let firstReleases =
        periodsOf role.Spacings.Head first (min change until)
        @ periodsOf (pick random role.Spacings) change until
        |> List.filter (fun _ -> not (chance random gaps))
        |> List.map (fun (period, last) ->
            { On = last + delay
              Period = period
              Figure = Some(10.0 + sin (float last / float (40 * plan.Months)) + random.NextDouble()) })

    let sometimes (event: int -> Notice list -> Notice list) =
        if chance random 0.4 then event (random.Next(at 30, at periods)) else id

    if role.HasVintages then
        // Before an archive starts its first vintage stands in, which the report names as an assumption.
        let archive = if chance random 0.3 then at (random.Next(12, 36)) else 0

        List.collect (revisions random) firstReleases
        |> sometimes rebased
        |> sometimes (withoutOldest (random.Next(1, 12)))
        |> List.sortBy _.On
        |> List.map (fun notice -> { notice with On = max archive notice.On })
    else
        firstReleases

let history (random: Random) (plan: Plan) : History =
    [ for role in plan.Targets @ plan.Predictors -> role, noticesOf random plan role ]

/// The same up to the cutoff. After it, each series has nothing, other figures, or another future altogether.
let withOtherFuture (random: Random) (plan: Plan) (original: History) : History =
    let ending = random.Next 4

    [ for role, notices in original ->
          let past, future = notices |> List.partition (fun notice -> notice.On <= plan.Cutoff)
          let newest = past |> List.map _.Period |> List.max

          // In a series that has turned monthly, a quarter's date would be read as a month that is already out.
          let isNew (period: int) =
              period > newest
              && (role.Spacings.Length = 1 || period + (if plan.IsDelayed then role.Delay else 0) > plan.Cutoff)

          role,
          past
          @ match (if ending = 3 then random.Next 3 else ending) with
            | 0 -> []
            | 1 -> [ for notice in future -> { notice with Figure = Some(1.0 + 50.0 * random.NextDouble()) } ]
            | _ ->
                noticesOf random plan role
                |> List.filter (fun notice -> notice.On > plan.Cutoff && (role.HasVintages || isNew notice.Period)) ]

/// A series' file: in ALFRED's long form if it has vintages.
let csv (role: Role) (notices: Notice list) =
    let vintages (period: int, own: Notice list) =
        let days = own |> List.rev |> List.distinctBy _.On |> List.sortBy _.On
        let ends = [ for next in days.Tail -> iso (next.On - 1) ] @ [ "9999-12-31" ]

        [ for notice, last in List.zip days ends do
              for figure in Option.toList notice.Figure -> $"{iso period},{figure},{iso notice.On},{last}" ]

    if role.HasVintages then
        $"date,{role.Name},realtime_start,realtime_end"
        :: (notices |> List.groupBy _.Period |> List.sortBy fst |> List.collect vintages)
    else
        $"date,{role.Name}" :: [ for notice in notices -> $"{iso notice.Period},{notice.Figure.Value}" ]
    |> String.concat "\n"
