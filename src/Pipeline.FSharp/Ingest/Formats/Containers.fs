/// Tells from its first bytes what kind of file this is, and takes out its tables.
module internal StarTime.Ingest.Containers

open System
open System.IO
open StarTime
open StarTime.Ingest.Unpacking

let private packings: string list = [ ".gz"; ".bz2"; ".xz"; ".zst" ]

let private extensionOf (name: string) : string = Path.GetExtension(name).ToLowerInvariant()

/// A file's name without folder and extensions.
let rec stem (name: string) : string =
    let shorter = Path.GetFileNameWithoutExtension name
    if List.contains (extensionOf name) packings then stem shorter else shorter

/// The kinds of file that are often kept beside a CSV file of the same data.
let private copies: string list = [ ".dta"; ".feather"; ".arrow"; ".zst" ]

/// Whether a file of a folder or an archive is one to read.
let isData (name: string) : bool =
    let file = Path.GetFileName name
    let extensions = ".csv .tsv .tab .txt .dat .json .xlsx .xlsm .xlsb .xls .parquet .pq .rdata .rda .rds .zip"

    (Array.contains (extensionOf file) (extensions.Split ' ')
     || List.contains (extensionOf file) copies
     || List.contains (extensionOf file) packings)
    && [ "."; "~$"; "readme"; "licen" ]
       |> List.forall (fun start -> not (file.StartsWith(start, StringComparison.OrdinalIgnoreCase)))

/// The files of a folder or an archive to read. A Stata or Feather copy of another file is left out.
let dataAmong (names: string list) : string list =
    let isCopy (name: string) = List.contains (extensionOf name) copies
    let data = List.filter isData names
    let originals = data |> List.filter (isCopy >> not) |> List.map stem |> set
    data |> List.filter (fun name -> not (isCopy name && originals.Contains(stem name)))

/// The start of a text, without white space.
let opening (file: string) (bytes: byte[]) : string =
    let encoding, mark = Decoding.detect file None bytes[..255]

    encoding.GetString(bytes, mark, min 256 bytes.Length - mark)
    |> String.filter (Char.IsWhiteSpace >> not)

let isWebPage (start: string) : bool =
    [ "<!"; "<html"; "<?xml"; "<head"; "<body"; "<table" ]
    |> List.exists (fun tag -> start.StartsWith(tag, StringComparison.OrdinalIgnoreCase))

let private ofText (reading: Reading) (file: string) (bytes: byte[]) : Table =
    let start = opening file bytes
    let opens (text: string) = start.StartsWith(text, StringComparison.Ordinal)

    let head = Text.Encoding.Latin1.GetString bytes[..1999]

    let isBinary =
        head.Contains '\000'
        && (fst (Decoding.detect file reading.Source.Encoding bytes)).GetByteCount "0" = 1
        && head.TrimEnd('\000').Contains '\000'

    if isBinary || opens "<" || opens "HEADERRECORD" then
        OtherFormats.refuseByMarks file [ head ]

    if head.Contains '\000' || opens "{" then
        OtherFormats.refuseByExtension file

    if isBinary then
        Problem.inFile file "this is not a text file, nor a kind of file that is read; export its table as CSV"
    elif start = "" && bytes.Length <= 256 then
        Problem.inFile file "the file is empty"
    elif opens "{" || opens "[{" || opens "[[" || opens "[]" then
        JsonFiles.read reading file bytes
    elif isWebPage start then
        ("this is a web page or XML, which is not read; if it shows a table, open it in a spreadsheet and save it "
         + "as CSV, and if not, the download may have failed")
        |> Problem.inFile file
    elif opens "versionhttps://git-lfs" then
        Problem.inFile file "this is a Git LFS pointer, not the data; run git lfs pull"
    elif opens "%PDF" then
        Problem.inFile file "this is a PDF document, not data"
    else
        Delimited.read reading file bytes

/// Archives inside archives could multiply without end, so only so many layers are opened.
let private layers: int = 3

let rec private within (depth: int) (reading: Reading) (file: string) (bytes: byte[]) : Part list seq =
    let only (table: Table) = Seq.singleton [ Part.create reading.Stem None table ]

    if depth > layers then
        Problem.inFile file $"archives are nested deeper than the limit of {layers}"

    match decompress file bytes with
    | Some unpacked -> within (depth + 1) reading file unpacked
    | None when startsWith "PK\003\004"B bytes -> ofZip depth reading file bytes
    | None when startsWith [| 0xD0uy; 0xCFuy; 0x11uy; 0xE0uy |] bytes -> [ Workbooks.read reading file bytes ]
    | None when startsWith "PAR1"B bytes && Array.contains 0uy bytes -> only (ParquetFiles.read reading file bytes)
    | None when startsWith "ARROW1\000"B bytes || startsWith (Array.create 4 0xFFuy) bytes ->
        only (ArrowFiles.read reading file bytes)
    | None when StataObjects.recognises bytes -> only (StataTables.read file bytes)
    | None when RObjects.recognises bytes -> [ RTables.read reading file bytes ]
    | None -> only (ofText reading file bytes)

and private ofZip (depth: int) (reading: Reading) (file: string) (bytes: byte[]) : Part list seq =
    let entries = zipEntries file bytes

    let holds (start: string) =
        entries |> List.exists (fun (name, _) -> name.StartsWith(start, StringComparison.OrdinalIgnoreCase))

    if holds "xl/" then
        [ Workbooks.read reading file bytes ]
    else
        let names = List.map fst entries
        let wanted = set (dataAmong names)

        if wanted.IsEmpty then
            OtherFormats.refuseByMarks file names
            file :: [ for name in names -> $"{file} [{name}]" ] |> List.iter OtherFormats.refuseByExtension
            Problem.inFile file $"this archive holds no data files, only {Wording.some names}"

        seq {
            let mutable total = 0.0

            for name, content in entries |> List.filter (fst >> wanted.Contains) |> List.sortBy fst do
                for parts in within (depth + 1) { reading with Stem = stem name } $"{file} [{name}]" (content ()) do
                    total <- total + (parts |> List.sumBy (_.Table.Size >> float))
                    requireUnpacked file total
                    parts
        }

/// The tables of the file, or of one file of an archive after another.
let files (reading: Reading) (file: string) (bytes: byte[]) : Part list seq = within 0 reading file bytes

let parts (reading: Reading) (file: string) (bytes: byte[]) : Part list = List.concat (files reading file bytes)
