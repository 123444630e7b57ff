/// Small files of our own making, and short ways to say what they should read as.
module internal StarTime.Tests.IngestSupport

open System
open System.IO
open System.IO.Compression
open System.Text
open Expecto
open StarTime
open StarTime.Cli
open StarTime.Ingest

let here = ReadContext.create "" None
let day (text: string) = DateOnly.Parse(text).DayNumber
let readPath settings path = Sources.read here [ SourceFlags.source settings path ]

let readBytes settings (name: string) (bytes: byte[]) =
    use scratch = new Scratch()
    File.WriteAllBytes(scratch.Path name, bytes)
    readPath settings (scratch.Path name)

/// Lines are written with " / " between them.
let lines (text: string) = text.Replace(" / ", "\n") + "\n"

let readWith settings text =
    readBytes settings "data.csv" (Encoding.UTF8.GetBytes(lines text))

let readFolder (files: (string * byte[]) list) =
    use scratch = new Scratch()
    let folder = Directory.CreateDirectory(scratch.Path "folder").FullName

    for name, bytes in files do
        File.WriteAllBytes(Path.Combine(folder, name), bytes)

    readPath [] folder

let textFile text = Encoding.UTF8.GetBytes(lines text)
let names (dataset: Dataset) = dataset.Series |> List.map _.Name
let read text = readWith [] text

/// A dataset on one line: "GDP quarterly 2020-01-01=1.5 2020-04-01=2; CPI monthly ...".
let shown (dataset: Dataset) =
    dataset.Series
    |> List.map (fun series ->
        let values = Array.map2 (fun d v -> $" {Day.text series.Frequency d}={v}") series.Days series.Values
        $"{series.Name} {Frequency.name series.Frequency}{String.Concat values}")
    |> String.concat "; "

let reads name text expected =
    testCase name (fun () -> Expect.equal (shown (read text)) expected text)

let refuses name text fragments =
    testCase name (fun () -> expectRefusal fragments (fun () -> read text))

let expectNote (fragment: string) (dataset: Dataset) =
    Expect.exists dataset.Notes _.Contains(fragment) $"a note with '{fragment}' among %A{dataset.Notes}"

let expectWarning (fragments: string list) (dataset: Dataset) =
    Expect.exists
        dataset.Warnings
        (fun warning -> fragments |> List.forall warning.Contains)
        $"a warning with %A{fragments} among %A{dataset.Warnings}"

/// The values of one period that were valid on a day.
let validOn (known: string) (period: string) (series: TimeSeries) =
    [ for release in series.Releases do
          if release.Day = day period && release.From <= day known && day known <= release.Until then
              release.Value ]

let gzip (bytes: byte[]) =
    use packed = new MemoryStream()
    using (new GZipStream(packed, CompressionLevel.Fastest, true)) (fun stream -> stream.Write(bytes, 0, bytes.Length))
    packed.ToArray()

let zip (entries: (string * string) list) =
    use packed = new MemoryStream()

    using (new ZipArchive(packed, ZipArchiveMode.Create, true)) (fun archive ->
        for name, text in entries do
            use writer = new StreamWriter(archive.CreateEntry(name).Open())
            writer.Write text)

    packed.ToArray()

/// A workbook from sheets written as for `lines`. A cell @43831 is that day count formatted as a date, and =2
/// a formula with that saved value. `edit` changes the text of each part.
let editedWorkbook (edit: string -> string) (ranges: string list) (sheets: (string * string) list) =
    let space = "http://schemas.openxmlformats.org"
    let main = $"xmlns='{space}/spreadsheetml/2006/main'"

    let cell (text: string) =
        if text.StartsWith '@' then $"<c s='1'><v>{text.Substring 1}</v></c>"
        elif text.StartsWith '=' then $"<c><f>1+1</f><v>{text.Substring 1}</v></c>"
        elif text.StartsWith '#' then $"<c t='e'><v>{text}</v></c>"
        elif fst (Double.TryParse text) then $"<c><v>{text}</v></c>"
        else $"<c t='inlineStr'><is><t>{text}</t></is></c>"

    let rows (text: string) =
        text.Split " / "
        |> Array.map (fun row -> "<row>" + String.Concat(Array.map cell (row.Split ',')) + "</row>")
        |> String.Concat

    let each (write: int -> string -> string) =
        sheets |> List.mapi (fun index (name, _) -> write (index + 1) name) |> String.Concat

    let merged = String.Concat [ for range in ranges -> $"<mergeCell ref='{range}'/>" ]
    let listed = each (fun number name -> $"<sheet name='{name}' sheetId='{number}' r:id='r{number}'/>")

    let related =
        each (fun number _ ->
            $"<Relationship Id='r{number}' Type='{space}/officeDocument/2006/relationships/worksheet' Target='worksheets/{number}.xml'/>")

    (List.map (fun (name, xml) -> name, edit xml) >> zip)
        [ "xl/workbook.xml",
          $"<workbook {main} xmlns:r='{space}/officeDocument/2006/relationships'><sheets>{listed}</sheets></workbook>"
          "xl/_rels/workbook.xml.rels",
          $"<Relationships xmlns='{space}/package/2006/relationships'>{related}</Relationships>"
          "xl/styles.xml",
          $"<styleSheet {main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
          for index, (_, text) in List.indexed sheets do
              $"xl/worksheets/{index + 1}.xml",
              $"<worksheet {main}><sheetData>{rows text}</sheetData><mergeCells>{merged}</mergeCells></worksheet>" ]

let merging ranges sheets = editedWorkbook id ranges sheets
let workbook sheets = merging [] sheets

let sample (name: string) = inRepository ("tests/Ingest/samples/" + name)

let walk seed count =
    let random = Core.SeededRandom [| int64 seed |]
    Array.init count (fun _ -> random.NextNormal()) |> Array.scan (+) 0.0 |> Array.tail

let noise seed count =
    Core.DickeyFuller.Changes(ReadOnlySpan(walk seed (count + 1)))
