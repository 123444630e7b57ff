/// Paths as a folder keeps them, so that they hold when it is moved with its data, to any system.
module internal StarTime.Runs.StoredPath

open System
open System.IO
open System.Text.RegularExpressions

/// From the folder, with forward slashes. Only a path on another drive of Windows has to stay whole.
let from (folder: string) (path: string) : string =
    Path.GetRelativePath(folder, Path.TrimEndingDirectorySeparator path).Replace(Path.DirectorySeparatorChar, '/')

let resolve (folder: string) (stored: string) : string = Path.GetFullPath(Path.Combine(folder, stored))

/// The names along a path of any system, less those that only say where it starts.
let names (stored: string) : string list =
    stored.Split([| '/'; '\\' |], StringSplitOptions.RemoveEmptyEntries)
    |> Seq.filter (fun name -> name <> "." && name <> ".." && not (name.EndsWith ':'))
    |> List.ofSeq

let fileName (stored: string) : string = defaultArg (List.tryLast (names stored)) ""

/// Remarks on these files, with each file and its folder called by its name alone.
let byName (files: string list) (remarks: string list) : string list =
    let folders =
        [ for file in files |> List.filter Path.IsPathRooted ->
              file[.. file.Length - Path.GetFileName(file).Length - 1].TrimEnd('/', '\\') ]
        |> List.distinct
        |> List.filter ((<>) "")
        |> List.sortByDescending _.Length

    let shorten (found: Match) =
        if found.Groups["file"].Success then
            ""
        else
            Path.GetFileName(Path.GetFullPath found.Groups["folder"].Value)

    if folders.IsEmpty || remarks.IsEmpty then
        remarks
    else
        let any = String.Join('|', List.map Regex.Escape folders)
        let place = Regex $@"(?<![\w/.])(?<folder>{any})(?:(?<file>[/\\]+(?=[^\s:/\\]))|[/\\]*(?!\w))"
        [ for remark in remarks -> place.Replace(remark, shorten) ]
