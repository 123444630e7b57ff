module StarTime.Tests.DownloadTests

open System
open System.Collections.Concurrent
open System.IO
open System.Net
open System.Net.Sockets
open System.Text
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest
open StarTime.Tests.IngestSupport

let private reply (status: int) (headers: string) (body: byte[]) =
    Array.append
        (Encoding.ASCII.GetBytes
            $"HTTP/1.1 {status} X\r\nConnection: close\r\n{headers}Content-Length: {body.Length}\r\n\r\n")
        body

let private text status (body: string) = reply status "" (Encoding.UTF8.GetBytes body)

/// A server on loopback, with a cache of its own. It answers by the number of the request and its address.
type private Service(answer: int -> Uri -> byte[]) =
    let listener = new TcpListener(IPAddress.Loopback, 0)
    let scratch = new Scratch()
    let requests = ConcurrentQueue<string>()
    let waits = ResizeArray<float>()
    do listener.Start()
    let address = $"http://{listener.LocalEndpoint}"

    let serve () =
        try
            while true do
                use client = listener.AcceptTcpClient()
                use reader = new StreamReader(client.GetStream())
                let target = reader.ReadLine().Split(' ')[1]

                while reader.ReadLine() <> "" do
                    ()

                requests.Enqueue target
                client.GetStream().Write(ReadOnlySpan(answer requests.Count (Uri(address + target))))
        with
        | :? SocketException
        | :? InvalidOperationException
        | :? IOException -> ()

    do Threading.Thread(serve, IsBackground = true).Start()

    member _.Address = address
    member _.Requests = List.ofSeq requests
    member _.Waits = List.ofSeq waits
    member _.Scratch = scratch
    member _.Cached = Directory.GetFiles(scratch.Root, "*", SearchOption.AllDirectories)

    member _.Read(source: Source, ?key: string, ?offline: bool, ?dataDir: string) =
        let remote: Downloads.Remote =
            { Cache = scratch.Root
              FredAddress = Some address
              FredKey = fun () -> key
              Offline = defaultArg offline false
              Wait = fun span -> waits.Add span.TotalSeconds
              HasCopy = false
              Patience = TimeSpan.FromMinutes 5.0
              SilentHosts = Collections.Generic.HashSet() }

        Sources.readFrom (fun () -> remote) { here with DataDir = dataDir } [ source ]

    interface IDisposable with
        member _.Dispose() =
            listener.Stop()
            (scratch :> IDisposable).Dispose()

let private csv = lines "observation_date,GDP / 2020-01-01,1 / 2020-04-01,2 / 2020-07-01,."
let private values = "GDP quarterly 2020-01-01=1 2020-04-01=2"
let private whole = lines "observation_date,GDP / 2020-01-01,1 / 2020-04-01,3"
let private hash = Downloads.sha256 (Encoding.UTF8.GetBytes whole)
let private expected = "GDP quarterly 2020-01-01=1 2020-04-01=3"

let private url (service: Service) =
    Source.at (Location.Url(service.Address + "/files/gdp.csv?token=hush", hash))

let private gdp = Source.at (Location.Fred "GDP")
let private key = "0123456789abcdef0123456789abcdef"

[<Tests>]
let addresses =
    testList
        "a source by url"
        [ test "is fetched once, and again only if the cache is damaged" {
              use service = new Service(fun _ _ -> text 200 whole)
              Expect.equal (shown (service.Read(url service))) expected "fetched"
              Expect.equal (shown (service.Read(url service, offline = true))) expected "cached"
              Expect.equal service.Requests.Length 1 "requests"
              File.WriteAllText(Array.exactlyOne service.Cached, csv)
              Expect.equal (shown (service.Read(url service))) expected "fetched again"
          }
          test "is retried with growing waits, and as long as the server asks" {
              let replies =
                  [ text 503 ""; (text 200 whole)[..80]; reply 429 "Retry-After: 30\r\n" [||]; text 200 whole ]

              use service = new Service(fun number _ -> replies[number - 1])
              Expect.equal (shown (service.Read(url service))) expected "values"
              Expect.equal service.Waits [ 0.5; 1.0; 30.0 ] "waits"
          }
          test "gives up in the end, without showing the query" {
              use service = new Service(fun _ _ -> text 500 "")
              let fault = Expect.throwsC (fun () -> service.Read(url service) |> ignore) id
              Expect.stringContains fault.Message "gdp.csv could not be downloaded (try 4)" "the message"
          }
          for name, answer, fragment in [ "other bytes", text 200 csv, hash; "no file", text 404 "", "404" ] do
              test $"is refused for {name}, and nothing is cached" {
                  use service = new Service(fun _ _ -> answer)
                  expectRefusal [ fragment ] (fun () -> service.Read(url service))
                  Expect.equal (service.Requests.Length, service.Cached) (1, [||]) "requests and files"
              }
          test "is taken from the data folder first, and checked there too" {
              use service = new Service(fun _ _ -> text 404 "")
              service.Scratch.Write("gdp.csv", whole) |> ignore
              Expect.equal (shown (service.Read(url service, dataDir = service.Scratch.Root))) expected "values"
              service.Scratch.Write("gdp.csv", csv) |> ignore
              expectRefusal [ "sha256" ] (fun () -> service.Read(url service, dataDir = service.Scratch.Root))
              Expect.isEmpty service.Requests "requests"
          } ]

