namespace StarTime.Runs

open System
open System.IO
open System.Text.Json
open StarTime

/// What a tracker has published, and the study that it was made with.
type internal TrackerRecord =
    {
        /// As it was written, less its sources, which gain newer files.
        Study: string
        /// What each `auto` stood for.
        Chosen: string list
        Estimates: TrackedEstimate list
        /// What the last of those knew.
        Sightings: Map<string, Sighting>
    }

/// `track.json`. The tables and the page are made from it.
module internal TrackerFile =
    let format: int = 1

    let fileName: string = "track.json"

    let private writeEstimate (json: Utf8JsonWriter) (estimate: TrackedEstimate) : unit =
        let writeNews (row: NewsRow) =
            json.WriteString("part", Words.spell TrackerSheets.parts row.Part)
            json.WriteString("series", row.Item.Series)
            json.WriteString("category", row.Category)
            json.WriteString("observation", Day.iso row.Item.Observation)
            json.Numbers("numbers", [| row.Item.Expected; row.Item.Actual; row.Item.Weight; row.Item.Impact |])

        json.WriteString("target", estimate.Target)
        json.WriteString("date", Day.iso estimate.Date)
        json.WriteString("as_of", Day.iso estimate.AsOf)
        json.WriteString("model", estimate.Model)
        json.Numbers("band", [| estimate.Band.Forecast; estimate.Band.Lower; estimate.Band.Upper |])
        json.Object("risks", fun () -> List.iter json.Number estimate.Risks)
        json.Objects("news", estimate.News, writeNews)

    let private writeSighting (json: Utf8JsonWriter) (series: string, sighting: Sighting) : unit =
        json.WriteString("series", series)
        json.WriteString("on", Day.iso sighting.On)
        json.WriteString("through", Day.iso sighting.Through)

    let write (folder: string) (record: TrackerRecord) : unit =
        use bytes = new MemoryStream()

        writeJson bytes (fun json ->
            json.WriteNumber("format", format)
            json.WriteString("study", record.Study)
            json.Texts("chosen", record.Chosen)
            json.Objects("sightings", Map.toList record.Sightings, writeSighting json)
            json.Objects("estimates", record.Estimates, writeEstimate json))

        Disk.write true (Path.Combine(folder, fileName)) [ bytes.ToArray() ]

    let private day (value: JsonElement) : Day =
        Day.ofDate (DateOnly.ParseExact(JsonReading.text value, "O", Globalization.CultureInfo.InvariantCulture))

    let private readNews (row: JsonElement) : NewsRow =
        let numbers = JsonReading.items JsonReading.number row?numbers

        { Part = (Map TrackerSheets.parts)[JsonReading.text row?part]
          Category = JsonReading.text row?category
          Item =
            { Series = JsonReading.text row?series
              Observation = day row?observation
              Expected = numbers[0]
              Actual = numbers[1]
              Weight = numbers[2]
              Impact = numbers[3] } }

    let private readEstimate (row: JsonElement) : TrackedEstimate =
        let band = JsonReading.items JsonReading.number row?band

        { Target = JsonReading.text row?target
          Date = day row?date
          AsOf = day row?as_of
          Model = JsonReading.text row?model
          Band = { Forecast = band[0]; Lower = band[1]; Upper = band[2] }
          Risks = [ for entry in (row?risks).EnumerateObject() -> entry.Name, JsonReading.number entry.Value ]
          News = JsonReading.items readNews row?news }

    let private readSighting (row: JsonElement) : string * Sighting =
        JsonReading.text row?series, { On = day row?on; Through = day row?through }

    /// None if the folder has no tracker.
    let read (folder: string) : TrackerRecord option =
        let readAll (root: JsonElement) =
            { Study = JsonReading.text root?study
              Chosen = JsonReading.items JsonReading.text root?chosen
              Estimates = JsonReading.items readEstimate root?estimates
              Sightings =
                match root.TryGetProperty "sightings" with
                | true, all -> Map(JsonReading.items readSighting all)
                | _ -> Map.empty }

        Some(Path.Combine(folder, fileName))
        |> Option.filter File.Exists
        |> Option.map (JsonReading.file "the record of a StarTime tracker" format readAll)
