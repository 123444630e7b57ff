/// Series from FRED: the public CSV without a key, and the API, which also has vintages, with one.
module internal StarTime.Ingest.Fred

open System
open System.IO
open System.Text
open System.Text.Json
open StarTime
open StarTime.Ingest.Downloads

/// FRED refuses a request that spans more vintages than this.
let private vintageCap: int = 2000

/// For this long a cached series is used without asking for newer data.
let private freshness: TimeSpan = TimeSpan.FromHours 12.0

let private endpoint (remote: Remote) (host: string) (path: string) : Uri =
    address ((defaultArg remote.FredAddress host).TrimEnd '/' + path)

/// Every series comes from one address, so a failure must say which it was.
let private fetch (remote: Remote) (id: string) (uri: Uri) : int * byte[] =
    try
        get remote uri
    with :? IOException as fault ->
        raise (IOException $"the FRED series {id}: {fault.Message}")

let private withoutKey (remote: Remote) (id: string) : byte[] =
    match fetch remote id (endpoint remote "https://fred.stlouisfed.org" $"/graph/fredgraph.csv?id={id}") with
    | 200, body when not (Containers.isWebPage (Containers.opening id body)) -> body
    | 200, _ -> Problem.refuse $"FRED sent a web page instead of the series {id}; check the id"
    | (400 | 404 as status), _ -> Problem.refuse $"FRED answered {status} for the series {id}; check the id"
    | status, _ ->
        raise (IOException $"FRED answered {status} for the series {id}. With a copy of the file, use --data-dir")

/// Every item of a list that the API hands out in pages.
let private paged
    (remote: Remote)
    (key: string)
    (id: string)
    (request: string)
    (list: string)
    (item: JsonElement -> string)
    : string list =
    let refuse (cause: string) =
        let escaped = Uri.EscapeDataString key
        Problem.refuse ($"FRED refused the series {id}: " + cause.Replace(key, "***").Replace(escaped, "***"))

    let rec from (offset: int) (pages: string list list) =
        let query = $"&series_id={id}&file_type=json&offset={offset}&api_key={Uri.EscapeDataString key}"

        let status, body =
            fetch remote id (endpoint remote "https://api.stlouisfed.org" ("/fred/series/" + request + query))

        use reply =
            match Problem.catch (fun () -> JsonFiles.parse id body) with
            | Ok parsed -> parsed
            | Error _ -> refuse $"it answered {status} with something other than JSON"

        let field (name: string) = JsonFiles.property name reply.RootElement

        match field "error_message", field list, field "count" |> Option.map (string >> Int32.TryParse) with
        | Some message, _, _ -> refuse (string message)
        | None, Some items, Some(true, count) when status = 200 && items.ValueKind = JsonValueKind.Array ->
            let page = [ for found in items.EnumerateArray() -> item found ]
            let reached = offset + page.Length

            if reached >= count then
                List.concat (List.rev (page :: pages))
            elif page.IsEmpty then
                raise (IOException $"FRED sent {reached} of the {count} {list} of {id}, and then no more")
            elif count > Limits.columns * 20 then
                refuse $"{count} {list} are past the limit of {Limits.columns * 20}"
            else
                from reached (page :: pages)
        | _ -> refuse $"it answered {status} without {list}"

    from 0 []

/// Spans of real time that each stay under the cap and together leave no day out.
let private windows (id: string) (vintages: string list) : string list =
    let dayBefore (text: string) =
        match Dates.iso (text.AsSpan()) with
        | ValueSome stamp when stamp.Day > 0 -> Day.iso (stamp.Day - 1)
        | _ -> Problem.refuse $"FRED listed a vintage of {id} that is not a date"

    let cuts =
        vintages
        |> List.sort
        |> List.chunkBySize (vintageCap - 1)
        |> List.map List.head
        |> List.indexed
        |> List.filter (fst >> (<) 0)
        |> List.map snd

    List.zip ("1776-07-04" :: cuts) (List.map dayBefore cuts @ [ "9999-12-31" ])
    |> List.map (fun (first, last) -> $"&realtime_start={first}&realtime_end={last}")

/// The API's observations as the CSV that FRED or ALFRED would give.
let private withKey (remote: Remote) (key: string) (source: Source) (id: string) : byte[] =
    let validity = if source.AllVintages then [ "realtime_start"; "realtime_end" ] else []

    let row (observation: JsonElement) =
        String.Join(
            ',',
            [ for name in "date" :: "value" :: validity ->
                  JsonFiles.property name observation |> Option.fold (fun _ found -> string found) "" ]
        )

    let spans =
        match source.Vintage with
        | _ when source.AllVintages ->
            windows id (paged remote key id "vintagedates?limit=10000" "vintage_dates" string)
        | Some day -> [ $"&realtime_start={Day.iso day.DayNumber}&realtime_end={Day.iso day.DayNumber}" ]
        | None -> [ "" ]

    let rows =
        spans
        |> List.collect (fun span -> paged remote key id ("observations?limit=100000" + span) "observations" row)

    Encoding.UTF8.GetBytes(String.Join('\n', String.Join(',', "date" :: id :: validity) :: rows) + "\n")

let private download (remote: Remote) (source: Source) (id: string) : byte[] =
    let bytes =
        match remote.FredKey() with
        | Some key -> withKey remote key source id
        // The public address would answer with today's data, and not say so.
        | None when source.AllVintages || source.Vintage.IsSome ->
            Problem.refuse $"vintages of {id} need an API key in the environment variable FRED_API_KEY"
        | None -> withoutKey remote id

    // What cannot be read must not be cached.
    let label = $"FRED's reply for {id}"
    let reading = { Source = source; Stem = id; Note = ignore; Warn = ignore; Threads = 1 }

    if
        Containers.parts reading label bytes
        |> Gathering.ofParts reading label
        |> List.exists _.Frequency.IsUndated
    then
        Problem.inFile label "it holds no dated series"

    bytes

let checkedId (id: string) : string =
    let isPlain (letter: char) =
        Char.IsAsciiLetterOrDigit letter || letter = '_' || letter = '-'

    if id.Trim() = "" || id.Length > 100 || not (String.forall isPlain (id.Trim())) then
        Problem.refuse $"{Wording.quote id} is not a FRED id such as GDPC1; give each series a source of its own"

    id.Trim()

/// The name that a series is cached under, and looked for under `--data-dir`.
let fileStem (source: Source) (id: string) : string =
    match source.Vintage with
    | _ when source.AllVintages -> id + "-vintages"
    | Some day -> id + "-" + Day.iso day.DayNumber
    | None -> id

/// The cached series, fetched if it is absent or old. An old copy serves when FRED cannot be reached.
let file (remote: Remote) (note: string -> unit) (source: Source) (id: string) : string =
    let service =
        remote.FredAddress
        |> Option.fold (fun _ other -> (sha256 (Encoding.UTF8.GetBytes other)).Substring(0, 16)) "stlouisfed"

    let path = cached remote "fred" service (fileStem source id + ".csv")
    let isFinal = source.Vintage.IsSome && not source.AllVintages

    if not (File.Exists path) then
        store path (download remote source id)
    elif not (isFinal || remote.Offline || DateTime.UtcNow - File.GetLastWriteTimeUtc path < freshness) then
        try
            store path (download { remote with HasCopy = true } source id)
        with
        | :? IOException
        | :? InputException as fault ->
            let day = Day.iso (DateOnly.FromDateTime(File.GetLastWriteTimeUtc path)).DayNumber
            note $"using the copy of {id} that was cached on {day}: {fault.Message}"

    path
