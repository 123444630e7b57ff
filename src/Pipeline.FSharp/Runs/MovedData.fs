/// Finds the data of a run whose folder no longer lies where it did beside them.
module internal StarTime.Runs.MovedData

open System
open System.IO
open StarTime

let private andAbove (folder: string) : string list =
    Path.GetFullPath folder
    |> List.unfold (fun at -> if isNull at then None else Some(at, Path.GetDirectoryName at))

/// Each ending of the path, longest first, from the run's folder, the current one, and those above them.
let private candidates (folder: string) (stored: string) : string seq =
    let names = StoredPath.names stored

    seq {
        for start in List.distinct (andAbove folder @ andAbove Environment.CurrentDirectory) do
            for first in 0 .. names.Length do
                Path.Join(Array.ofList (start :: names[first..]))
    }

/// The study with each source that is not in its place replaced by one nearby that has the recorded hash.
let found (context: RunContext) (folder: string) (manifest: Manifest) (study: Study) : Study =
    let hashes = manifest.Inputs |> List.map (fun (path, hash) -> StoredPath.fileName path, hash)

    let inputsIn (place: string) =
        hashes |> Seq.map (fun (name, hash) -> Path.Combine(place, name), hash)

    let isRecorded (path: string, hash: string) =
        File.Exists path && Problem.catch (fun () -> SharedFile.sha256 path) = Ok hash

    let find (source: Source) =
        match source.Location with
        | Location.Path stored ->
            let name, usual = StoredPath.fileName stored, Path.Combine(study.WrittenAt.Folder, stored)
            let isFile = List.exists (fst >> (=) name) hashes

            let isThere (place: string) =
                if isFile then File.Exists place else Seq.exists (fst >> File.Exists) (inputsIn place)

            let isSame (place: string) =
                if isFile then
                    hashes |> List.exists (fun (input, hash) -> input = name && isRecorded (place, hash))
                else
                    Seq.exists isRecorded (inputsIn place)

            let isGiven =
                context.DataDir |> Option.exists (fun given -> name <> "" && isThere (Path.Combine(given, name)))

            let isNamed (place: string) = not isFile || Path.GetFileName place = name

            if isGiven || isThere usual then
                source
            else
                Seq.append (Option.toList context.DataDir) (candidates folder stored)
                |> Seq.tryFind (fun place -> isNamed place && isSame place)
                |> Option.fold
                    (fun _ place ->
                        context.Tell(
                            Message.Note $"the run's data are no longer at {stored}, and were found at {place}"
                        )

                        { source with Location = Location.Path place })
                    source
        | _ -> source

    { study with Sources = List.map find study.Sources }
