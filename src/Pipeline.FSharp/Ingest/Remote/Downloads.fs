/// Fetches over HTTP, with retries, into a cache whose files are always whole.
module internal StarTime.Ingest.Downloads

open System
open System.IO
open System.Net
open System.Net.Http
open System.Security.Cryptography
open System.Threading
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
        /// Waits before another try.
        Wait: TimeSpan -> unit
        /// An older copy can stand in, so only a rate limit is worth another try.
        HasCopy: bool
        /// How long a server may send nothing.
        Patience: TimeSpan
        /// The hosts that were given up as silent, so that a study with many series waits for each only once.
        SilentHosts: Collections.Generic.HashSet<string>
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
      Wait = Thread.Sleep
      HasCopy = false
      Patience = TimeSpan.FromSeconds 25.0
      SilentHosts = Collections.Generic.HashSet() }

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
            Unfinished.finish partial path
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
    | Limited of asked: TimeSpan option
    | Failed of cause: string * asked: TimeSpan option
    | Silent

/// A slow download goes on for as long as something arrives.
let private bodyOf (remote: Remote) (uri: Uri) (silence: CancellationTokenSource) (content: HttpContent) : byte[] =
    use stream = content.ReadAsStream()
    use body = new MemoryStream()
    let buffer = Array.zeroCreate 81920

    let rec copy () =
        if max body.Length (content.Headers.ContentLength.GetValueOrDefault()) > Limits.fileBytes then
            Problem.refuse $"{shown uri} is past the limit of {Limits.fileBytes >>> 20} MiB"

        silence.CancelAfter remote.Patience

        match stream.ReadAsync(buffer, 0, buffer.Length, silence.Token).GetAwaiter().GetResult() with
        | 0 -> body.ToArray()
        | count ->
            body.Write(buffer, 0, count)
            copy ()

    copy ()

let private attempt (remote: Remote) (client: HttpClient) (uri: Uri) : Attempt =
    use silence = new CancellationTokenSource(remote.Patience)

    try
        use reply =
            client.GetAsync(uri, HttpCompletionOption.ResponseHeadersRead, silence.Token).GetAwaiter().GetResult()

        let status = int reply.StatusCode
        let asked = Option.ofObj reply.Headers.RetryAfter |> Option.bind (fun after -> Option.ofNullable after.Delta)

        match status with
        | 429 -> Limited asked
        | _ when status >= 500 || status = 408 -> Failed($"the server answered {status}", asked)
        | _ -> Answered(status, bodyOf remote uri silence reply.Content)
    with
    // The text of such a fault quotes the reply, which may echo a key.
    | :? HttpRequestException as fault when fault.HttpRequestError = HttpRequestError.InvalidResponse ->
        Failed("the reply was not HTTP", None)
    | :? HttpRequestException as fault -> Failed(fault.GetBaseException().Message, None)
    | :? IOException
    | :? InvalidOperationException
    | :? InvalidDataException -> Failed("the reply was damaged or cut short", None)
    | :? OperationCanceledException -> Silent

/// The status and body of the first reply that is not a passing fault. Raises IOException if there is none.
let get (remote: Remote) (uri: Uri) : int * byte[] =
    if remote.Offline then
        raise (IOException $"{shown uri} is not in the cache, and STARTIME_OFFLINE forbids a download")

    let handler =
        new SocketsHttpHandler(AutomaticDecompression = DecompressionMethods.All, UseProxy = not uri.IsLoopback)

    use client = new HttpClient(handler, Timeout = Timeout.InfiniteTimeSpan)
    client.DefaultRequestHeaders.UserAgent.ParseAdd "StarTime"
    let silence = $"the server did not answer for {remote.Patience.TotalSeconds} seconds"

    let giveUp (tried: int) (cause: string) =
        ($"{shown uri} could not be downloaded (try {tried}): {cause.TrimEnd '.'}. "
         + "With a copy of the file, use --data-dir")
        |> IOException
        |> raise

    let rec from (tried: int) =
        let again (asked: TimeSpan option) =
            let backOff = TimeSpan.FromSeconds(0.25 * 2.0 ** float tried)
            remote.Wait(min (max backOff (defaultArg asked backOff)) (TimeSpan.FromMinutes 2.0))
            from (tried + 1)

        match attempt remote client uri with
        | Answered(status, body) -> status, body
        // Eight tries outlast a limit that is counted by the minute.
        | Limited asked when tried < 8 -> again asked
        | Limited _ -> giveUp tried "the server answered 429, too many requests"
        | Failed(_, asked) when tried < 4 && not remote.HasCopy -> again asked
        | Failed(cause, _) -> giveUp tried cause
        | Silent when tried < 2 && not remote.HasCopy -> again None
        | Silent ->
            remote.SilentHosts.Add uri.Authority |> ignore
            giveUp tried silence

    if remote.SilentHosts.Contains uri.Authority then giveUp 1 silence else from 1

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
