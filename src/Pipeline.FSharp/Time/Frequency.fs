namespace StarTime

/// How often a series is observed.
[<RequireQualifiedAccess>]
type Frequency =
    /// Rows in order, with no dates.
    | Undated
    /// Seven days a week.
    | Daily
    /// Five days a week, less holidays.
    | Weekdays
    | Weekly
    | Monthly
    | Quarterly
    | Semiannual
    | Annual

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Frequency =
    /// The spelling in study files and output.
    let names: (string * Frequency) list =
        [ "undated", Frequency.Undated
          "daily", Frequency.Daily
          "weekdays", Frequency.Weekdays
          "weekly", Frequency.Weekly
          "monthly", Frequency.Monthly
          "quarterly", Frequency.Quarterly
          "semiannual", Frequency.Semiannual
          "annual", Frequency.Annual ]

    let name (frequency: Frequency) : string = names |> List.find (snd >> (=) frequency) |> fst

    // Made once, since every date of every series asks.
    let private lengths: int option[] = Array.init 13 Some

    /// The length of a period that is made of whole months.
    let months (frequency: Frequency) : int option =
        match frequency with
        | Frequency.Monthly -> lengths[1]
        | Frequency.Quarterly -> lengths[3]
        | Frequency.Semiannual -> lengths[6]
        | Frequency.Annual -> lengths[12]
        | _ -> None

    let isDaily (frequency: Frequency) : bool = frequency.IsDaily || frequency.IsWeekdays

    let perYear (frequency: Frequency) : int =
        match frequency with
        | Frequency.Undated -> 1
        | Frequency.Daily -> 365
        | Frequency.Weekdays -> 252
        | Frequency.Weekly -> 52
        | Frequency.Monthly -> 12
        | Frequency.Quarterly -> 4
        | Frequency.Semiannual -> 2
        | Frequency.Annual -> 1

    let isFaster (frequency: Frequency) (other: Frequency) : bool =
        not (isDaily other) && perYear frequency > perYear other
