/// Files that are still being written. Each has a name of its own, so writers need no lock, which some cluster file
/// systems only pretend to give.
module internal StarTime.Unfinished

open System.IO
open System.Text.RegularExpressions

let private pattern: Lazy<Regex> =
    lazy (Regex @"\.(csv|json|toml|fsx|unit|txt|sh|html|svg|md|tex)\.[a-z0-5]{8}\.[a-z0-5]{3}\.writing$")

/// Where to write what is to become a file.
let pathFor (path: string) : string = path + "." + Path.GetRandomFileName() + ".writing"

/// Whether `pathFor` made this name. A user's file that merely ends the same way is not ours.
let is (name: string) : bool =
    name.EndsWith(".writing", System.StringComparison.Ordinal) && pattern.Value.IsMatch name

let private isSame (temporary: string) (path: string) : bool =
    try
        SharedFile.sha256 temporary = SharedFile.sha256 path
    with
    | :? IOException
    | :? System.UnauthorizedAccessException -> false

/// Gives a whole file its name. All writers of one file write the same bytes, so if another has finished and cleared
/// this copy away, nothing is lost. Windows replaces no file that is open: one that needs no change stays, and a virus
/// scanner is given two seconds to let go.
let finish (temporary: string) (path: string) : unit =
    let rec attempt (left: int) =
        try
            File.Move(temporary, path, true)
        with
        | :? FileNotFoundException when File.Exists path -> ()
        | :? IOException
        | :? System.UnauthorizedAccessException when System.OperatingSystem.IsWindows() && File.Exists temporary ->
            if isSame temporary path then
                File.Delete temporary
            elif left = 0 then
                raise (SharedFile.cannotReplace path)
            else
                System.Threading.Thread.Sleep 100
                attempt (left - 1)

    attempt 20

let removeFrom (folder: string) : unit =
    if Directory.Exists folder then
        Directory.GetFiles(folder, "*.writing") |> Array.filter is |> Array.iter File.Delete
