namespace StarTime

open System

/// The place of one table in a study. A fault in one of its keys is refused at that key's line.
type internal Rules(location: StudyLocation, table: string) =
    member _.Under(key: string) : Rules = Rules(location, table + key + ".")

    /// The table at this position, counted from 0, of a list of tables.
    member this.Item(key: string, index: int) : Rules = this.Under(key + "." + string (index + 1))

    member _.Refuse(key: string, cause: string) : unit = StudyLocation.refuse location (table + key) cause

    member this.Require(holds: bool, key: string, cause: string) : unit =
        if not holds then
            this.Refuse(key, cause)

/// Refuses a value of the named key that is out of range.
type internal Check<'T> = Rules -> string -> 'T -> unit

module internal Check =
    let all (checks: Check<'T> list) : Check<'T> =
        fun rules key value -> checks |> List.iter (fun check -> check rules key value)

    let some (check: Check<'T>) : Check<'T option> = fun rules key -> Option.iter (check rules key)

    let each (check: Check<'T>) : Check<'T list> = fun rules key -> List.iter (check rules key)

    let that (holds: 'T -> bool) (cause: string) : Check<'T> =
        fun rules key value -> rules.Require(holds value, key, cause)

    let within (least: int) (most: int) : Check<int> =
        fun rules key value ->
            if value < least then
                rules.Refuse(key, $"{key} must be at least {least}, not {value}")
            elif value > most then
                rules.Refuse(key, $"{key} is {value}, which is past the limit of {most}")

    let number (wanted: string) (holds: float -> bool) : Check<float> =
        fun rules key value ->
            if not (Double.IsFinite value && holds value) then
                rules.Refuse(key, $"{key} must be {wanted}, not {value}")

    let finite: Check<float> = number "finite" Double.IsFinite

    let notNegative: Check<float> = number "0 or more" (fun value -> value >= 0.0)

    let share: Check<float> = number "between 0 and 1" (fun value -> value > 0.0 && value < 1.0)

    let distinct (name: 'T -> string) : Check<'T list> =
        fun rules key values ->
            let seen = Collections.Generic.HashSet<string>()

            for value in List.map name values do
                rules.Require(not (String.IsNullOrWhiteSpace value), key, key + " cannot be empty text")
                rules.Require(seen.Add value, key, key + " lists " + value + " twice")

    /// A list with something in it and nothing twice.
    let listed (name: 'T -> string) : Check<'T list> =
        fun rules key values ->
            rules.Require(not values.IsEmpty, key, key + " needs at least one value")
            distinct name rules key values

    let named: Check<string> = fun rules key name -> listed id rules key [ name ]

    let counts (least: int) (most: int) : Check<int list> = all [ each (within least most); listed string ]

    let rising: Check<int list> =
        fun rules key values ->
            counts 1 Limits.lags rules key values
            rules.Require(List.sort values = values, key, key + " must rise, as in [1, 5, 20]")

    let among (what: string) (known: string list) : Check<string> =
        fun rules key name ->
            if not (List.contains name known) then
                let nearest = Problem.nearest known name |> Option.defaultValue ""
                rules.Refuse(key, $"there is no {what} \"{name}\"; did you mean \"{nearest}\"?")

    let ordered: Check<DateRange> =
        fun rules key range ->
            if range.First > range.Last then
                let first, last = Day.iso range.First.DayNumber, Day.iso range.Last.DayNumber
                rules.Refuse(key, $"the first day, {first}, is after the last, {last}")
