module StarTime.Cli.Inspect

open System
open System.IO
open Argu
open StarTime

[<RequireQualifiedAccess>]
type Arguments =
    | [<MainCommand; Mandatory>] Files of file: string list
    | Values
    | Releases
    | Name of name: string
    | Sheet of name: string
    | Date_Column of name: string
    | Date_Format of format: string
    | Decimal of mark: string
    | Delimiter of character: string
    | Encoding of name: string
    | Frequency of name: string
    | Year_Ends of month: string
    | Range of cells: string
    | Header_Rows of lines: string
    | Missing of spelling: string
    | Zero of spelling: string
    | Duplicates of which: string
    | Time_Zone of name: string
    | Intraday of minutes: string
    | Vintage of date: string
    | All_Vintages
    | Set of assignment: string
    | Data_Dir of dir: string
    | Threads of count: int
    | Quiet

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Files _ -> "data files, folders, or FRED series written as fred:ID."
            | Values -> "print the latest values as series,date,value."
            | Releases -> "print every published figure with its days of validity."
            | Name _ -> "a new name for a file's only series, or a prefix for several."
            | Sheet _ -> "the sheet of a workbook, or the object of an R file."
            | Date_Column _ -> "the name or number of the column of dates."
            | Date_Format _ -> "dmy, mdy, ymd, excel, sas, stata, r, or a pattern such as dd.MM.yyyy."
            | Decimal _ -> "the decimal mark: . or ,"
            | Delimiter _ -> "the character between cells, or tab."
            | Encoding _ -> "the text encoding, such as windows-1250."
            | Frequency _ -> "daily, weekdays, weekly, monthly, quarterly, semiannual, annual or undated."
            | Year_Ends _ -> "the month in which a fiscal year ends, such as 3 or march."
            | Range _ -> "the cells to read, such as A5:D100."
            | Header_Rows _ -> "the lines that hold the headings: 4, 4-5 or none."
            | Missing _ -> "a further spelling of a missing value."
            | Zero _ -> "a spelling of zero, such as -."
            | Duplicates _ -> "first or last: which of two values for one period counts."
            | Time_Zone _ -> "the zone in which a time decides its day, such as Europe/Paris."
            | Intraday _ -> "reduce intraday prices to daily measures, from returns over this many minutes."
            | Vintage _ -> "the day on which this was the known data."
            | All_Vintages -> "ask FRED for every vintage."
            | Set _ -> "any of these as a study writes it, such as source.date_format=dmy."
            | Data_Dir _ -> Command.dataDirUsage
            | Threads _ -> Command.readingThreadsUsage
            | Quiet -> Command.quietUsage

let private settingOf (argument: Arguments) : string option =
    match argument with
    | Arguments.Name name -> Some $"name={name}"
    | Arguments.Sheet name -> Some $"sheet={name}"
    | Arguments.Date_Column name -> Some $"date_column={name}"
    | Arguments.Date_Format format -> Some $"date_format={format}"
    | Arguments.Decimal mark -> Some $"decimal={mark}"
    | Arguments.Delimiter character -> Some $"delimiter={character}"
    | Arguments.Encoding name -> Some $"encoding={name}"
    | Arguments.Frequency name -> Some $"frequency={name}"
    | Arguments.Year_Ends month -> Some $"year_ends={month}"
    | Arguments.Intraday minutes -> Some $"intraday={minutes}"
    | Arguments.Range cells -> Some $"range={cells}"
    | Arguments.Header_Rows lines -> Some $"header_rows={lines}"
    | Arguments.Missing spelling -> Some $"missing=\"{spelling}\""
    | Arguments.Zero spelling -> Some $"zero=\"{spelling}\""
    | Arguments.Duplicates which -> Some $"duplicates={which}"
    | Arguments.Time_Zone name -> Some $"time_zone={name}"
    | Arguments.Vintage date -> Some $"vintage={date}"
    | Arguments.All_Vintages -> Some "all_vintages=true"
    | Arguments.Set assignment -> Some assignment
    | _ -> None

let private seriesTable (dataset: Dataset) : ClientReply.Value =
    let whole (count: int) = ClientReply.Scalar(Cell.Whole count)

    ClientResults.frame
        [| for series in dataset.Series ->
               let day (days: Day[] -> Day) =
                   ClientReply.Scalar(Sheet.day series.Frequency (days series.Days))

               [ "series", ClientReply.text series.Name
                 "frequency", ClientReply.text (Frequency.name series.Frequency)
                 "first", day Array.head
                 "last", day Array.last
                 "values", whole series.Days.Length
                 "gaps", whole (Summary.gaps series).Length
                 "vintages", whole (Array.distinctBy (fun (release: Release) -> release.From) series.Releases).Length
                 for code in Option.toList series.Code do
                     "transform", ClientReply.text (fst Transform.names[code - 1]) ] |]

let private answer (arguments: string[]) : ClientSession.Answer =
    let about =
        ("Lists the series in data files: frequency, span, gaps and vintages.\n\n"
         + "Example: startime inspect data/us-2016-06-29.csv")

    let parsed = Command.parse<Arguments> "inspect" about arguments
    let settings = parsed.GetAllResults() |> List.choose settingOf

    let sources =
        parsed.GetResults Arguments.Files
        |> List.concat
        |> Command.files
        |> List.map (SourceFlags.source settings)

    let options =
        Command.options
            (parsed.TryGetResult Arguments.Threads)
            (parsed.TryGetResult Arguments.Data_Dir)
            (parsed.Contains Arguments.Quiet)

    let dataset = Terminal.reading options "" (fun context -> Sources.read context sources)

    Command.inform (parsed.Contains Arguments.Quiet) dataset.Notes
    List.iter Command.warn dataset.Warnings

    let figures (output: TextWriter) =
        if parsed.Contains Arguments.Releases then
            Summary.writeReleases output dataset
        else
            Summary.writeValues output dataset

    let wantsFigures = parsed.Contains Arguments.Releases || parsed.Contains Arguments.Values

    { Print =
        fun () ->
            use output = new StreamWriter(Console.OpenStandardOutput(), bufferSize = 65536)
            if wantsFigures then figures output else Summary.describe output dataset
      Findings =
        fun _ ->
            use described = new StringWriter()
            Summary.describe described dataset

            { Summary = [ described.ToString() ]
              Table = if wantsFigures then ClientResults.ofCsv figures else seriesTable dataset
              Parts = []
              Figures = ClientReply.Record [] } }

let run (arguments: string[]) : unit =
    ClientSession.serve<Arguments> (ClientRequest.passing ClientRequest.Takes.Files) answer arguments
