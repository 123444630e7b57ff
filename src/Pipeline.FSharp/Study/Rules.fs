namespace StarTime

open System

/// Checks on the keys of one table of a study, each refused at the key's line.
type internal Rules(origin: Origin, table: string) =
    member _.Under(key: string) : Rules = Rules(origin, table + key + ".")

    /// The table at this position, counted from 0, of a list of tables.
    member this.Item(key: string, index: int) : Rules = this.Under(key + "." + string (index + 1))

    member _.Refuse(key: string, cause: string) : unit = Origin.refuse origin (table + key) cause

    member this.Require(holds: bool, key: string, cause: string) : unit =
        if not holds then
            this.Refuse(key, cause)

    member this.Within(key: string, least: int, most: int, values: int seq) : unit =
        for value in values do
            if value < least then
                this.Refuse(key, $"{key} must be at least {least}, not {value}")
            elif value > most then
                this.Refuse(key, $"{key} is {value}, which is past the limit of {most}")

    member this.Numbers(key: string, wanted: string, holds: float -> bool, values: float seq) : unit =
        for value in values do
            if not (Double.IsFinite value && holds value) then
                this.Refuse(key, $"{key} must be {wanted}, not {value}")

    member this.NotNegative(key: string, values: float seq) : unit =
        this.Numbers(key, "0 or more", (fun value -> value >= 0.0), values)

    member this.Share(key: string, values: float seq) : unit =
        this.Numbers(key, "between 0 and 1", (fun value -> value > 0.0 && value < 1.0), values)

    member this.Distinct(key: string, values: string seq) : unit =
        let seen = Collections.Generic.HashSet<string>()

        for value in values do
            this.Require(not (String.IsNullOrWhiteSpace value), key, key + " cannot be empty text")
            this.Require(seen.Add value, key, key + " lists " + value + " twice")

    /// A list with something in it and nothing twice.
    member this.Listed(key: string, values: string list) : unit =
        this.Require(not values.IsEmpty, key, key + " needs at least one value")
        this.Distinct(key, values)

    member this.Counts(key: string, least: int, most: int, values: int list) : unit =
        this.Within(key, least, most, values)
        this.Listed(key, List.map string values)

    member this.Rising(key: string, values: int list) : unit =
        this.Counts(key, 1, Limits.lags, values)
        this.Require(List.sort values = values, key, key + " must rise, as in [1, 5, 20]")

    member this.Known(key: string, what: string, known: string list, name: string) : unit =
        if not (List.contains name known) then
            let nearest = Problem.nearest known name |> Option.defaultValue ""
            this.Refuse(key, $"there is no {what} \"{name}\"; did you mean \"{nearest}\"?")

    member this.Ordered(key: string, first: DateOnly, last: DateOnly) : unit =
        if first > last then
            this.Refuse(key, $"the first day, {Day.iso first.DayNumber}, is after the last, {Day.iso last.DayNumber}")
