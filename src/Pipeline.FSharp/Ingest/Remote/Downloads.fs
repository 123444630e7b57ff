/// Fetches over HTTP, with retries, into a cache whose files are always whole.
module internal StarTime.Ingest.Downloads

open System
open System.IO
open System.Net
open System.Net.Http
open System.Security.Cryptography
open StarTime

/// The settings of downloads.
[<NoEquality; NoComparison>]
type Remote =
    {
        Cache: string
        /// In place of both of FRED's hosts.
        FredAddress: string option
        /// A function, so that printing the settings cannot show the key.
        FredKey: unit -> string option
        Offline: bool
        /// Waits before another try. None gives up after the first.
        Wait: (TimeSpan -> unit) option
    }

let fromEnvironment () : Remote =
    let setting (name: string) =
        Environment.GetEnvironmentVariable name
        |> Option.ofObj
        |> Option.map _.Trim()
        |> Option.filter ((<>) "")

    let userCache () =
        let special (folder: Environment.SpecialFolder) =
            Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify)

        if OperatingSystem.IsWindows() then
            special Environment.SpecialFolder.LocalApplicationData
        else
            defaultArg
                (setting "XDG_CACHE_HOME")
                (Path.Combine(special Environment.SpecialFolder.UserProfile, ".cache"))

    { Cache = setting "STARTIME_CACHE" |> Option.defaultWith (fun () -> Path.Combine(userCache (), "startime"))
      FredAddress = setting "STARTIME_FRED_URL"
      FredKey = fun () -> setting "FRED_API_KEY"
      Offline = setting "STARTIME_OFFLINE" |> Option.exists (fun value -> value <> "0" && value <> "false")
      Wait = Some Threading.Thread.Sleep }

let sha256 (bytes: byte[]) : string = Convert.ToHexStringLower(SHA256.HashData bytes)

/// A place in the cache, whose layout has a version.
let cached (remote: Remote) (kind: string) (key: string) (name: string) : string =
    Path.Combine(remote.Cache, "v1", kind, key, name)

/// Readers see the old file or the new one, never a part.
let store (path: string) (bytes: byte[]) : unit =
    let partial = path + "." + Guid.NewGuid().ToString "N" + ".part"

    try
        Directory.CreateDirectory(Path.GetDirectoryName path) |> ignore

        try
            File.WriteAllBytes(partial, bytes)
            File.Move(partial, path, true)
        finally
            File.Delete partial
    with
    | :? IOException
    | :? UnauthorizedAccessException as fault ->
        raise (
            IOException
                $"the download cannot be cached; set STARTIME_CACHE to a folder you can write to: {fault.Message}"
        )

let address (text: string) : Uri =
    match Uri.TryCreate(text, UriKind.Absolute) with
    | true, uri when uri.Scheme = Uri.UriSchemeHttp || uri.Scheme = Uri.UriSchemeHttps -> uri
    | _ ->
        Problem.refuse ("an address must start with http:// or https://, unlike " + Wording.quote (text.Split('?').[0]))

/// An address as messages give it: without the query or a password, where keys travel.
let shown (uri: Uri) : string =
    uri.GetComponents(UriComponents.SchemeAndServer ||| UriComponents.Path, UriFormat.UriEscaped)

[<NoEquality; NoComparison>]
type private Attempt =
    | Answered of status: int * body: byte[]
    | Failed of cause: string * tries: int * asked: TimeSpan option

let private attempt (client: HttpClient) (uri: Uri) : Attempt =
    try
        use reply = client.GetAsync(uri).GetAwaiter().GetResult()
        let status = int reply.StatusCode
        let asked = Option.ofObj reply.Headers.RetryAfter |> Option.bind (fun after -> Option.ofNullable after.Delta)

        match status with
        // Eight tries outlast a limit that is counted by the minute.
        | 429 -> Failed("the server answered 429, too many requests", 8, asked)
        | _ when status >= 500 || status = 408 -> Failed($"the server answered {status}", 4, asked)
        | _ -> Answered(status, reply.Content.ReadAsByteArrayAsync().GetAwaiter().GetResult())
    with
    | :? HttpRequestException as fault when fault.HttpRequestError = HttpRequestError.ConfigurationLimitExceeded ->
        Problem.refuse $"{shown uri} is past the limit of {Limits.fileBytes >>> 20} MiB"
    // The text of such a fault quotes the reply, which may echo a key.
    | :? HttpRequestException as fault when fault.HttpRequestError = HttpRequestError.InvalidResponse ->
        Failed("the reply was not HTTP", 4, None)
    | :? HttpRequestException as fault -> Failed(fault.GetBaseException().Message, 4, None)
    | :? IOException
    | :? InvalidOperationException
    | :? InvalidDataException -> Failed("the reply was damaged or cut short", 4, None)
    | :? OperationCanceledException -> Failed("the server did not answer in time", 2, None)

/// The status and body of the first reply that is not a passing fault. Raises IOException if there is none.
let get (remote: Remote) (uri: Uri) : int * byte[] =
    if remote.Offline then
        raise (IOException $"{shown uri} is not in the cache, and STARTIME_OFFLINE forbids a download")

    let handler =
        new SocketsHttpHandler(AutomaticDecompression = DecompressionMethods.All, UseProxy = not uri.IsLoopback)

    handler.ConnectTimeout <- TimeSpan.FromSeconds 15.0

    use client =
        new HttpClient(handler, Timeout = TimeSpan.FromMinutes 10.0, MaxResponseContentBufferSize = Limits.fileBytes)

    client.DefaultRequestHeaders.UserAgent.ParseAdd "StarTime"

    let rec from (tried: int) =
        match attempt client uri with
        | Answered(status, body) -> status, body
        | Failed(cause, tries, _) when tried >= tries || remote.Wait.IsNone ->
            raise (
                IOException(
                    $"{shown uri} could not be downloaded (try {tried}): {cause.TrimEnd '.'}. "
                    + "With a copy of the file, use --data-dir"
                )
            )
        | Failed(_, _, asked) ->
            let backOff = TimeSpan.FromSeconds(0.25 * 2.0 ** float tried)
            remote.Wait.Value(min (max backOff (defaultArg asked backOff)) (TimeSpan.FromMinutes 2.0))
            from (tried + 1)

    from 1

/// The name that a download is kept under, and looked for under `--data-dir`.
let fileName (uri: Uri) : string =
    match Path.GetFileName(Uri.UnescapeDataString(uri.AbsolutePath).Replace('\\', '/')) with
    | ""
    | "."
    | ".." -> "download"
    | name ->
        name
        |> String.map (fun letter -> if Char.IsControl letter || "<>:\"|?*".Contains letter then '_' else letter)

/// The cached file with this hash, downloaded if it is absent or has been damaged.
let checkedFile (remote: Remote) (uri: Uri) (hash: string) : string =
    if hash.Length <> 64 || not (String.forall Char.IsAsciiHexDigit hash) then
        Problem.refuse "sha256 must be 64 hexadecimal digits"

    let path = cached remote "sha256" hash (fileName uri)

    if not (File.Exists path && sha256 (Unpacking.load path) = hash) then
        match get remote uri with
        | 200, body when sha256 body = hash -> store path body
        | 200, body ->
            let hint =
                if Containers.isWebPage (Containers.opening path body) then
                    "it is a web page, not data"
                else
                    "if the file was meant to change, update sha256"

            Problem.refuse $"{shown uri} has the sha256 {sha256 body}, not {hash}; {hint}"
        | status, _ -> Problem.refuse $"{shown uri} could not be downloaded: the server answered {status}"

    path
