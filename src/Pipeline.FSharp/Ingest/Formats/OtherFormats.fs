/// The kinds of file that are known but not read, and how to get a table out of each.
module internal StarTime.Ingest.OtherFormats

open System
open System.IO
open StarTime

type private Kind =
    {
        Name: string
        Export: string
        Extensions: string list
        /// Texts in the first bytes, or among the names in a zip archive. A leading ^ ties one to the start.
        Marks: string list
    }

let private kinds: Kind list =
    let kind (name: string) (extensions: string) (marks: string list) (export: string) =
        { Name = name
          Export = export
          Extensions = List.ofArray (extensions.Split ' ')
          Marks = marks }

    let fromSpreadsheet = "open it in a spreadsheet, and save it as xlsx or CSV"
    let fromProgram = "export the table as CSV from the program that wrote it"

    [ kind
          "a MATLAB file"
          ".mat"
          [ "^MATLAB 5"; "^MATLAB 7"; "^Octave-1" ]
          "in MATLAB, export it as CSV with writetable or writetimetable"
      kind
          "an EViews workfile"
          ".wf1 .wf2 .edb"
          [ "^New MicroTSP"; "^EViews File" ]
          "in EViews, export it with wfsave(type=text) data.csv"
      kind
          "a gretl data file"
          ".gdt .gdtb"
          [ "<gretldata"; "^gretl-purebin"; "^data.bin" ]
          "in gretl, export it with store data.csv"
      kind "an OpenDocument (ODS) spreadsheet" ".ods .fods" [ "^content.xml"; "<office:document" ] fromSpreadsheet
      kind "an Excel 2003 XML spreadsheet" "" [ "urn:schemas-microsoft-com:office:spreadsheet" ] fromSpreadsheet
      kind "an Apple Numbers spreadsheet" ".numbers" [ "^Index/Document.iwa" ] "in Numbers, export it as xlsx or CSV"
      kind
          "a Word document"
          ".doc .docx"
          [ "^word/document.xml" ]
          "copy its table into a spreadsheet, and save that as CSV"
      kind
          "an SDMX-ML message"
          ""
          [ "=\"http://www.sdmx.org/"; "=\"http://www.SDMX.org/" ]
          "download the data as SDMX-CSV"
      kind "an SPSS file" ".sav .zsav" [ "^$FL2"; "^$FL3" ] "in SPSS, export it as CSV with SAVE TRANSLATE"
      kind
          "a SAS file"
          ".sas7bdat .xpt"
          [ "^HEADER RECORD*****"; "SAS FILE" ]
          "in SAS, export it as CSV with PROC EXPORT"
      kind "a Feather file of version 1" "" [ "^FEA1" ] "save it again with the arrow package, or export it as CSV"
      kind "an encrypted Parquet file" "" [ "^PARE\021" ] fromProgram
      kind "an HDF5 or NetCDF file" ".h5 .hdf5 .nc" [ "^\137HDF"; "^CDF\001"; "^CDF\002" ] fromProgram
      kind "a database" ".sqlite .duckdb .mdb .accdb .dbf" [ "^SQLite format 3" ] fromProgram
      kind
          "a Python pickle or NumPy file"
          ".pkl .pickle .npy .npz"
          [ "^\147NUMPY"; "^\128\004\149"; "^\128\005\149" ]
          "export it with to_csv in pandas"
      kind "an fst or qs file" ".fst .qs .qs2" [] "in R, export it with write.csv or saveRDS"
      kind "an ORC or Avro file" ".orc .avro" [ "^Obj\001" ] fromProgram
      kind "a 7z or RAR archive" ".7z .rar" [ "^7z\188\175"; "^Rar!\026" ] "unpack it, or pack it as zip" ]

let private refuse (file: string) (kind: Kind) : unit =
    Problem.inFile file $"this is {kind.Name}, which is not read; {kind.Export}"

/// Refuses a file that one of these texts gives away: its first bytes, or the names in its archive.
let refuseByMarks (file: string) (texts: string list) : unit =
    let isIn (text: string) (mark: string) =
        if mark[0] = '^' then
            text.StartsWith(mark.Substring 1, StringComparison.Ordinal)
        else
            text.Contains mark

    kinds
    |> List.tryFind (fun kind -> texts |> List.exists (fun text -> List.exists (isIn text) kind.Marks))
    |> Option.iter (refuse file)

/// For a file that could not be read as anything else.
let refuseByExtension (file: string) : unit =
    let extension = Path.GetExtension(file.TrimEnd ']').ToLowerInvariant()

    kinds
    |> List.tryFind (fun kind -> extension <> "" && List.contains extension kind.Extensions)
    |> Option.iter (refuse file)
