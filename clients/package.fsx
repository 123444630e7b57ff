// Packs each program in artifacts/standalone as a Python wheel and an R package. It needs neither Python nor R.
// `dotnet fsi build.fsx clients` starts it with this machine's runtime, and then those to pack.
#r "System.Formats.Tar"

open System
open System.Formats.Tar
open System.IO
open System.IO.Compression
open System.Text
open System.Text.RegularExpressions

let inRepository (path: string) : string =
    Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "..", path))

let textOf (path: string) : string = File.ReadAllText(inRepository path)

let version: string = Regex.Match(textOf "Directory.Build.props", "<Version>(.+)</Version>").Groups[1].Value

/// The oldest system on which each runtime of .NET 10 runs, as pip names it.
let wheelPlatforms: Map<string, string> =
    Map
        [ "linux-x64", "manylinux_2_27_x86_64"
          "linux-arm64", "manylinux_2_27_aarch64"
          "win-x64", "win_amd64"
          "win-arm64", "win_arm64"
          "osx-x64", "macosx_14_0_x86_64"
          "osx-arm64", "macosx_14_0_arm64" ]

/// A path inside a package, and the content.
type Entry = string * byte[]

let written (path: string) (text: string) : Entry = path, Encoding.UTF8.GetBytes text

let filesUnder (folder: string) (prefix: string) (isWanted: string -> bool) : Entry list =
    [ for file in Directory.GetFiles(inRepository folder, "*", SearchOption.AllDirectories) |> Array.sort do
          let path = Path.GetRelativePath(inRepository folder, file).Replace('\\', '/')

          if isWanted path then
              prefix + path, File.ReadAllBytes file ]

let program (runtime: string) (prefix: string) : Entry list =
    filesUnder $"artifacts/standalone/{runtime}" prefix (fun _ -> true)

/// By name, since a build on Windows keeps no such mark.
let modeOf (path: string) : int =
    if List.contains (Path.GetFileName path) [ "startime"; "createdump" ] then
        0o755
    else
        0o644

let writeWheel (folder: string) (runtime: string) : unit =
    let tag, info = "py3-none-" + wheelPlatforms[runtime], $"startime-{version}.dist-info/"

    let entries =
        filesUnder "clients/python/src" "" (fun path -> path.EndsWith ".py" || path.EndsWith "/py.typed")
        @ program runtime "startime_program/files/"
        @ [ written (info + "METADATA") ((textOf "clients/python/METADATA").Replace("{version}", version))
            written (info + "WHEEL") $"Wheel-Version: 1.0\nGenerator: StarTime\nRoot-Is-Purelib: false\nTag: {tag}\n"
            written (info + "entry_points.txt") "[console_scripts]\nstartime = startime_program:main\n"
            written (info + "LICENSE") (textOf "LICENSE") ]

    let record =
        [ for path, content in entries do
              let hash =
                  Buffers.Text.Base64Url.EncodeToString(ReadOnlySpan(Security.Cryptography.SHA256.HashData content))

              $"{path},sha256={hash},{content.Length}\n"
          $"{info}RECORD,,\n" ]

    use wheel = ZipFile.Open(Path.Combine(folder, $"startime-{version}-{tag}.whl"), ZipArchiveMode.Create)

    for path, content in entries @ [ written (info + "RECORD") (String.Concat record) ] do
        let regularFile = 0o100000
        use stream = wheel.CreateEntry(path, ExternalAttributes = ((regularFile ||| modeOf path) <<< 16)).Open()
        stream.Write(ReadOnlySpan content)

/// Without the scripts that build from the sources, so that it installs on Windows with no further tools.
let writeRPackage (folder: string) (runtime: string) : unit =
    let description, inside = textOf "clients/r/DESCRIPTION", program runtime "inst/program/"

    if not (description.Contains $"\nVersion: {version}\n") then
        failwith $"clients/r/DESCRIPTION must have Version: {version}, as Directory.Build.props has"

    let packaged = DateTime.UtcNow.ToString("yyyy-MM-dd HH:mm:ss", Globalization.CultureInfo.InvariantCulture)

    let isSource (path: string) =
        Regex.IsMatch(path, @"^(NAMESPACE|LICENSE|(R|man|tests)/.*\.Rd?)$")

    let entries =
        [ written "DESCRIPTION" $"{description}Packaged: {packaged} UTC; StarTime\n"
          written "BinaryFiles" (String.Concat [ for path, _ in inside -> path + "\n" ]) ]
        @ filesUnder "clients/r" "" isSource
        @ inside

    Directory.CreateDirectory folder |> ignore
    use file = File.Create(Path.Combine(folder, $"startimer_{version}.tar.gz"))
    use archive = new TarWriter(new GZipStream(file, CompressionLevel.Optimal), TarEntryFormat.Ustar)

    for path, content in entries do
        UstarTarEntry(
            TarEntryType.RegularFile,
            "startimer/" + path,
            DataStream = new MemoryStream(content),
            Mode = enum<UnixFileMode>(modeOf path)
        )
        |> archive.WriteEntry

// What an earlier build left for other runtimes may be out of date, so only those that were asked for are packed.
let thisRuntime: string = fsi.CommandLineArgs[1]
let runtimes: string list = List.ofArray fsi.CommandLineArgs[2..]

for runtime in runtimes |> List.filter (wheelPlatforms.ContainsKey >> not) do
    failwith $"""there is no package for {runtime}; the runtimes are {String.Join(", ", wheelPlatforms.Keys)}"""

let out: string = inRepository "artifacts/clients"

if Directory.Exists out then
    Directory.Delete(out, true)

Directory.CreateDirectory out |> ignore

// R wants one file name for every system, so the packages for the others are in folders of their own.
for runtime in runtimes do
    writeWheel out runtime
    writeRPackage (if runtime = thisRuntime || runtimes.Length = 1 then out else Path.Combine(out, runtime)) runtime

for file in Directory.GetFiles(out, "*", SearchOption.AllDirectories) |> Array.sort do
    printfn $"{file}"
