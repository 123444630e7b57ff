namespace StarTime

open System.IO
open StarTime.Ingest

module internal Sources =
    let private missing (path: string) : 'T =
        let folder = Path.GetDirectoryName(Path.GetFullPath path)
        let name = Path.GetFileName path

        let neighbours =
            if Directory.Exists folder then
                Directory.EnumerateFiles folder |> Seq.truncate 2000 |> Seq.map Path.GetFileName
            else
                []

        match Problem.nearest (neighbours |> Seq.filter Containers.isData) name with
        | Some other -> Problem.refuse $"there is no file {path}; the nearest in that folder is {other}"
        | None -> Problem.refuse $"there is no file {path}"

    let private locate
        (remote: unit -> Downloads.Remote)
        (note: string -> unit)
        (context: ReadContext)
        (source: Source)
        : string option =
        let inDataDir (name: string) =
            context.DataDir
            |> Option.map (fun folder -> Path.Combine(folder, name))
            |> Option.filter (fun path -> name <> "" && name <> ".." && Path.Exists path)

        match source.Location with
        | Location.Frame _ -> None
        | Location.Path path when path = "" || path.Contains '\000' ->
            Problem.refuse "the path of a source must name a file or a folder"
        | Location.Path path ->
            let beside = if context.Folder = "." then path else Path.Combine(context.Folder, path)
            let name = Path.GetFileName(Path.TrimEndingDirectorySeparator path)

            inDataDir name
            |> Option.orElseWith (fun () -> if Path.Exists beside then Some beside else missing beside)
        | Location.Url(text, hash) ->
            let uri, wanted = Downloads.address text, hash.ToLowerInvariant()

            match inDataDir (Downloads.fileName uri) with
            | Some path ->
                let found = Downloads.sha256 (Unpacking.load path)

                if found = wanted then
                    Some path
                else
                    Problem.inFile path $"this file has the sha256 {found}, but the study asks for {wanted}"
            | None -> Some(Downloads.checkedFile (remote ()) uri wanted)
        | Location.Fred given ->
            let id = Fred.checkedId given

            [ ".csv"; ".json"; ".xlsx" ]
            |> List.tryPick (fun extension -> inDataDir (Fred.fileStem source id + extension))
            |> Option.orElseWith (fun () -> Some(Fred.file (remote ()) note source id))

    let localFile (context: ReadContext) (source: Source) : string option =
        locate Downloads.fromEnvironment ignore context source

    let private filesOf (note: string -> unit) (folder: string) : string list =
        let entries = Directory.GetFileSystemEntries folder |> Array.sort |> List.ofArray
        let files = entries |> List.filter File.Exists |> Containers.dataAmong
        let others = List.except files entries
        let visible = others |> List.map Path.GetFileName |> List.filter (fun name -> not (name.StartsWith '.'))

        if files.IsEmpty then
            List.iter OtherFormats.refuseByExtension others
            Problem.inFile folder "this folder holds no data files"

        if not visible.IsEmpty then
            note $"{folder}: left out {Wording.some visible}: not data files, or copies"

        files

    let private ofFrame (reading: Reading) (own: OwnFrame) : TimeSeries list =
        Gathering.ofParts reading own.Label [ Part.create own.Label None (Frames.toTable own) ]

    let readFrom (remote: unit -> Downloads.Remote) (context: ReadContext) (sources: Source list) : Dataset =
        for folder in Option.toList context.DataDir do
            if not (Directory.Exists folder) then
                Problem.inFile folder "--data-dir is not a folder"

        let notes = ResizeArray<string>()
        let warnings = ResizeArray<string>()
        let remote = lazy (remote ())
        let inputs = ResizeArray<string * string>()

        let ofPath (reading: Reading) (path: string) =
            let files = if Directory.Exists path then filesOf notes.Add path else [ path ]
            let areSnapshots = files.Length > 1 && (PartNames.vintagesIn (List.map Containers.stem files)).IsSome

            // The files in a dated archive are as the sheets of a dated workbook.
            let within (file: string) (part: Part) =
                let stem = Containers.stem file

                if areSnapshots && part.Stem <> stem then
                    { part with Stem = stem; Sheet = Some part.Name }
                else
                    part

            let pricesOf (file: string) =
                match PriceRows.ofText reading file with
                | Some rows ->
                    inputs.Add(file, SharedFile.sha256 file)
                    [ file, rows ]
                | None ->
                    let bytes = Unpacking.load file
                    inputs.Add(file, Downloads.sha256 bytes)

                    [ for part in Containers.parts { reading with Stem = Containers.stem file } file bytes ->
                          file, PriceRows.ofTable part.Table ]

            // What is said of a file waits for its turn, so that the order is the same on any number of threads.
            let examined (file: string) =
                let said = ResizeArray<unit -> unit>()
                let later (say: string -> unit) (text: string) = said.Add(fun () -> say text)

                let held =
                    { reading with
                        Stem = Containers.stem file
                        Note = later reading.Note
                        Warn = later reading.Warn }

                let tables () =
                    let bytes = Unpacking.load file
                    later (fun hash -> inputs.Add(file, hash)) (Downloads.sha256 bytes)

                    Containers.files held file bytes
                    |> Seq.collect (fun parts ->
                        let found = parts |> List.map (within file) |> PartSeries.examine held
                        parts |> List.iter _.Table.Release()
                        found)

                // One archive may hold every vintage, so a lone file's tables are taken one by one.
                said, Problem.catch (fun () -> if files.Length = 1 then tables () else List.ofSeq (tables ()))

            let tables =
                seq {
                    for index, (said, found) in
                        Seq.indexed (SideBySide.map (min reading.Threads files.Length) examined files) do
                        try
                            yield! Result.defaultWith (InputException >> raise) found
                        finally
                            said |> Seq.iter (fun say -> say ())

                        context.Progress path (index + 1) files.Length
                }

            match reading.Source.Intraday with
            | Some minutes -> RealizedMeasures.read reading path minutes (Seq.collect pricesOf files)
            | None -> Gathering.ofTables reading path tables

        let seriesOf (source: Source) =
            let reading =
                { Source = source
                  Stem = ""
                  Note = notes.Add
                  Warn = warnings.Add
                  Threads = context.Threads }

            let series =
                match source.Location, locate remote.Force notes.Add context source with
                | Location.Frame own, _ -> ofFrame reading own
                | Location.Fred id, path ->
                    match ofPath reading path.Value with
                    | [ only ] -> [ { only with Name = id.Trim() } ]
                    | several -> several
                | _, path -> ofPath reading path.Value

            Gathering.named source series |> List.map (fun one -> Option.map Day.ofDate source.Vintage, one)

        // What was warned of may be why a file is then refused.
        let explained (source: Source) =
            let before = warnings.Count

            match Problem.catch (fun () -> seriesOf source) with
            | Ok series -> series
            | Error problem when warnings.Count > before ->
                raise (InputException { problem with Cause = $"{problem.Cause}. Note also: {warnings[before]}" })
            | Error problem -> raise (InputException problem)

        let series = Gathering.ofSources (List.collect explained sources)

        { Series = series
          Inputs = inputs |> List.ofSeq |> List.distinct
          Notes = notes |> List.ofSeq |> List.distinct
          Warnings = warnings |> List.ofSeq |> List.distinct }

    let read (context: ReadContext) (sources: Source list) : Dataset =
        readFrom Downloads.fromEnvironment context sources
