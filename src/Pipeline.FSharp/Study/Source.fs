namespace StarTime

open System

/// A table that a script hands over in place of a file.
[<ReferenceEquality>]
type internal OwnFrame = { Label: string; Frame: Deedle.Frame<DateTime, string> }

/// Where series come from.
[<RequireQualifiedAccess>]
type internal Location =
    /// A file or a folder of files.
    | Path of string
    | Url of address: string * sha256: string
    | Fred of id: string
    | Frame of OwnFrame

/// Which of two values for one date counts, by their order in the file.
[<RequireQualifiedAccess>]
type internal Keep =
    | First
    | Last

/// One `[[source]]`. The optional fields settle what a file leaves open.
type Source =
    internal
        {
            Location: Location
            /// The day on which this was the known data.
            Vintage: DateOnly option
            /// Ask FRED for every vintage, not only the latest.
            AllVintages: bool
            /// The new name of a file's only series, or a prefix for the names of several.
            Name: string option
            Sheet: string option
            DateColumn: string option
            /// "dmy", "mdy", "ymd", or a pattern such as "dd.MM.yyyy".
            DateFormat: string option
            Decimal: char option
            Delimiter: char option
            Encoding: string option
            Frequency: Frequency option
            /// The month, from 1 to 12, in which the source's years end.
            YearEnds: int option
            /// The cells to read, such as "A5:D100".
            Range: string option
            /// The lines that hold the headings, such as "4-5", or "none".
            HeaderRows: string option
            /// Further spellings of a missing value.
            Missing: string list
            /// Spellings of zero, such as "-".
            Zero: string list
            Duplicates: Keep option
            /// The zone in which a file's instants are to be read.
            TimeZone: string option
            /// Reduces intraday prices to daily measures, from returns over this many minutes.
            Intraday: float option
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Source =
    /// A relative path typed on Windows must work elsewhere too.
    let private portable (path: string) : Location =
        Location.Path(if path.StartsWith '/' then path else path.Replace('\\', '/'))

    let private location (keys: Keys<Source>) : Location =
        let place name (wrap: string -> Location) (unwrap: Location -> string option) help =
            Key.create name (Codec.case wrap unwrap Codec.text) (Location.Path "") help

        let path =
            place
                "path"
                portable
                (function
                | Location.Path path -> Some path
                | _ -> None)
                "a file, or a folder of files"

        let frame =
            function
            | Location.Frame own -> Some("frame " + own.Label)
            | _ -> None

        let address =
            function
            | Location.Url(address, _) -> Some address
            | _ -> None

        let id =
            function
            | Location.Fred id -> Some id
            | _ -> None

        let found =
            keys.OneOf(
                [ { path with Codec = Codec.orOwn frame path.Codec; Voids = [ "sha256" ] }
                  place "url" (fun text -> Location.Url(text, "")) address "the address of a download"
                  { place "fred" Location.Fred id "the id of a FRED series" with
                      Voids = [ "sha256" ] } ],
                _.Location
            )

        let hash =
            keys.Take(
                Key.optional "sha256" Codec.text "the hash that a download must have",
                fun source ->
                    match source.Location with
                    | Location.Url(_, hash) -> Some hash
                    | _ -> None
            )

        keys.RefuseIf(hash.IsNone, "url", "a url needs its sha256, so that the study always reads the same data")
        keys.RefuseIf(not found.IsUrl, "sha256", "sha256 goes with url")

        match found, hash with
        | Location.Url(address, _), Some hash -> Location.Url(address, hash.ToLowerInvariant())
        | _ -> found

    let private checkLocation (rules: Rules) (source: Source) : unit =
        match source.Location with
        | Location.Path path ->
            rules.Require(path.Trim() <> "", "path", "path is empty")
            let advice = "path holds a control character; write paths with / or between single quotes"
            rules.Require(not (String.exists Char.IsControl path), "path", advice)
        | Location.Url(address, hash) ->
            let isWeb (scheme: string) =
                address.StartsWith(scheme, StringComparison.OrdinalIgnoreCase)

            rules.Require(isWeb "https://" || isWeb "http://", "url", "url must start with https:// or http://")
            let isHash = hash.Length = 64 && String.forall Char.IsAsciiHexDigit hash
            rules.Require(isHash, "sha256", "sha256 must be 64 hexadecimal digits")
        | Location.Fred id -> rules.Require(id.Trim() <> "", "fred", "fred needs a series id, such as GDPC1")
        | Location.Frame _ -> ()

        rules.Require(source.Location.IsFred || not source.AllVintages, "all_vintages", "all_vintages goes with fred")

    /// A month by its number, or by its English name or three letters or more of that.
    let private month: Codec<int> =
        let read (field: Field) =
            let text = Field.text field

            let isNamed (number: int) =
                let name = Globalization.CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName number
                text.Length >= 3 && name.StartsWith(text, StringComparison.OrdinalIgnoreCase)

            match Int32.TryParse text, List.tryFind isNamed [ 1..12 ] with
            | (true, number), _
            | _, Some number -> number
            | _ -> Field.wanted "a month, such as 3 or march" field

        { Codec.whole with Read = read }

    let private parsed (name: string) (parse: string -> 'T option) (forms: string) (help: string) : Key<string option> =
        Key.optional name Codec.text help
        |> Key.checkedBy (Check.some (Check.that (parse >> Option.isSome) $"{name} must be written as {forms}"))

    let private spellings (name: string) (help: string) : Key<string list> =
        Key.create name (Codec.list Codec.text) [] help |> Key.whenSet

    let table: KeyTable<Source> =
        let declare (keys: Keys<Source>) : Source =
            { Location = location keys
              Vintage =
                keys.Take(Key.optional "vintage" Codec.date "the day on which this was the known data", _.Vintage)
              AllVintages =
                keys.Take(
                    Key.create "all_vintages" Codec.flag false "every vintage from FRED" |> Key.whenSet,
                    _.AllVintages
                )
              Name = keys.Take(Key.optional "name" Codec.text "a new name for the series, or a prefix", _.Name)
              Sheet =
                keys.Take(Key.optional "sheet" Codec.text "the sheet of a workbook or object of an R file", _.Sheet)
              DateColumn = keys.Take(Key.optional "date_column" Codec.text "the column of dates", _.DateColumn)
              DateFormat =
                keys.Take(Key.optional "date_format" Codec.text "the way that dates are written", _.DateFormat)
              Decimal =
                keys.Take(
                    Key.optional "decimal" Codec.letter "the decimal mark"
                    |> Key.checkedBy (Check.some (Check.that ".,".Contains "decimal must be \".\" or \",\"")),
                    _.Decimal
                )
              Delimiter = keys.Take(Key.optional "delimiter" Codec.letter "the character between cells", _.Delimiter)
              Encoding = keys.Take(Key.optional "encoding" Codec.text "the text encoding", _.Encoding)
              Frequency =
                keys.Take(
                    Key.auto "frequency" (Codec.choice Frequency.names) "the frequency of the series" |> Key.whenSet,
                    _.Frequency
                )
              YearEnds =
                keys.Take(
                    Key.optional "year_ends" month "the month in which a fiscal year ends"
                    |> Key.checkedBy (
                        Check.some (
                            Check.that
                                (fun month -> month >= 1 && month <= 12)
                                "year_ends must be a month, such as 3 or march"
                        )
                    ),
                    _.YearEnds
                )
              Range =
                keys.Take(parsed "range" CellRange.parse "A5:D100, A5:D, 5:100 or A:D" "the cells to read", _.Range)
              HeaderRows =
                keys.Take(
                    parsed "header_rows" CellRange.headerLines "4, 4-5 or none" "the lines that hold the headings",
                    _.HeaderRows
                )
              Missing = keys.Take(spellings "missing" "further spellings of a missing value", _.Missing)
              Zero = keys.Take(spellings "zero" "spellings of zero", _.Zero)
              Duplicates =
                keys.Take(
                    Key.optional
                        "duplicates"
                        (Codec.choice [ "first", Keep.First; "last", Keep.Last ])
                        "which of two values for one period counts",
                    _.Duplicates
                )
              TimeZone = keys.Take(Key.optional "time_zone" Codec.text "the zone of the file's times", _.TimeZone)
              Intraday =
                keys.Take(
                    Key.optional "intraday" Codec.number "the minutes between sampled intraday prices"
                    |> Key.checkedBy (
                        Check.some (
                            Check.number "from 0.01 to 720 minutes" (fun minutes -> minutes >= 0.01 && minutes <= 720.0)
                        )
                    ),
                    _.Intraday
                ) }

        KeyTable(declare, checkLocation)

    /// A source with nothing set but its location.
    let at (location: Location) : Source = { table.Default with Location = location }
