/// The shells of Windows pass `data\*.csv` on as it is, where others give the files that it stands for.
module internal StarTime.Cli.Wildcards

open System
open System.IO

/// A pattern for files has a folder or an extension, unlike one for series, and is no setting.
let private isForFiles (argument: string) : bool =
    Path.GetFileName(argument).IndexOfAny [| '*'; '?' |] >= 0
    && (Path.HasExtension argument || Path.GetFileName argument <> argument)
    && not (argument.Contains '=')

/// Hidden files, and those by which Excel marks an open workbook.
let private isUnseen (name: string) : bool =
    name.StartsWith '.' || name.StartsWith("~$", StringComparison.Ordinal)

let private matching (pattern: string) : string list =
    let name = Path.GetFileName pattern
    let folder = pattern.Substring(0, pattern.Length - name.Length)
    let searched = DirectoryInfo(if folder = "" then "." else folder)

    [ if searched.Exists then
          for file in searched.GetFiles(name, EnumerationOptions()) do
              if not (isUnseen file.Name) then
                  folder + file.Name ]
    |> List.sort

/// A pattern that matches nothing stays, so that the command can name it.
let expand (arguments: string list) : string list =
    arguments
    |> List.collect (fun argument ->
        match (if isForFiles argument then matching argument else []) with
        | [] -> [ argument ]
        | files -> files)
