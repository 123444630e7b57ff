/// A Stata file as a table, with its dates written out.
module internal StarTime.Ingest.StataTables

open System
open StarTime
open StarTime.Ingest.StataObjects

/// The letter that says what a date counts since 1960: q in %tq, d in %td and in the older %d.
let private unitOf (variable: Variable) : char option =
    match List.ofSeq (variable.Format.Replace("%-", "%")) with
    | '%' :: 't' :: unit :: _ when unit <> 'g' -> Some unit
    | '%' :: 'd' :: _ -> Some 'd'
    | _ -> None

let private dateOf (unit: char) (count: float) : obj =
    let inYear (perYear: int) =
        let years = floor (count / float perYear)
        1960 + int years, int (count - years * float perYear) + 1

    match unit, inYear 52 with
    | 'd', _ -> DateTime(1960, 1, 1).AddDays(floor count)
    | ('c' | 'C'), _ -> DateTime(1960, 1, 1).AddMilliseconds count
    // Stata's first week starts on 1 January, and its 52nd takes the days that are left over.
    | 'w', (year, week) -> DateTime(year, 1, 1).AddDays(7.0 * float (week - 1))
    | 'm', _ -> inYear 12 ||> sprintf "%dM%d" |> box
    | 'q', _ -> inYear 4 ||> sprintf "%dQ%d" |> box
    | 'h', _ -> inYear 2 ||> sprintf "%dH%d" |> box
    | 'y', _ -> $"{count}-01-01/P1Y"
    | _ -> count

let read (file: string) (bytes: byte[]) : Table =
    let rows, all = StataObjects.read file bytes
    let calendars, variables = all |> Array.partition (unitOf >> (=) (Some 'b'))
    let dates, others = variables |> Array.partition (fun variable -> (unitOf variable).IsSome)

    if dates.Length = 0 && calendars.Length > 0 then
        ($"{calendars[0].Name} counts the days of a Stata business calendar, which the file does not hold; "
         + "in Stata, make plain dates with dofb()")
        |> Problem.inFile file

    // In a panel, labelled numbers name the series. Elsewhere they are values, as a recession dummy's are.
    let isPanel =
        Array.append dates (others |> Array.filter (fun variable -> Headings.isTemporal variable.Name))
        |> fun times ->
            times.Length > 0
            && (Seq.init rows (fun row -> times |> Array.map (fun time -> time.Cell row))
                |> Seq.distinct
                |> Seq.length)
                <
                rows

    let column (variable: Variable) : int -> obj =
        let label (row: int) =
            match variable.Cell row with
            | :? float as code when variable.Labels.ContainsKey(int code) -> Some variable.Labels[int code]
            | _ -> None

        match unitOf variable with
        | Some unit -> fun row -> tryUnbox (variable.Cell row) |> Option.fold (fun _ count -> dateOf unit count) null
        | None when
            isPanel
            && not (Headings.isTemporal variable.Name)
            && Seq.init rows label |> Seq.forall Option.isSome
            ->
            fun row -> (label row).Value
        | None -> variable.Cell

    let columns = Array.map column variables

    Unpacking.guarded file "Stata file" (fun () ->
        Seq.init rows (fun row -> columns |> Seq.map (fun cell -> cell row))
        |> Seq.append [ variables |> Seq.map (fun variable -> box variable.Name) ]
        |> Table.ofFrame file)
