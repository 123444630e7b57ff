namespace StarTime.Runs

open System
open System.IO
open System.Security.Cryptography
open System.Text

/// The finished units of a run, a file each: a mark with the format's version, a checksum, and the unit's bytes.
/// The checksum also covers the run's id and the unit's number, so a file from elsewhere counts as missing.
type internal UnitStore(runFolder: string, id: string) =
    static let mark: byte[] = "STARUNIT\001"B
    let folder = Path.Combine(runFolder, UnitStore.FolderName)
    let labels = Path.Combine(folder, "labels.txt")
    let path (index: int) = Path.Combine(folder, (index + 1).ToString "D6" + ".unit")

    let header (index: int) (payload: byte[]) : byte[] =
        use hash = IncrementalHash.CreateHash HashAlgorithmName.SHA256
        hash.AppendData(Encoding.UTF8.GetBytes(id + "/" + string index + "/"))
        hash.AppendData payload
        Array.append mark (hash.GetHashAndReset())

    static member FolderName: string = "units"
    member _.Folder: string = folder

    /// Makes the folder, with the units' labels, so that a missing unit can be named without the data.
    member _.Create(names: string seq) : unit =
        Directory.CreateDirectory folder |> ignore

        if not (File.Exists labels) then
            Disk.writeText labels (String.Concat(names |> Seq.map (fun name -> name.ReplaceLineEndings " " + "\n")))

    member _.Labels() : string[] =
        if File.Exists labels then File.ReadAllLines labels else [||]

    /// Whether there is a file, whole or not.
    member _.HasFile(index: int) : bool = File.Exists(path index)

    member this.TryRead(index: int) : byte[] option =
        let size = mark.Length + SHA256.HashSizeInBytes
        let bytes = if this.HasFile index then File.ReadAllBytes(path index) else [||]
        let payload = bytes[size..]

        if bytes.Length >= size && bytes[.. size - 1] = header index payload then
            Some payload
        else
            None

    member this.Read(index: int) : byte[] =
        this.TryRead index
        |> Option.defaultWith (fun () -> StarTime.Problem.inFile (path index) "this unit is missing or damaged")

    /// Those of these units that are absent or damaged.
    member this.Missing(units: int[]) : int[] = units |> Array.filter (this.TryRead >> Option.isNone)

    member this.Save(index: int, payload: byte[]) : unit =
        Disk.write false (path index) [ header index payload; payload ]
