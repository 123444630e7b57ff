namespace StarTime

open System
open System.Collections.Generic

[<Sealed>]
type internal Archive(panel: Panel, dataset: Dataset, scenario: Day * Assumption list, sightings: Map<string, Sighting>)
    =
    let publications = Dictionary<Input, Lazy<Publication>>(HashIdentity.Reference)
    let inferred = Delays.infer panel (fun input -> publications[input].Value)

    do
        let byName = dataset.Series |> Seq.map (fun series -> series.Name, series) |> dict

        for input in Panel.allInputs panel do
            let delay = lazy (input.Variable.Delay |> Option.defaultWith (fun () -> inferred input))
            let sighting = sightings.TryFind(Panel.timedName input)
            publications[input] <- lazy (Publication(panel.Study.WeekEnds, byName[input.Series], delay, sighting))

    // A series that joined a panel of vintages later was not in it before.
    let firstPicked =
        lazy
            (Panel.inputs panel
             |> List.filter _.Variable.Selection.IsAllOthers
             |> List.map (fun input -> publications[input].Value)
             |> List.groupBy _.Series.File
             |> List.map (fun (file, all) -> file, all |> List.map _.FirstVintage |> List.min)
             |> dict)

    member _.HasJoined(input: Input, day: Day) : bool =
        let publication = publications[input].Value

        not (input.Variable.Selection.IsAllOthers && not (Array.contains input panel.Targets))
        || publication.FirstVintage
           |> Option.forall (fun first -> first <= day || Some first = firstPicked.Value[publication.Series.File])

    member _.Assumed(day: Day) : Assumption list = if day >= fst scenario then snd scenario else []

    member _.Panel: Panel = panel
    member _.Sightings: Map<string, Sighting> = sightings
    member _.Dataset: Dataset = dataset
    member _.Inputs: (string * string) list = dataset.Inputs
    member _.Notes: string list = dataset.Notes
    member _.Warnings: string list = dataset.Warnings
    member _.Publication(input: Input) : Publication = publications[input].Value

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Archive =
    let create (panel: Panel) (dataset: Dataset) : Archive = Archive(panel, dataset, (0, []), Map.empty)

    let under (study: Study) (archive: Archive) : Archive =
        Archive({ archive.Panel with Study = study }, archive.Dataset, (0, []), archive.Sightings)

    let assuming (day: Day) (assumed: Assumption list) (archive: Archive) : Archive =
        Archive(archive.Panel, archive.Dataset, (day, assumed), archive.Sightings)

    let sightings (archive: Archive) (day: Day) : Map<string, Sighting> =
        // Older files do not take back what newer ones have shown.
        let further (name: string) (now: Sighting) =
            archive.Sightings.TryFind name
            |> Option.fold (fun _ before -> { now with Through = max now.Through before.Through }) now

        Map
            [ for input in Panel.allInputs archive.Panel do
                  for sighting in Option.toList ((archive.Publication input).Sighted day) ->
                      Panel.timedName input, sighting ]
        |> Map.map further

    let sighted (sightings: Map<string, Sighting>) (archive: Archive) : Archive =
        Archive(archive.Panel, archive.Dataset, (0, []), sightings)

    let private transformed (archive: Archive) (input: Input) (calendar: Calendar, series: TimeSeries) : Regular =
        let regular = Transformation.apply archive.Panel.Study input.Variable calendar series

        // A model that completes its indicators takes their gaps, so those are no reason to refuse the study.
        if
            archive.Panel.IsCompleted
            && regular.Gaps = Gaps.Error
            && not (Array.contains input archive.Panel.Targets)
        then
            { regular with Gaps = Gaps.Drop }
        else
            regular

    let private published (archive: Archive) (since: Day) (day: Day) (hidden: Day) (input: Input) : Regular =
        let publication = archive.Publication input

        let stood = publication.Between(since, day, (if archive.HasJoined(input, day) then hidden else 0))

        { transformed archive input (Assumption.applyAll (archive.Assumed day) stood) with
            DueThrough = day - publication.Delay }

    /// At an `isEdge`, more values are still to come. The series may have been cut before `since`.
    let rec private view
        (archive: Archive)
        (since: Day)
        (day: Day)
        (isEdge: bool)
        (asTarget: Input -> Regular)
        (asPredictor: Input -> Regular)
        : Known =
        let panel = archive.Panel
        let targets = panel.Targets |> Array.map (fun input -> lazy (asTarget input))

        let series (predictor: Predictor) =
            if predictor.Feed.IsTargetMean then
                let members = targets |> Array.map _.Value
                let through = if isEdge then TargetMean.reachedByAll members else Int32.MaxValue
                [ TargetMean.create panel.Study predictor (TargetMean.sharedFrom since members) through members ]
            else
                Panel.inputsOf predictor |> List.map asPredictor

        let common = [| for predictor in panel.Predictors -> lazy (series predictor) |]

        let ofTarget (target: int) =
            panel.Predictors
            |> Seq.mapi (fun index predictor ->
                match predictor.Feed with
                | Feed.PerTarget inputs -> lazy [ asPredictor inputs[target] ]
                | _ when Panel.isDummy predictor ->
                    lazy
                        (Dummies.create predictor targets[target].Value targets[target].Value.Calendar.TradingDays 1 0)
                | _ -> common[index])
            |> Seq.toArray

        let predictors = Array.init targets.Length (fun target -> lazy (ofTarget target))

        let vintage (earlier: Day) (input: Input) =
            (archive.Publication input).FirstVintage
            |> Option.map (fun _ -> published archive 0 (min earlier day) Int32.MaxValue input)

        let rec known () =
            { Panel = panel
              Targets = targets
              Predictors = fun target -> predictors[target].Value
              Series = asPredictor
              Earlier = fun earlier -> if earlier >= day then known () else asOf archive earlier
              Vintage = vintage }

        known ()

    and asOf (archive: Archive) (day: Day) : Known =
        let stood = published archive 0 day Int32.MaxValue
        view archive 0 day true stood stood

    let recentAsOf (archive: Archive) (since: Day) (day: Day) (hidden: Day) (series: string) : Known =
        let asPredictor (input: Input) =
            published archive since day (if input.Series = series then hidden else Int32.MaxValue) input

        view archive since day true (published archive since day hidden) asPredictor

    let blindAsOf (archive: Archive) (day: Day) (hidden: Day) (series: string) : Known =
        recentAsOf archive 0 day hidden series

    let private whole (archive: Archive) (input: Input) : Regular =
        let publication = archive.Publication input

        publication.Latest publication.Series.Days.Length
        |> Assumption.applyAll (archive.Assumed Int32.MaxValue)
        |> transformed archive input

    /// No values, in the calendar that the first so many show.
    let private empty (archive: Archive) (count: int) (input: Input) : Regular =
        let publication = archive.Publication input
        let calendar, series = publication.Latest(min count publication.Series.Days.Length)

        Transformation.apply
            archive.Panel.Study
            { input.Variable with Transform = Some Transform.Level }
            calendar
            { series with Days = [||]; Values = [||] }

    let outline (archive: Archive) : Known =
        view archive 0 Int32.MaxValue false (empty archive Int32.MaxValue) (empty archive Int32.MaxValue)

    let firstOutline (archive: Archive) : Known =
        view archive 0 Int32.MaxValue false (empty archive Int32.MaxValue) (empty archive Cadence.settledAfter)

    let latest (archive: Archive) : Known =
        view archive 0 Int32.MaxValue false (whole archive) (whole archive)

    let current (archive: Archive) : Known =
        view archive 0 Int32.MaxValue true (whole archive) (whole archive)

    /// Each later calendar of a series: the day that first showed it, and the number of values before that.
    let private changes (publication: Publication) : (Day * int)[] =
        [| for count, calendar in publication.Calendars.Value[1..] do
               if count > Cadence.settledAfter || not (Frequency.isDaily calendar.Frequency) then
                   calendar.LastDay publication.Series.Days[count - 1], count - 1 |]

    let calendarChanges (archive: Archive) : Day[] =
        Panel.inputs archive.Panel
        |> Seq.collect (archive.Publication >> changes >> Array.map fst)
        |> Seq.distinct
        |> Seq.sort
        |> Seq.toArray

    let latestUnder (archive: Archive) (day: Day) : Known =
        let under (isTarget: bool) (input: Input) =
            let publication = archive.Publication input

            match changes publication |> Array.tryFind (fun (shown, _) -> shown > day) with
            | None -> whole archive input
            | Some(_, count) ->
                match publication.Latest count with
                | calendar, _ when
                    Frequency.isDaily calendar.Frequency && Frequency.isDaily publication.Series.Frequency
                    ->
                    transformed archive input (calendar, publication.Series)
                | _ when isTarget -> whole archive input
                | earlier -> transformed archive input earlier

        view archive 0 Int32.MaxValue false (under true) (under false)

    let requireDates (archive: Archive) : unit =
        let panel = archive.Panel

        if panel.Predictors |> List.exists _.Feed.IsReady then
            "ready columns do not say when they were known; name dated series instead"
            |> StudyLocation.refuse panel.Study.WrittenAt "predictor"

        if (archive.Publication panel.Targets[0]).Series.Frequency = Frequency.Undated then
            StudyLocation.refuse panel.Study.WrittenAt "target" "nowcasts and as-of dates need series with dates"

    /// A series whose delay is negative is dated ahead of the day on which it is known.
    let private present (archive: Archive) : Publication list =
        let isPresent (input: Input) =
            Array.contains input archive.Panel.Targets
            || input.Variable.Delay |> Option.forall (fun days -> days >= 0)

        Panel.inputs archive.Panel |> List.filter isPresent |> List.map archive.Publication

    let today (archive: Archive) : Day =
        present archive
        |> List.map (fun publication ->
            publication.Series.Releases
            |> Array.fold (fun newest release -> max newest release.From) (Array.last publication.Series.Days))
        |> List.max

    let completeOn (archive: Archive) : Day = present archive |> List.map _.Complete |> List.max
