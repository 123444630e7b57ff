/// Finds the data frames, time series and matrices among R's objects, however deep in lists they are.
module internal StarTime.Ingest.RTables

open System
open System.Globalization
open StarTime
open StarTime.Ingest.RObjects

[<NoEquality; NoComparison>]
type private Column = { Heading: string; Count: int; Cell: int -> obj }

let private attribute (name: string) (item: RObject) : RObject option =
    item.Attributes |> List.tryFind (fst >> (=) name) |> Option.map snd

let private contentOf (name: string) (item: RObject) : Content =
    attribute name item |> Option.fold (fun _ found -> found.Content) Other

let private textAt (texts: Content) (index: int) : string =
    match texts with
    | Texts(count, text) when index >= 0 && index < count && not (isNull (text index)) -> text index
    | _ -> ""

let private inherits (kind: string) (item: RObject) : bool =
    match contentOf "class" item with
    | Texts(count, text) -> Seq.init (min count 100) text |> Seq.contains kind
    | _ -> false

let private ofYears (years: float) : obj =
    let month = int (round (years * 12.0))
    Day.toDate (Day.firstOfMonth month)

/// Seconds since 1970 as clock times.
let private clockTimes
    (reading: Reading)
    (file: string)
    (zone: string)
    (count: int)
    (seconds: int -> float)
    : float -> obj =
    let instants = Seq.init count seconds |> Seq.filter Double.IsFinite |> Seq.map DateTime.UnixEpoch.AddSeconds
    DateTime.UnixEpoch.AddSeconds >> Clocks.ofColumn reading file (Some zone) true instants >> box

/// The periods of tsibble are stored as their first days. Its quarters may be fiscal, and its weeks start on any day.
let private ofTsibble (item: RObject) (days: float) : obj =
    let first = DateTime.UnixEpoch.AddDays(floor days)

    if inherits "yearweek" item && first.DayOfWeek = DayOfWeek.Monday then
        $"{ISOWeek.GetYear first}-W{ISOWeek.GetWeekOfYear first}"
    elif inherits "yearweek" item then
        first.AddDays 6.0
    else
        Day.iso (DateOnly.FromDateTime first).DayNumber
        + (if inherits "yearquarter" item then "/P3M" else "/P1M")
        |> box

let private column (reading: Reading) (file: string) (heading: string) (item: RObject) : Column option =
    let numeric (count: int) (number: int -> float) (convert: float -> obj) =
        Some
            { Heading = heading
              Count = count
              Cell = fun row -> if Double.IsNaN(number row) then null else convert (number row) }

    match item.Content with
    | Numbers(count, number) when inherits "factor" item ->
        numeric count number (fun level -> textAt (contentOf "levels" item) (int level - 1))
    | Numbers(count, number) when
        [ "yearquarter"; "yearmonth"; "yearweek" ] |> List.exists (fun kind -> inherits kind item)
        ->
        numeric count number (ofTsibble item)
    | Numbers(count, number) when inherits "Date" item ->
        numeric count number (fun days -> DateTime.UnixEpoch.AddDays(floor days))
    | Numbers(count, number) when inherits "yearmon" item || inherits "yearqtr" item -> numeric count number ofYears
    | Numbers(count, number) when inherits "POSIXct" item || (attribute "tclass" item).IsSome ->
        numeric count number (clockTimes reading file (textAt (contentOf "tzone" item) 0) count number)
    | Items parts when inherits "POSIXlt" item && parts.Length >= 6 ->
        match parts[3].Content, parts[4].Content, parts[5].Content with
        | Numbers(count, day), Numbers(_, month), Numbers(_, year) ->
            numeric count (fun row -> 1e4 * (year row + 1900.0) + 100.0 * (month row + 1.0) + day row) (fun date ->
                DateOnly.ParseExact(string date, "yyyyMMdd"))
        | _ -> None
    | Numbers(count, number) when inherits "integer64" item ->
        let whole (row: int) = BitConverter.DoubleToInt64Bits(number row)
        numeric count (fun row -> if whole row = Int64.MinValue then nan else float (whole row)) box
    | Numbers(count, number) -> numeric count number box
    | Texts(count, text) -> Some { Heading = heading; Count = count; Cell = text >> box }
    | _ -> None

/// A `ts` has only a start and a number of periods in a year. That fixes months, but weeks and days only roughly.
let private tsDates
    (reading: Reading)
    (file: string)
    (rows: int)
    (start: float)
    (perYear: float)
    : (int -> obj) option =
    let counted (step: int) =
        let year = floor (start + 1e-6)
        let days = if perYear = 52.0 then 364.0 else perYear * float step
        let first = DateOnly(int year, 1, 1).DayNumber + int (round ((start - year) * days))

        reading.Warn(
            $"{file}: a ts with {perYear:g5} periods a year holds no dates, so they were counted from {Day.iso first} "
            + $"to {Day.iso (first + step * (rows - 1))}; for exact dates, save a zoo object or a data frame"
        )

        Some(fun (row: int) -> box (Day.toDate (first + step * row)))

    if 12.0 % perYear = 0.0 then
        Some(fun row -> ofYears (start + float row / perYear))
    elif perYear >= 52.0 && perYear <= 53.0 then
        counted 7
    elif perYear >= 365.0 && perYear <= 366.0 then
        counted 1
    else
        reading.Warn
            $"{file}: the time of this ts, with {perYear:g5} periods a year, gives no dates, so the rows are taken as undated; save a zoo object or a data frame"

        None