/// The API over 2,500 daily vintages: one quarter is revised in each, and the other never. Pages have 1,000 items.
let private api (_: int) (uri: Uri) =
    let query = Web.HttpUtility.ParseQueryString uri.Query
    let vintages = [ day "2001-01-01" .. day "2001-01-01" + 2499 ]
    let newest, never = List.last vintages, day "9999-12-31"
    let bound (name: string) = if isNull query[name] then newest else day query[name]
    let first, last = bound "realtime_start", bound "realtime_end"

    let page (name: string) (items: string list) =
        let part = items |> List.skip (int query["offset"]) |> List.truncate 1000 |> String.concat ","
        text 200 $"{{\"count\":{items.Length},\"{name}\":[{part}]}}"

    let refusal (message: string) =
        text 400 $"{{\"error_code\":400,\"error_message\":\"{message}\"}}"

    if query["api_key"] <> key then
        refusal ("The key " + query["api_key"] + " is not registered.")
    elif uri.AbsolutePath = "/fred/series/vintagedates" then
        page "vintage_dates" [ for vintage in vintages -> $"\"{Day.iso vintage}\"" ]
    elif (vintages |> List.filter (fun vintage -> vintage >= first && vintage <= last)).Length > 2000 then
        refusal "Too many vintage dates."
    else
        [ "2000-01-01", "7", vintages.Head, never
          "2000-07-01", ".", vintages.Head, never
          for index, vintage in List.indexed vintages do
              "2000-04-01", string index, vintage, (if vintage = newest then never else vintage) ]
        |> List.filter (fun (_, _, from, until) -> from <= last && until >= first)
        |> List.map (fun (date, value, from, until) ->
            $"{{\"realtime_start\":\"{Day.iso (max from first)}\",\"realtime_end\":\"{Day.iso (min until last)}\",\"date\":\"{date}\",\"value\":\"{value}\"}}")
        |> page "observations"

