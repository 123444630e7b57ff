namespace StarTime

open System
open System.Globalization

module internal ScriptDate =
    let parse (text: string) : DateOnly =
        match DateOnly.TryParseExact(text.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None) with
        | true, date -> date
        | _ -> Problem.refuse $"\"{text}\" is not a date such as 2020-01-31"

    let range (first: string) (last: string) : DateRange = { First = parse first; Last = parse last }

/// Words for a `source`, as in `file "gdp.xlsx" |> sheet "Data"`.
[<AutoOpen>]
module SourceWords =
    /// A file or a folder of files. A relative path starts from the script's folder.
    let file (path: string) : Source = Source.at (Location.Path path)

    /// A download, which must have this SHA-256.
    let url (address: string) (sha256: string) : Source = Source.at (Location.Url(address, sha256))

    /// A series from FRED, by its id.
    let fred (id: string) : Source = Source.at (Location.Fred id)

    /// The script's own table, with a series in each column.
    let ownFrame (label: string) (frame: Deedle.Frame<DateTime, string>) : Source =
        Source.at (Location.Frame { Label = label; Frame = frame })

    /// Marks the source as the data known on a day, such as "2016-06-29".
    let vintage (day: string) (source: Source) : Source = { source with Vintage = Some(ScriptDate.parse day) }

    /// Asks FRED for every vintage.
    let allVintages (source: Source) : Source = { source with AllVintages = true }

    /// Renames a file's only series, or prefixes the names of several.
    let renamed (name: string) (source: Source) : Source = { source with Name = Some name }

    /// The sheet of a workbook.
    let sheet (name: string) (source: Source) : Source = { source with Sheet = Some name }

    /// The column that holds the dates.
    let dateColumn (name: string) (source: Source) : Source = { source with DateColumn = Some name }

    /// "dmy", "mdy", "ymd", or a pattern such as "dd.MM.yyyy".
    let dateFormat (format: string) (source: Source) : Source = { source with DateFormat = Some format }

    /// The decimal mark: '.' or ','.
    let decimalMark (mark: char) (source: Source) : Source = { source with Decimal = Some mark }

    /// The character between fields.
    let delimiter (mark: char) (source: Source) : Source = { source with Delimiter = Some mark }

    /// The text encoding, such as "windows-1250".
    let encoding (name: string) (source: Source) : Source = { source with Encoding = Some name }

    /// The frequency of the source's series, where their dates leave it open.
    let frequency (frequency: Frequency) (source: Source) : Source = { source with Frequency = Some frequency }

    /// The month, from 1 to 12, in which the source's fiscal year ends.
    let yearEnds (month: int) (source: Source) : Source = { source with YearEnds = Some month }

    /// The cells to read, such as "A5:D100".
    let cellRange (range: string) (source: Source) : Source = { source with Range = Some range }

    /// The lines that hold the headings: "4", "4-5" or "none".
    let headerRows (lines: string) (source: Source) : Source = { source with HeaderRows = Some lines }

    /// Further spellings of a missing value, such as "n.v." or "-999".
    let missingAs (spellings: string list) (source: Source) : Source = { source with Missing = spellings }

    /// Spellings of zero, such as "-".
    let zeroAs (spellings: string list) (source: Source) : Source = { source with Zero = spellings }

    /// Of two values for one period, keeps the first in the file.
    let keepFirst (source: Source) : Source = { source with Duplicates = Some Keep.First }

    /// Of two values for one period, keeps the last in the file.
    let keepLast (source: Source) : Source = { source with Duplicates = Some Keep.Last }

    /// The zone in which a time decides its day, such as "Europe/Paris".
    let timeZone (name: string) (source: Source) : Source = { source with TimeZone = Some name }

    /// Reduces intraday prices to daily realized measures, from returns over this many minutes.
    let intraday (minutes: float) (source: Source) : Source = { source with Intraday = Some minutes }
