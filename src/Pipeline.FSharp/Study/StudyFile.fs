module internal StarTime.StudyFile

open System
open System.IO
open StarTime.Toml

/// Reads by the stream, since a pipe has no length to check beforehand.
let private bytesOf (path: string) : byte[] =
    if Directory.Exists path then
        Problem.inFile path "this is a folder, not a study file"

    try
        use stream = File.OpenRead path
        let buffer = GC.AllocateUninitializedArray<byte>(int Limits.studyBytes + 1)
        let length = stream.ReadAtLeast(Span buffer, buffer.Length, false)

        if length = buffer.Length then
            Problem.inFile path $"this is larger than the limit of {Limits.studyBytes >>> 20} MB for a study file"

        Array.sub buffer 0 length
    with
    | :? FileNotFoundException
    | :? DirectoryNotFoundException
    | :? ArgumentException -> Problem.inFile path "there is no such study file"
    | :? UnauthorizedAccessException
    | :? IOException as fault -> Problem.inFile path ("the study cannot be read: " + fault.Message)

let read (overrides: string list) (path: string) : Study =
    let document = bytesOf path |> Decoding.text path |> Toml.parse (Some path)

    let origin =
        { File = Some path
          Folder = Path.GetDirectoryName(Path.GetFullPath path)
          Lines = Map.empty }

    Overrides.apply overrides document
    |> StudyReader.read (Path.GetFileNameWithoutExtension path) origin
    |> Validation.check

let apply (overrides: string list) (study: Study) : Study =
    Entry.node (Table(StudyWriter.write study))
    |> Overrides.apply overrides
    |> StudyReader.read study.Name study.Origin
    |> Validation.check

let describe (study: Study) : string = Toml.print (StudyWriter.write study)

let rec private held (node: Node) : string list =
    match node.Value with
    | Held(description, _) -> [ description ]
    | Items items -> List.collect held items
    | Table entries -> List.collect (snd >> held) entries
    | _ -> []

let write (study: Study) : Result<string, string> =
    let entries = StudyWriter.write study

    match List.collect (snd >> held) entries |> List.distinct with
    | [] -> Ok(Toml.print entries)
    | own -> Error(String.Join(" and ", own) + " cannot be written as TOML")
