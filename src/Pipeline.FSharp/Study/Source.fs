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
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Source =
    /// A source with nothing set but its location.
    let at (location: Location) : Source =
        { Location = location
          Vintage = None
          AllVintages = false
          Name = None
          Sheet = None
          DateColumn = None
          DateFormat = None
          Decimal = None
          Delimiter = None
          Encoding = None
          Frequency = None }
