/// Rewrites what ExcelDataReader would misread in an xlsx file into forms that it knows.
module internal StarTime.Ingest.WorkbookRepairs

open System
open System.IO
open System.IO.Compression
open System.Text
open System.Text.RegularExpressions

/// Stands in the cell of a formula that has no saved value.
let unsavedFormula: string = "#unsaved formula#"

let private strict: string = "http://purl.oclc.org/ooxml/"

let private toTransitional (xml: string) : string =
    xml
        .Replace(strict + "spreadsheetml/main", "http://schemas.openxmlformats.org/spreadsheetml/2006/main")
        .Replace(strict + "officeDocument/", "http://schemas.openxmlformats.org/officeDocument/2006/")

let private isOn (attribute: string) : Regex =
    Regex(attribute + "\\s*=\\s*[\"']\\s*(?i:true|on|1)\\s*[\"']")

/// A cell with a formula: the prefix of its tags, its attributes and its value.
let private formulaCell: Lazy<Regex> =
    lazy Regex(@"<(\w+:|)c\b([^<>]*)>\s*<\1f\b[^<>]*?(?:/>|>[^<]*</\1f>)\s*(?:<\1v\s*/>|<\1v>([^<]*)</\1v>)?\s*</\1c>")

/// Programs that cannot calculate save no value, or save 0 for every formula and ask for a calculation on opening.
let private markUnsaved (awaitsCalculation: bool) (xml: string) : string =
    let areZerosUnsaved =
        awaitsCalculation
        && formulaCell.Value.Matches xml |> Seq.forall (fun cell -> cell.Groups[3].Value.TrimStart '0' = "")

    let marked (cell: Match) =
        let prefix, attributes, value = cell.Groups[1].Value, cell.Groups[2].Value, cell.Groups[3].Value

        if (if value = "" then not (attributes.Contains "str") else areZerosUnsaved) then
            let place = Regex.Match(attributes, "\\sr\\s*=\\s*\\S+").Value
            $"<{prefix}c{place} t=\"str\"><{prefix}v>{unsavedFormula}</{prefix}v></{prefix}c>"
        else
            cell.Value

    formulaCell.Value.Replace(xml, marked)

let private zipped (entries: (string * byte[]) seq) : byte[] =
    use packed = new MemoryStream()

    using (new ZipArchive(packed, ZipArchiveMode.Create, true)) (fun archive ->
        for name, bytes in entries do
            use stream = archive.CreateEntry(name, CompressionLevel.NoCompression).Open()
            stream.Write(ReadOnlySpan bytes))

    packed.ToArray()

let private ofXlsx (file: string) (bytes: byte[]) : byte[] * bool =
    let entries = Unpacking.zipEntries file bytes

    // Latin-1 keeps every byte as it is, and all that is looked for is ASCII.
    let textOf (content: unit -> byte[]) = Encoding.Latin1.GetString(content ())

    let book =
        entries
        |> List.tryFind (fun (name, _) -> name.Equals("xl/workbook.xml", StringComparison.OrdinalIgnoreCase))
        |> Option.fold (fun _ (_, content) -> textOf content) ""

    let is1904, isStrict = (isOn "date1904").IsMatch book, book.Contains strict

    let repaired (name: string, content: unit -> byte[]) =
        let has (part: string) = name.Contains(part, StringComparison.OrdinalIgnoreCase)

        if has "worksheets/" || has "workbook.xml" || isStrict && has ".xml" then
            let before = textOf content
            let xml = if isStrict then toTransitional before else before

            let after =
                if has "workbook.xml" then
                    (isOn "date1904").Replace(xml, "date1904=\"1\"")
                elif xml.Contains "<f" || xml.Contains ":f>" then
                    markUnsaved ((isOn "fullCalcOnLoad").IsMatch book) xml
                else
                    xml

            if after = before then None else Some(name, Encoding.Latin1.GetBytes after)
        else
            None

    match (if book = "" then [] else List.choose repaired entries) with
    | [] -> bytes, is1904
    | changed ->
        let kept (name: string, content: unit -> byte[]) =
            changed |> List.tryFind (fst >> (=) name) |> Option.defaultWith (fun () -> name, content ())

        zipped (Seq.map kept entries), is1904

/// The workbook to read, and whether it counts days from 1904.
let apply (file: string) (bytes: byte[]) : byte[] * bool =
    if Unpacking.startsWith "PK"B bytes then
        ofXlsx file bytes
    else
        // In an xls file: the record of the date system, set, and the start of the record that follows it.
        bytes, ReadOnlySpan(bytes).IndexOf(ReadOnlySpan "\034\000\002\000\001\000\014\000\002\000"B) >= 0
