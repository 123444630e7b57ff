/// A series from FRED changes with every release, so a run keeps the copy that it was made from, and goes on from that.
module internal StarTime.Runs.KeptDownloads

open System.IO
open StarTime

let folderName: string = "downloads"

let private placeOf (folder: string) (source: Source) (id: string) : string =
    Path.Combine(folder, folderName, Ingest.Fred.fileStem source (id.Trim()) + ".csv")

/// `inputs` are the files that the study read, with their hashes.
let keep (folder: string) (study: Study) (inputs: (string * string) list) : unit =
    for source in study.Sources do
        match source.Location with
        | Location.Fred id when not (File.Exists(placeOf folder source id)) ->
            let place = placeOf folder source id

            for path, hash in inputs do
                if Path.GetFileName path = Path.GetFileName place && SharedFile.sha256 path = hash then
                    Directory.CreateDirectory(Path.GetDirectoryName place) |> ignore
                    Disk.write true place [ Ingest.Unpacking.load path ]
        | _ -> ()

/// The study with the run's own copies in place of FRED.
let pinned (folder: string) (study: Study) : Study =
    let pin (source: Source) =
        match source.Location with
        | Location.Fred id when File.Exists(placeOf folder source id) ->
            { source with
                Location = Location.Path(Path.GetFullPath(placeOf folder source id))
                Name = Some(defaultArg source.Name (id.Trim())) }
        | _ -> source

    { study with Sources = List.map pin study.Sources }
