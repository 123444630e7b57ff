/// Files that stand for a caller's own objects. Messages are to name those objects, which the caller knows.
module internal StarTime.Cli.ClientPlaces

open System
open System.IO
open System.Text.RegularExpressions
open StarTime

type Places(scratch: string) =
    let tables = ResizeArray<string * string>()
    let study = Path.Combine(scratch, "study.toml")
    let mutable studyLines: string[] = [||]

    /// A line of the study as its table and key, such as `predictor.2.lags`.
    let keyAt (line: int) : string =
        let headers = studyLines[.. line - 1] |> Array.filter _.StartsWith('[')

        let table =
            [ for header in Option.toList (Array.tryLast headers) do
                  header.Trim('[', ']')

                  if header.StartsWith "[[" then
                      string (headers |> Array.filter ((=) header)).Length ]

        let key = studyLines[line - 1].Split(" = ")
        String.Join('.', table @ (if key.Length > 1 then [ key[0] ] else []))

    member _.Scratch: string = scratch

    /// Writes a study that was given as a dict or list, and gives its path.
    member _.Study(entries: (string * Toml.Node) list) : string =
        let text = Toml.print entries
        studyLines <- text.Split '\n'
        File.WriteAllText(study, text)
        study

    /// Puts a table's file under `home`, in a folder named by its content, so that it never replaces other data.
    member _.Table(home: string option, label: string, file: string) : string =
        let name = Runs.RunFolder.nameFor (label.Replace('"', '_')) + Path.GetExtension file
        let folder = Path.Combine(defaultArg home scratch, "startime-data", (SharedFile.sha256 file)[..11])
        let path = Path.GetFullPath(Path.Combine(folder, name))
        Directory.CreateDirectory folder |> ignore
        Runs.Disk.write false path [ File.ReadAllBytes file ]
        tables.Add(path, label)
        path

    member _.Reworded(message: string) : string =
        let ofStudy =
            Regex
                .Replace(
                    message,
                    Regex.Escape study + @", line (\d+)",
                    fun found -> "the study's " + keyAt (int found.Groups[1].Value)
                )
                .Replace(study, "the study")

        // A study spells a path with forward slashes, on Windows too.
        let labelled (words: string) (path: string, label: string) =
            words.Replace(path, label).Replace(path.Replace('\\', '/'), label)

        // A table's first line is its heading.
        let asRow (found: Match) =
            Regex.Replace(found.Value.Replace("line", "row"), @"\d+", fun line -> string (int line.Value - 1))

        match Seq.fold labelled ofStudy tables with
        | same when same = ofStudy -> same
        | changed -> Regex.Replace(changed, @"\bline \d{1,9}\b|\blines \d{1,9}((, | and | to )\d{1,9}\b)*", asRow)
