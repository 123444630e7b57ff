/// What `--assume` asks for: values that have not come out, as if they had.
module internal StarTime.Scenario

open System
open System.Globalization
open System.Text.RegularExpressions

let private periodOf (text: string) : (Day * Frequency) option =
    let parts = Regex.Match(text.Trim(), "^([0-9]{4})(?:-?[Qq]([1-4])|-([0-9]{1,2})(?:-([0-9]{1,2}))?)?$")

    let part (index: int) =
        if parts.Groups[index].Success then Some(int parts.Groups[index].Value) else None

    let written =
        if (part 4).IsSome then Frequency.Daily
        elif (part 3).IsSome then Frequency.Monthly
        elif (part 2).IsSome then Frequency.Quarterly
        else Frequency.Annual

    part 1
    |> Option.bind (fun year ->
        let month = part 3 |> Option.orElse (part 2 |> Option.map (fun quarter -> 3 * quarter - 2))

        match
            DateOnly.TryParseExact(
                $"{year}-{defaultArg month 1}-{defaultArg (part 4) 1}",
                "yyyy-M-d",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None
            )
        with
        | true, date -> Some(Day.ofDate date, written)
        | _ -> None)

/// Reads `SERIES:PERIOD=VALUE`. A name may itself hold a colon.
let parse (text: string) : Assumption =
    let parts = Regex.Match(text, "^(.+):([^:=]+)=([^=]+)$")

    match
        periodOf parts.Groups[2].Value,
        Double.TryParse(parts.Groups[3].Value, NumberStyles.Float, CultureInfo.InvariantCulture)
    with
    | Some(period, written), (true, value) when Double.IsFinite value ->
        { Series = parts.Groups[1].Value.Trim()
          Period = period
          Written = written
          Value = value }
    | _ ->
        Problem.refuse
            $"--assume takes a series, a period and a value in the series' own units, as in PAYEMS:2016-07=144300, not \"{text}\""

/// The assumptions with the dates of their periods, each with its series' frequency. `known` is what they are added to.
let resolve (archive: Archive) (known: Known) (assumed: Assumption list) : (Assumption * Frequency) list =
    let inputs = Panel.allInputs archive.Panel

    let dated (one: Assumption) =
        match inputs |> List.tryFind (fun input -> input.Series = one.Series) with
        | Some input ->
            let series = known.Series input

            if Frequency.isFaster series.Frequency one.Written then
                $"--assume: {one.Series} is {Frequency.name series.Frequency}, and {Day.label one.Written one.Period} holds several of its values; "
                + $"name one period, as in {one.Series}:{Day.label series.Frequency one.Period}"
                |> Problem.refuse

            { one with
                Period = Assumption.dateIn series.Calendar (archive.Publication input).Series one.Period },
            series
        | None ->
            let nearest = Problem.nearest (inputs |> List.map _.Series) one.Series
            Problem.refuse $"--assume: the study uses no series \"{one.Series}\"; the nearest is \"{nearest.Value}\""

    let all = List.map dated assumed

    for _, own in all |> List.groupBy (fst >> _.Series) do
        let series = snd own.Head
        let slots = own |> List.map (fun (one, _) -> Regular.slotHolding series one.Period)

        for slot in slots do
            if slots |> List.filter ((=) slot) |> List.length > 1 then
                Problem.refuse $"--assume gives {series.Name} two values for {Regular.label series slot}"

            if slot > series.Days.Length && not (List.contains (slot - 1) slots) then
                Problem.refuse
                    $"--assume: {series.Name} has no value for {Regular.label series (slot - 1)}, so assume that one too"

    [ for one, series in all -> one, series.Frequency ]
