/// Recognises a long table, in which some columns say what series each row belongs to.
module internal StarTime.Ingest.SeriesKeys

open System
open System.Collections.Generic
open StarTime
open StarTime.Ingest.Layout

/// The rows of a table, divided into series.
[<NoEquality; NoComparison>]
type Grouping =
    {
        Columns: int list
        /// For each row of data, its place in `Names`.
        Groups: int[]
        /// Empty text where no column gives a name.
        Names: string[]
    }

let private refine (layout: Layout) (grouping: Grouping) (column: int) : Grouping =
    let name (index: int) =
        match grouping.Names[grouping.Groups[index]], layout.Table.Text(layout.Rows[index], column) with
        | "", cell -> cell
        | outer, cell -> outer + "." + cell

    let groups, names = DateColumn.intern layout.Rows.Length name
    { Columns = column :: grouping.Columns; Groups = groups; Names = names }

/// Names that differ only in case, spaces or a final point are one series, unless they share a period.
let private respelled (reading: Reading) (layout: Layout) (moments: int -> int64) (grouping: Grouping) : Grouping =
    let folded (name: string) = name.TrimEnd('.').Replace(" ", "").ToLowerInvariant()

    let families =
        Array.indexed grouping.Names
        |> Array.groupBy (snd >> folded)
        |> Array.map snd
        |> Array.filter (fun family -> family.Length > 1)

    if families.Length = 0 then
        grouping
    else
        let rows = grouping.Names |> Array.map (fun _ -> ResizeArray<int64>())
        grouping.Groups |> Array.iteri (fun index group -> rows[group].Add(moments index))
        let names = Array.copy grouping.Names

        for family in families do
            let all = family |> Array.collect (fun (group, _) -> rows[group].ToArray())

            if HashSet(all).Count = all.Length then
                let usual = family |> Array.maxBy (fun (group, _) -> rows[group].Count) |> snd
                family |> Array.iter (fun (group, _) -> names[group] <- usual)

                let spellings = family |> Array.map (snd >> Wording.quote) |> Wording.some
                reading.Note $"{layout.Table.File}: took {spellings} for one series, {usual}"

        let groups, distinct = DateColumn.intern layout.Rows.Length (fun index -> names[grouping.Groups[index]])
        { grouping with Groups = groups; Names = distinct }

/// `moments` is equal for two rows that speak of the same period in the same vintage.
let find (reading: Reading) (layout: Layout) (columns: int list) (moments: int -> int64) : Grouping =
    let table, count = layout.Table, layout.Rows.Length
    let whole = { Columns = []; Groups = Array.zeroCreate count; Names = [| "" |] }

    let named (test: string -> bool) =
        columns |> List.filter (fun column -> test layout.Names[column])

    let repeated (grouping: Grouping) =
        let seen = HashSet<int64>()

        for index in 0 .. count - 1 do
            seen.Add(moments index * 1_000_003L + int64 grouping.Groups[index]) |> ignore

        count - seen.Count

    // A few repeats are a fault to report, not a sign of further series.
    let repeats (grouping: Grouping) =
        let rows = repeated grouping
        rows > 1 && 50 * rows >= count

    let isText (column: int) =
        [ 0; count / 2; count - 1 ]
        |> List.forall (fun index -> not (Numbers.isNumber (table.Cell(layout.Rows[index], column))))
        && not (
            Numbers.isMissing (table.Cell(layout.Rows[count / 2], column))
            && Numbers.isMissing (table.Cell(layout.Rows[0], column))
        )

    let divide (grouping: Grouping) (column: int) =
        let finer = refine layout grouping column
        if finer.Names.Length > grouping.Names.Length then finer else grouping

    let texts = named (Headings.isRemark >> not) |> List.filter isText
    let hasValue = not (named Headings.isValue).IsEmpty

    let byName =
        named Headings.isSeries
        |> List.map (refine layout whole)
        |> List.tryFind (fun grouping ->
            let column = grouping.Columns.Head
            let isShared = 2 * grouping.Names.Length <= count

            if isText column then
                hasValue || columns.Length = 2 && isShared || repeats whole
            else
                isShared && repeats whole)

    // In SDMX the dimensions come before the period. Their codes, unlike their labels, always tell series apart.
    let isDimension (column: int) =
        let name = layout.Names[column]

        layout.DateAxis |> Option.exists (fun axis -> column < axis.Columns.Head)
        && not (name = "" || Headings.isRemark name || Headings.isValue name || Headings.isDataflow name)
        && layout.Rows |> Array.forall (fun row -> not (table.Cell(row, column).Contains ' '))

    let first =
        match byName with
        | None when not (named Headings.isSdmxValue).IsEmpty ->
            columns |> List.filter isDimension |> List.fold divide whole
        | _ -> defaultArg byName whole

    // Whole numbers under any heading, such as permno, are codes if they alone explain why most periods recur.
    // A column that holds 0 is a flag or an hour.
    let byCode (grouping: Grouping) =
        let isCode (column: int) =
            layout.Rows
            |> Array.forall (fun row ->
                let cell = table.Cell(row, column)
                not (cell.ContainsAnyExceptInRange('0', '9')) && cell.ContainsAnyExcept '0')

        let explains (finer: Grouping) = 3 * finer.Names.Length <= count && repeated finer = 0

        if columns.Length > grouping.Columns.Length + 1 && 3 * repeated grouping >= count then
            match
                named (Headings.isValue >> not)
                |> Seq.filter isCode
                |> Seq.map (refine layout grouping)
                |> Seq.tryFind explains
            with
            | Some finer ->
                reading.Note
                    $"{table.File}: took the numbers under {Wording.quote layout.Names[finer.Columns.Head]} for the names of series"

                finer
            | None -> grouping
        else
            grouping

    texts
    |> List.fold (fun grouping column -> if repeats grouping then divide grouping column else grouping) first
    |> byCode
    |> respelled reading layout moments
