namespace StarTime

/// A value of one period and the days, both inclusive, on which it was the published figure.
[<Struct>]
type internal Release =
    {
        Day: Day
        From: Day
        /// `Int32.MaxValue` while the figure stands.
        Until: Day
        /// How many later vintages gave the figure again.
        Repeats: int
        Value: float
    }

/// One series as it was read, before any transform.
type internal TimeSeries =
    {
        Name: string
        /// Where it came from, for messages.
        File: string
        Frequency: Frequency
        /// Strictly rising. A month or longer period, fiscal or not, carries its first day;
        /// a week or day the date it was given.
        Days: Day[]
        /// The latest figure of each period, all finite: a missing period is absent.
        Values: float[]
        /// Every published figure, by period and then by date of release. Empty when the source has no vintages.
        Releases: Release[]
        /// The transform code (1 to 7) that the file itself gives.
        Code: int option
        /// Other names that a study may call it by: those that earlier releases gave it.
        FormerNames: string list
        /// The source's `frequency` or the file's labels state the frequency, so it does not rest on the dates.
        IsFrequencyStated: bool
        /// The weekday on which its weeks end, where the file says so, as ISO week numbers do.
        LastWeekday: System.DayOfWeek option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal TimeSeries =
    /// A series that has no vintages, and of which its file says nothing more.
    let create (name: string) (file: string) (frequency: Frequency) (days: Day[]) (values: float[]) : TimeSeries =
        { Name = name
          File = file
          Frequency = frequency
          Days = days
          Values = values
          Releases = [||]
          Code = None
          FormerNames = []
          IsFrequencyStated = false
          LastWeekday = None }

/// The series of a study's sources, in file order.
[<NoComparison>]
type internal Dataset =
    {
        Series: TimeSeries list
        /// Each file that was read, with its SHA-256 in lower-case hexadecimal.
        Inputs: (string * string) list
        /// What was left out or decided while reading, for the user to see.
        Notes: string list
        /// What may have been misread. Shown even under `--quiet`.
        Warnings: string list
    }