[<Tests>]
let fred =
    testList
        "a source by FRED id"
        [ for name, body in
              [ "CSV", Encoding.UTF8.GetBytes csv; "a zip", zip [ "README.txt", "About"; "quarterly.csv", csv ] ] do
              test $"needs no key, and may come as {name}" {
                  use service = new Service(fun _ _ -> reply 200 "" body)
                  Expect.equal (shown (service.Read gdp)) values "fetched"
                  Expect.equal (shown (service.Read gdp)) values "cached"
                  Expect.equal service.Requests [ "/graph/fredgraph.csv?id=GDP" ] "requests"
              }
          for name, body in [ "web page", "<!DOCTYPE html><p>No such series"; "no rows", "Try later" ] do
              test $"is refused for a reply with {name}, and nothing is cached" {
                  use service = new Service(fun _ _ -> text 200 body)
                  expectRefusal [ "GDP"; name ] (fun () -> service.Read gdp)
                  Expect.isEmpty service.Cached "files"
              }
          test "is renewed when old, but runs from the cache when FRED is down" {
              use service = new Service(fun number _ -> [ text 200 csv; text 503 ""; text 200 whole ][number - 1])
              service.Read gdp |> ignore
              File.SetLastWriteTimeUtc(Array.exactlyOne service.Cached, DateTime(2020, 1, 2))
              expectNote "cached on 2020-01-02" (service.Read gdp)
              Expect.equal (shown (service.Read gdp)) expected "renewed"
          }
          test "waits out a rate limit when it is renewed" {
              use service = new Service(fun number _ -> [ text 200 csv; text 429 ""; text 200 whole ][number - 1])
              service.Read gdp |> ignore
              File.SetLastWriteTimeUtc(Array.exactlyOne service.Cached, DateTime(2020, 1, 2))
              Expect.equal (shown (service.Read gdp)) expected "renewed"
              Expect.equal service.Waits.Length 1 "waits"
          }
          test "is given up when the server is silent, which is then not asked again" {
              // Connections are queued, and never answered.
              use listener = new TcpListener(IPAddress.Loopback, 0)
              listener.Start()
              let waits = ResizeArray<TimeSpan>()

              let remote =
                  { Downloads.fromEnvironment () with
                      Offline = false
                      Wait = waits.Add
                      Patience = TimeSpan.FromMilliseconds 50.0 }

              for _ in 1..2 do
                  Expect.throwsC
                      (fun () -> Downloads.get remote (Uri $"http://{listener.LocalEndpoint}/gdp.csv") |> ignore)
                      (fun fault -> Expect.stringContains fault.Message "did not answer" "cause")

              Expect.equal waits.Count 1 "one second try in all"
          }
          test "is verified from the run's own copy after FRED has revised it" {
              let figures (shift: int) =
                  lines (
                      "DATE,GDP / "
                      + String.Join(" / ", [ for year in 1990..2019 -> $"{year}-01-01,{(year * year + shift) % 17}" ])
                  )

              use service = new Service(fun number _ -> text 200 (figures number))
              use scratch = new Scratch()

              scratch.Write(
                  "study.toml",
                  "source.fred = 'GDP'\ntarget = { series = 'GDP', lags = 1 }\nbacktest.window = 20"
              )
              |> ignore

              let run (cache: string) =
                  [ "STARTIME_FRED_URL", service.Address
                    "STARTIME_CACHE", scratch.Path cache
                    "STARTIME_OFFLINE", ""
                    "FRED_API_KEY", "" ]
                  |> execute startimePath scratch.Root

              run "then" [ "run"; "study.toml"; "--out=out" ] |> succeeded |> ignore
              Expect.stringContains (run "later" [ "verify"; "out" ] |> succeeded) "out reproduces" "the verdict"
              Expect.equal service.Requests.Length 1 "requests"
          }
          for name, answer in
              [ "echoes the request", fun (uri: Uri) -> Encoding.ASCII.GetBytes $"GET {uri.Query}\r\n\r\n"
                "is damaged", fun _ -> reply 200 "Content-Encoding: br\r\n" (Array.create 40 255uy) ] do
              test $"fails with its id, and without the key, when the reply {name}" {
                  use service = new Service(fun _ uri -> answer uri)
                  let fault = Expect.throwsC (fun () -> service.Read(gdp, key) |> ignore) id

                  Expect.equal
                      (fault.Message.Contains "series GDP", fault.Message.Contains key)
                      (true, false)
                      fault.Message
              }
          test "asks for no vintage without a key, which would be ignored" {
              use service = new Service(fun _ _ -> text 200 csv)

              expectRefusal [ "FRED_API_KEY" ] (fun () ->
                  service.Read { gdp with Vintage = Some(DateOnly(2020, 1, 1)) })

              Expect.isEmpty service.Requests "requests"
          }
          test "gives the latest values or one vintage with a key, outlasting the rate limit" {
              use service = new Service(fun number uri -> if number <= 7 then text 429 "" else api number uri)
              let latest = service.Read(gdp, key).Series.Head
              Expect.equal (latest.Values, latest.Releases) ([| 7.0; 2499.0 |], [||]) "latest"
              Expect.isGreaterThan (List.sum service.Waits) 60.0 "seconds waited"

              Expect.equal
                  (service.Read({ gdp with Vintage = Some(DateOnly(2001, 1, 3)) }, key).Series.Head.Values)
                  [| 7.0; 2.0 |]
                  "vintage"
          }
          test "joins pages, and the pieces that the cap on vintages makes" {
              use service = new Service(api)
              let data = service.Read({ gdp with AllVintages = true }, key)

              let unrevised, revised =
                  data.Series.Head.Releases |> Array.partition (fun one -> one.Day = day "2000-01-01")

              Expect.equal
                  [ for one in unrevised -> one.From, one.Until ]
                  [ day "2001-01-01", Int32.MaxValue ]
                  "one span"

              Expect.equal
                  [ for one in revised -> float (one.From - day "2001-01-01"), one.Value ]
                  [ for n in 0.0 .. 2499.0 -> n, n ]
                  "revisions"

              let stored = String.Concat [ for path in service.Cached -> path + File.ReadAllText path ]
              Expect.isFalse ((stored + $"%A{data.Inputs}%A{data.Notes}").Contains key) "the key is stored"
              Expect.equal (service.Read({ gdp with AllVintages = true }).Series) data.Series "cached, without the key"
          }
          test "takes its settings from the environment, and never shows the key" {
              use service = new Service(api)

              let inspect apiKey =
                  execute
                      startimePath
                      service.Scratch.Root
                      [ "STARTIME_FRED_URL", service.Address
                        "STARTIME_CACHE", service.Scratch.Root
                        "STARTIME_OFFLINE", ""
                        "FRED_API_KEY", apiKey ]
                      [ "inspect"; "fred:GDP"; "--values" ]

              let refused = inspect "wrongkey"

              Expect.equal
                  (refused.Status, refused.Errors.Trim())
                  (2, "error: FRED refused the series GDP: The key *** is not registered.")
                  "refusal"

              Expect.equal
                  (succeeded (inspect key))
                  "series,date,value\nGDP,2000-01-01,7\nGDP,2000-04-01,2499\n"
                  "values"
          } ]
