/// Surprises, releases that are due, and a past record, as tables for readers.
module internal StarTime.NewsTables

open System

let mostRows: int = 12

let private cells (values: float list) : Shown list = values |> List.map (Phrases.brief >> ReportTable.plain)

let private observed (frequencyOf: string -> Frequency) (item: NewsItem) : string =
    Day.label (frequencyOf item.Series) item.Observation

/// The releases of the latest days that have five or more between them, the largest impacts first, and the rest summed.
let surprises (frequencyOf: string -> Frequency) (days: TrackedEstimate list) : ReportTable option =
    let releases (day: TrackedEstimate) = day.News |> List.filter _.Part.IsRelease
    let moved = days |> List.rev |> List.filter (fun day -> not day.News.IsEmpty)

    let enough =
        moved
        |> List.scan (fun count day -> count + (releases day).Length) 0
        |> List.takeWhile (fun count -> count < 5)

    let recent = List.truncate enough.Length moved

    let all =
        [ for day in recent do
              for row in releases day -> day.AsOf, row.Item ]
        |> List.sortByDescending (fun (_, item) -> abs item.Impact)

    let shown, rest = List.splitAt (min mostRows all.Length) all

    let total (name: string) (impact: float) =
        [ "Series", name; "For", "" ], cells [ impact ] @ List.replicate 3 (ReportTable.plain "")

    let sumOf (part: NewsPart) =
        recent
        |> List.collect _.News
        |> List.filter (fun row -> row.Part = part)
        |> List.sumBy _.Item.Impact

    if recent.IsEmpty then
        None
    else
        let from = TrackerWords.longDate (List.last recent).AsOf

        [ for _, item in shown do
              [ "Series", item.Series; "For", observed frequencyOf item ],
              cells [ item.Impact; item.Expected; item.Actual; item.Weight ]
          if not rest.IsEmpty then
              total $"{rest.Length} more" (List.sumBy (snd >> _.Impact) rest)
          total "Revisions" (sumOf NewsPart.Revision)
          total "Refitting" (sumOf NewsPart.Refit) ]
        |> ReportTable.keyed
            "surprises"
            (if recent.Length = 1 then "Surprises on " + from else "Surprises from " + from + " on")
            "A release's impact is its weight times how far it came out above what was expected, after its transform."
            [ "Impact"; "Expected"; "Actual"; "Weight" ]
        |> Some

/// Of the releases that are due, those that the estimate leans on most, soonest first.
let due (all: DueRelease list) : ReportTable option =
    let shown = all |> List.sortByDescending _.Sway |> List.truncate mostRows |> List.sortBy _.On

    [ for one in shown ->
          [ "Series", one.Item.Series; "For", Day.label one.Frequency one.Item.Observation ],
          ReportTable.plain (Day.iso one.On) :: cells [ one.Item.Expected; one.Item.Weight ] ]
    |> ReportTable.keyed
        "due"
        "What is due"
        ("Each series' next value, dated by its usual delay, with the weight that it would have if it came out alone."
         + (if all.Length > shown.Length then
                $" {all.Length - shown.Length} more matter less."
            else
                ""))
        [ "Due"; "Expected"; "Weight" ]
    |> Some
    |> Option.filter (fun _ -> not all.IsEmpty)

/// Each model's root mean squared error on the dates that all share.
let record (lead: int) (isRealTime: bool) (past: Assessment) : ReportTable =
    let scores = past.Scores |> List.filter (fun score -> score.Count > 0)

    let days =
        $"""{Phrases.counted (abs lead) "day"} {if lead < 0 then "before" else "after"} the end of their periods"""

    [ for score in scores ->
          [ "Period", score.Period ],
          ReportTable.plain (string score.Count)
          :: ReportTable.ranked Phrases.brief [ for mean in score.Means -> sqrt mean ] ]
    |> ReportTable.keyed
        "record"
        "Root mean squared error of past estimates"
        (if isRealTime then
             $"Estimates made {days}, from the data of those days, against the first figures. An outside forecast may be older."
         else
             $"Estimates made {days}, from today's data cut as they are now. Revisions flatter them beside forecasts that were made at the time.")
        ("Dates" :: [ for model in past.Track.Models -> model.Model ])