/// The dates of a `ts`, `timeSeries`, `zoo` or `xts` object, if it has any.
let private timesOf (reading: Reading) (file: string) (rows: int) (item: RObject) : Column option =
    let dates (cell: int -> obj) = { Heading = "date"; Count = rows; Cell = cell }

    match contentOf "tsp" item, contentOf "positions" item, attribute "index" item with
    | Numbers(3, span), _, _ when span 0 >= 1500.0 && span 1 <= 2300.0 ->
        tsDates reading file rows (span 0) (span 2) |> Option.map dates
    | _, Numbers(count, seconds), _ when count = rows ->
        Some(dates (seconds >> clockTimes reading file (textAt (contentOf "FinCenter" item) 0) count seconds))
    | _, _, Some index -> column reading file "date" index
    | _ -> None

/// A vector, or a matrix column by column.
let private matrixColumns (reading: Reading) (file: string) (name: string) (item: RObject) : Column list =
    let labels (side: int) =
        match contentOf "dimnames" item with
        | Items sides when sides.Length = 2 -> sides[side]
        | _ ->
            (if side = 0 then attribute "names" item else None)
            |> Option.defaultValue { Content = Other; Attributes = [] }

    match column reading file name item with
    | None -> []
    | Some all ->
        let rows, width =
            match contentOf "dim" item with
            | Numbers(2, size) when size 0 * size 1 = float all.Count -> int (size 0), int (size 1)
            | _ -> all.Count, 1

        Unpacking.requireCells file (int64 rows) width

        [ yield! timesOf reading file rows item |> Option.orElse (column reading file "" (labels 0)) |> Option.toList

          for index in 0 .. width - 1 do
              let heading = textAt (labels 1).Content index

              { Heading =
                  (if heading <> "" then heading
                   elif width = 1 then name
                   else $"{name}_{index + 1}")
                Count = rows
                Cell = fun row -> all.Cell(index * rows + row) } ]

let private frameColumns (reading: Reading) (file: string) (frame: RObject) (items: RObject[]) : Column list =
    [ match attribute "row.names" frame with
      | Some({ Content = Texts _ } as labels) -> yield! Option.toList (column reading file "" labels)
      | _ -> ()

      for index, item in Array.indexed items do
          let heading = textAt (contentOf "names" frame) index

          match column reading file heading item with
          | Some found -> found
          | None -> reading.Note $"{file}: left out {heading}: neither numbers nor dates" ]

let private toTable (file: string) (columns: Column list) : Table =
    let rows = columns |> List.fold (fun rows found -> max rows found.Count) 0
    Unpacking.requireCells file (int64 rows) columns.Length

    if columns |> List.exists (fun found -> found.Count <> rows) then
        Problem.inFile file "the columns differ in length; save a plain data frame"

    Seq.init rows (fun row -> columns |> Seq.map (fun found -> found.Cell row))
    |> Seq.append [ columns |> Seq.map (fun found -> box found.Heading) ]
    |> Table.ofFrame file

/// Every object that is a table, with its name. A bare vector counts only when it is all the file holds.
let rec private tables (isRoot: bool) (name: string) (item: RObject) : (string * RObject) list =
    match item.Content with
    | Items _ when inherits "data.frame" item -> [ name, item ]
    | Items items when (attribute "class" item).IsNone ->
        [ for index, inner in Array.indexed items do
              let label = textAt (contentOf "names" item) index
              yield! tables false (if label = "" then $"{name}_{index + 1}" else label) inner ]
    | Pairs pairs when isRoot ->
        pairs |> List.collect (fun (label, inner) -> tables (pairs.Length = 1) (string label) inner)
    | Numbers _ when isRoot || [ "tsp"; "index"; "dim" ] |> List.exists (fun key -> (attribute key item).IsSome) ->
        [ name, item ]
    | _ -> []

let read (reading: Reading) (file: string) (bytes: byte[]) : Part list =
    Unpacking.guarded file "R file" (fun () ->
        let found = tables true reading.Stem (RObjects.read file bytes)

        if found.IsEmpty then
            Problem.inFile file "this R file holds no data frame, time series or matrix"

        let isWanted = Table.select reading.Source file (List.map fst found)

        [ for name, item in found do
              if isWanted name then
                  let place = if found.Length = 1 then file else $"{file} [{name}]"

                  let columns =
                      match item.Content with
                      | Items items -> frameColumns reading place item items
                      | _ -> matrixColumns reading place name item

                  Part.create reading.Stem (Some name) (toTable place columns) ])
