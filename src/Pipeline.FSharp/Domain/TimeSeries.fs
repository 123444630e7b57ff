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
        /// Strictly rising. A month or longer period carries its first day; a week or day the date it was given.
        Days: Day[]
        /// The latest figure of each period, all finite: a missing period is absent.
        Values: float[]
        /// Every published figure, by period and then by date of release. Empty when the source has no vintages.
        Releases: Release[]
        /// The transform code (1 to 7) that the file itself gives.
        Code: int option
    }

/// The series of a study's sources, in file order.
[<NoComparison>]
type internal Dataset =
    {
        Series: TimeSeries list
        /// Each file that was read, with its SHA-256 in lower-case hexadecimal.
        Inputs: (string * string) list
        /// What was left out or decided while reading, for the user to see.
        Notes: string list
    }
