/// Nowcasts as JSON.
module internal StarTime.NowcastJson

open System.IO
open System.Text.Json

let private writeBand (json: Utf8JsonWriter) (band: Band) : unit =
    json.Number("forecast", band.Forecast)
    json.Number("lower", band.Lower)
    json.Number("upper", band.Upper)

let private writeNowcast (json: Utf8JsonWriter) (nowcast: Nowcast) : unit =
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
        json.WriteEndObject()

let write (output: Stream) (nowcasts: Nowcasts) : unit =
    writeJson output (fun json ->
        json.Number("coverage", nowcasts.Coverage)
        json.Objects("nowcasts", nowcasts.Estimates, writeNowcast json))
