/// Nowcasts as JSON.
module internal StarTime.NowcastJson

open System.IO
open System.Text.Json

let private writeBand (json: Utf8JsonWriter) (band: Band) : unit =
    json.Number("forecast", band.Forecast)
    json.Number("lower", band.Lower)
    json.Number("upper", band.Upper)

let private writeItem (json: Utf8JsonWriter) (panel: Panel) (item: NewsItem) : unit =
    json.WriteString("series", item.Series)

    Panel.categoryOf panel item.Series
    |> Option.iter (fun category -> json.WriteString("category", category))

    json.WriteString("observation", Day.iso item.Observation)
    json.Number("expected", item.Expected)
    json.Number("weight", item.Weight)

let private writeNowcast (json: Utf8JsonWriter) (panel: Panel) (nowcast: Nowcast) : unit =
    let named (name: string) (parts: (string * float) list) = json.Object(name, fun () -> List.iter json.Number parts)
    json.WriteString("target", nowcast.Target)
    json.WriteString("model", nowcast.Model)
    json.WriteString("date", Day.iso nowcast.Date)
    writeBand json nowcast.Band
    nowcast.Reason |> Option.iter (fun reason -> json.WriteString("reason", reason))
    nowcast.Reported |> Option.iter (fun band -> json.Object("reported", fun () -> writeBand json band))

    json.Object(
        "last_observation",
        fun () ->
            for name, _, day in nowcast.LastObservations do
                json.WriteString(name, Day.iso day)
    )

    json.Number("baseline", nowcast.Baseline)
    named "contributions" nowcast.Contributions

    for change in Option.toList nowcast.Change do
        json.WriteStartObject "change"
        json.Number("previous", change.Previous)
        named "releases" change.Releases
        json.Number("revisions", change.Revisions)
        json.Number("refit", change.Refit)

        let writeNews (item: NewsItem) =
            writeItem json panel item
            json.Number("actual", item.Actual)
            json.Number("impact", item.Impact)

        match change.News |> List.filter (fun item -> System.Double.IsFinite item.Weight) with
        | [] -> ()
        | news -> json.Objects("news", news, writeNews)

        json.WriteEndObject()

    List.iter json.Number nowcast.Risks

    let writeDue (due: DueRelease) =
        writeItem json panel due.Item
        json.Number("expected_level", due.ExpectedLevel)
        json.WriteString("due", Day.iso due.On)

    if not nowcast.Due.IsEmpty then
        json.Objects("due", nowcast.Due, writeDue)

let write (output: Stream) (panel: Panel) (nowcasts: Nowcasts) : unit =
    writeJson output (fun json ->
        json.Number("coverage", nowcasts.Coverage)

        let writeAssumed (one: Assumption, _) =
            json.WriteString("series", one.Series)
            json.WriteString("observation", Day.iso one.Period)
            json.Number("value", one.Value)

        if not nowcasts.Assumed.IsEmpty then
            json.Objects("scenario", nowcasts.Assumed, writeAssumed)

        json.Objects("nowcasts", nowcasts.Estimates, writeNowcast json panel))
