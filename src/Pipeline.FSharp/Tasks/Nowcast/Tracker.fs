namespace StarTime

open System
open System.Threading

/// What moved an estimate.
[<RequireQualifiedAccess>]
type internal NewsPart =
    | Release
    | Revision
    | Refit

/// One part of a day's change. Only a release has more than a series and an impact.
type internal NewsRow = { Part: NewsPart; Category: string; Item: NewsItem }

/// One model's estimate of one period on one day, and the news since its estimate before.
type internal TrackedEstimate =
    {
        Target: string
        Date: Day
        AsOf: Day
        Model: string
        Band: Band
        /// Quantiles and probabilities, under the names of their columns.
        Risks: (string * float) list
        News: NewsRow list
    }

/// A tracked period as it stands on the last day on which it was estimated.
[<NoComparison; NoEquality>]
type internal TrackedPeriod =
    {
        Target: int
        Date: Day
        Calendar: Calendar
        /// The day of its first figure, and that figure.
        Outcome: (Day * float) option
        /// Only while it is not out.
        Latest: PeriodNowcast option
    }

/// Repeats a nowcast on every day with a release.
module internal Tracker =
    /// The news of data that were in the files for an earlier day only after that day's estimate was published.
    let restated: string = "(earlier data)"

    /// A period is followed from its own length before it starts, and from at most this many days.
    let private longestLead: int = 45

    let private firstDayFor (series: Regular) (slot: int) : Day =
        let first = Regular.endOf series (slot - 1) + 1
        first - min longestLead (Regular.endOf series slot - first + 1)

    /// The study with the interval, the inner band and the threshold that its page needs.
    let private withRisks (archive: Archive) : Study =
        let study = Nowcasting.withIntervals archive.Panel.Study

        let isGrowth =
            List.contains
                archive.Panel.Targets[0].Transform
                [ Transform.DLog; Transform.Diff; Transform.YearOnYear; Transform.YearOnYearDiff ]

        { study with
            Study.Evaluation.Quantiles = List.distinct (study.Evaluation.Quantiles @ [ 0.25; 0.75 ])
            Study.Evaluation.Below =
                if study.Evaluation.Below.IsEmpty && isGrowth then [ 0.0 ] else study.Evaluation.Below }

    /// The archive under that study. One that cannot be nowcast is refused.
    let ready (loaded: Archive) : Archive =
        let archive = Archive.under (withRisks loaded) loaded
        Nowcasting.check archive { AsOf = None; Since = None; Ahead = 0; Assumed = [] }
        archive

    /// The day from which the first period that is not out on a day is followed.
    let usualStart (archive: Archive) (day: Day) : Day =
        let known = Archive.asOf archive day

        known.Targets
        |> Seq.map _.Value
        |> Seq.filter (fun series -> series.Days.Length > 0 && not (Coverage.hasStopped day series))
        |> Seq.fold (fun first series -> min first (firstDayFor series series.Days.Length)) day

    /// The days after one and up to another on which some series was released or revised.
    let releaseDays (archive: Archive) (after: Day) (last: Day) : Day list =
        Panel.allInputs archive.Panel
        |> Seq.collect (fun input -> (archive.Publication input).ReleaseDays)
        |> Seq.filter (fun day -> day > after && day <= last)
        |> Set
        |> Set.toList

    /// Each target with each of its periods that is followed on a day.
    let private followed (known: Known) (day: Day) : (int * Day) list =
        let delisted = Cautions.delisted known

        [ for target in 0 .. known.Targets.Length - 1 do
              let series = Known.target known target

              if not (delisted.ContainsKey target) then
                  for period in Nowcasting.openPeriods known day 1 target do
                      let slot = Regular.slotHolding series period

                      if slot = series.Days.Length || firstDayFor series slot <= day then
                          target, period ]

    let private newsOf (panel: Panel) (published: float) (change: Change) : NewsRow list =
        let row (part: NewsPart) (item: NewsItem) =
            { Part = part
              Category = Panel.categoryOf panel item.Series |> Option.defaultValue ""
              Item = item }

        let bare (series: string) (impact: float) : NewsItem =
            { Series = series
              Observation = 0
              Expected = nan
              Actual = nan
              Weight = nan
              Impact = impact }

        [ for item in change.News do
              if item.Impact <> 0.0 || not (Double.IsNaN item.Weight) then
                  row NewsPart.Release item
          for series, impact in change.Revised @ [ restated, change.Previous - published ] do
              if abs impact > 0.0 then
                  row NewsPart.Revision (bare series impact)
          row NewsPart.Refit (bare "" change.Refit) ]

    /// Says so where the files no longer give the estimates that were published for the same day.
    let private outdated
        (published: Collections.Generic.Dictionary<string * Day * string, float>)
        (now: PeriodNowcast)
        : string list =
        let target = now.Design.Target

        [ for model in now.Designs.Known.Panel.Study.Listed do
              let forecast = PeriodNowcast.forecast now model.Name

              match published.TryGetValue((target.Name, now.Origin.Period, model.Name)) with
              | true, earlier when abs (forecast - earlier) > 1e-9 * abs earlier ->
                  $"{target.Name}: earlier data have changed, and {model.Name} now gives {forecast:G4} for {Regular.label target now.Slot}; "
                  + $"the {earlier:G4} of {Day.iso now.Origin.Day} stands until the next release, which will show the change as a revision"
              | _ -> () ]

    /// The estimates of some days, which follow those that are published, and how each period stands after them.
    /// The last published day is estimated again, as the ground for the next day's news.
    let run
        (archive: Archive)
        (published: TrackedEstimate list)
        (days: Day list)
        (threads: int)
        (tell: int -> int -> unit)
        (cancel: CancellationToken)
        : TrackedEstimate list * TrackedPeriod list * string list =
        let panel, study = archive.Panel, archive.Panel.Study
        let resumed = published |> List.tryLast |> Option.map _.AsOf

        let figures =
            Collections.Generic.Dictionary(
                dict [ for one in published -> (one.Target, one.Date, one.Model), one.Band.Forecast ]
            )

        let found, warnings = ResizeArray<TrackedEstimate>(), ResizeArray<string>()
        let latest = Collections.Generic.Dictionary<int * Day, PeriodNowcast>()
        let all = Option.toList resumed @ days

        let tasks =
            [| for day in all do
                   let known = Archive.asOf archive day
                   for target, period in followed known day -> known, day, target, period |]

        let estimate (known: Known, day: Day, target: int, period: Day) =
            let nowcast = PeriodNowcast.create archive known (Some day) target period cancel

            if Some day <> resumed then
                nowcast.Track.Force() |> ignore

            nowcast

        let record (now: PeriodNowcast) =
            let target, name, period = now.Origin.Target, now.Design.Target.Name, now.Origin.Period

            for model in study.Listed do
                let band, key = PeriodNowcast.band now model.Name, (name, period, model.Name)

                found.Add
                    { Target = name
                      Date = period
                      AsOf = now.Origin.Day
                      Model = model.Name
                      Band = band
                      Risks = PeriodNowcast.risks now model.Name
                      News =
                        if figures.ContainsKey key && latest.ContainsKey((target, period)) then
                            Attribution.change latest[(target, period)] now model.Name
                            |> Option.fold (fun _ -> newsOf panel figures[key]) []
                        else
                            [] }

                figures[key] <- band.Forecast

            warnings.AddRange(Nowcasting.fitWarnings now)

        for index, batch in Array.indexed (Array.chunkBySize threads tasks) do
            let running = batch |> Array.map (fun task -> Tasks.Task.Run(fun () -> estimate task))

            for now in running |> Array.map _.GetAwaiter().GetResult() do
                if Some now.Origin.Day <> resumed then
                    record now
                elif days.IsEmpty then
                    warnings.AddRange(outdated figures now)

                latest[(now.Origin.Target, now.Origin.Period)] <- now

            tell (index * threads + batch.Length) tasks.Length

        let last = List.last all

        let standing (name: string, period: Day) =
            let target = Panel.targetNamed panel name
            let actuals = Actuals(archive, target)

            { Target = target
              Date = period
              Calendar = actuals.Periods.Value.Calendar
              Outcome = Some(actuals.First period) |> Option.filter (fun (day, _) -> day <= last)
              Latest =
                match latest.TryGetValue((target, period)) with
                | true, now when now.Origin.Day = last -> Some now
                | _ -> None }

        List.ofSeq found,
        List.distinct [ for one in published @ List.ofSeq found -> one.Target, one.Date ]
        |> List.map standing,
        List.distinct (List.ofSeq warnings)

    /// Earlier forecasts made as far from their periods' ends as this one: in real time if the study has a backtest
    /// over as-of dates, and otherwise from today's data cut at the same edge.
    let pastRecord (archive: Archive) (now: PeriodNowcast) : Assessment * bool =
        let study = archive.Panel.Study
        let lead = now.Origin.Day - Regular.endOf now.Design.Target now.Slot

        let realTime =
            study.Backtest
            |> Option.filter (fun backtest -> not backtest.AsOf.IsEmpty)
            |> Option.bind (fun backtest ->
                Track.join [ PastForecasts.ofBacktest archive backtest now.Designs now.Origin lead ])

        let track = defaultArg realTime now.Fitted.Value
        let day = now.Origin.Day
        let known = Array.map2 (fun value out -> if out <= day then value else nan) track.Published track.PublishedOn

        Assessment.ofTrack
            { study with
                Study.Evaluation.Losses = [ Loss.Squared ]
                Study.Evaluation.Mcs = None }
            { track with Actuals = known },
        realTime.IsSome
