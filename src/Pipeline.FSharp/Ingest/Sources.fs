namespace StarTime

open System
open System.IO
open System.Security.Cryptography
open StarTime.Ingest

type internal ReadContext = { Folder: string; DataDir: string option }

module internal Sources =
    let localFile (context: ReadContext) (source: Source) : string option =
        let inDataDir (name: string) =
            context.DataDir |> Option.map (fun folder -> Path.Combine(folder, name)) |> Option.filter Path.Exists

        match source.Location with
        | Location.Path path ->
            inDataDir (Path.GetFileName path)
            |> Option.orElse (Some(Path.Combine(context.Folder, path)) |> Option.filter Path.Exists)
            |> Option.orElseWith (fun () -> Problem.refuse $"there is no file {Path.Combine(context.Folder, path)}")
        | Location.Url(address, _) -> inDataDir (Path.GetFileName address)
        | Location.Fred id -> inDataDir (id + ".csv")
        | Location.Frame _ -> None

    let read (context: ReadContext) (sources: Source list) : Dataset =
        let notes = ResizeArray<string>()
        let inputs = ResizeArray<string * string>()

        let series =
            [ for source in sources do
                  for path in Option.toList (localFile context source) do
                      let bytes = File.ReadAllBytes path
                      inputs.Add(path, Convert.ToHexStringLower(SHA256.HashData bytes))
                      let reading = { Source = source; Stem = Path.GetFileNameWithoutExtension path; Note = notes.Add }

                      match Layout.find reading (Delimited.read source path bytes) with
                      | Some layout -> for one in Shapes.read reading layout -> source.Vintage, one
                      | None -> Problem.inFile path "there are no numbers in this file" ]
            |> List.groupBy (fun (_, one) -> one.Name)
            |> List.map (fun (name, found) ->
                match found with
                | [ None, only ] -> only
                | _ when List.forall (fst >> Option.isSome) found ->
                    Vintages.ofSnapshots [ for day, one in found -> Day.ofDate day.Value, one ]
                | _ -> Problem.refuse $"two sources have a series {name}; set name on one of them")

        { Series = series; Inputs = List.ofSeq inputs; Notes = List.ofSeq notes }
