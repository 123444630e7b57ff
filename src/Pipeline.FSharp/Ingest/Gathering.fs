/// Joins the series of several tables, and of several sources, into one list with distinct names.
module internal StarTime.Ingest.Gathering

open System
open StarTime

let areSame (one: TimeSeries) (other: TimeSeries) : bool =
    one.Frequency = other.Frequency && one.Days = other.Days && one.Values = other.Values && one.Releases = other.Releases

/// The day in a name such as us-2016-06-29 or GDP_20160629. A month, as in FRED-MD's 2019-02, gives its last day.
let dayInName (name: string) : Day option =
    let within (length: int) =
        seq { 0 .. name.Length - length }
        |> Seq.filter (fun start ->
            let isEdge (index: int) = index < 0 || index >= name.Length || not (Char.IsAsciiDigit name[index])
            isEdge (start - 1) && isEdge (start + length) && Seq.forall (isEdge >> not) [ start; start + 3; start + length - 1 ])
        |> Seq.tryPick (fun start ->
            match Dates.read Dates.YearFirst 0 (name.Substring(start, length)) with
            | ValueSome stamp when stamp.Period.IsDaily && length >= 8 -> Some stamp.Day
            | ValueSome stamp when stamp.Period.IsMonthly -> Some(Day.firstOfMonth (Day.month stamp.Day + 1) - 1)
            | _ -> None)

    List.tryPick within [ 10; 8; 7 ]

let private namesakes (nameOf: 'a -> string) (items: 'a list) : 'a list list = items |> List.groupBy nameOf |> List.map snd

/// Tables that share a name are vintages if their own names are dates, and otherwise lend the series their names.
let private reconcile (reading: Reading) (file: string) (tables: (string * TimeSeries list) list) : TimeSeries list =
    let groups = [ for part, series in tables do for one in series -> part, series.Length, one ] |> namesakes (fun (_, _, one) -> one.Name)
    let differs (group: (string * int * TimeSeries) list) = group |> List.pairwise |> List.exists (fun ((_, _, one), (_, _, next)) -> not (areSame one next))
    let clashing = groups |> List.filter differs |> List.map (fun group -> let _, _, one = group.Head in one.Name)

    // Tables that continue one another, such as one for each year, share no period.
    let continues (series: TimeSeries list) =
        series |> List.sortBy (fun one -> one.Days[0]) |> List.pairwise
        |> List.forall (fun (one, next) -> Array.last one.Days < next.Days[0] && one.Frequency = next.Frequency && one.Releases.Length + next.Releases.Length = 0)

    let areSnapshots =
        not clashing.IsEmpty
        && tables |> List.forall (fun (part, series) -> (dayInName part).IsSome && series |> List.forall (fun one -> one.Releases.Length = 0 && not one.Frequency.IsUndated))
        && groups |> List.forall (fun group -> (group |> List.distinctBy (fun (part, _, _) -> dayInName part)).Length = group.Length)

    let joined (group: (string * int * TimeSeries) list) =
        let series = [ for _, _, one in group -> one ]

        if group.Length > 1 && continues series && not (Headings.isValue series.Head.Name) then
            let ordered = series |> List.sortBy (fun one -> one.Days[0])
            reading.Note $"{file}: joined the {group.Length} consecutive parts of {series.Head.Name}"
            [ { ordered.Head with Days = ordered |> List.map _.Days |> Array.concat; Values = ordered |> List.map _.Values |> Array.concat } ]
        elif areSnapshots then
            [ Vintages.ofSnapshots [ for part, _, one in group -> (dayInName part).Value, one ] ]
        elif differs group then
            let renamed = [ for part, count, one in group -> { one with Name = (if count = 1 then part else part + "_" + one.Name) } ]
            reading.Note $"{file}: several tables have a series {series.Head.Name}, so these are named {renamed |> List.map _.Name |> Wording.some}"
            renamed
        else
            [ series.Head ]

    let series = List.collect joined groups

    if areSnapshots && series |> List.exists (fun one -> one.Releases.Length > 0) then
        reading.Note $"{file}: took the tables as vintages, dated by their names"

    series

/// The series of all tables of one source. Beside dated tables, those without dates are taken for documentation.
let ofParts (reading: Reading) (file: string) (parts: Part list) : TimeSeries list =
    let laidOut =
        [ for part in parts do
              let notes = ResizeArray<string>()
              let layouts = Problem.catch (fun () -> Reshape.layouts { reading with Stem = part.Name; Note = notes.Add } part.Table)
              part, notes, layouts ]

    let isDated (layouts: Result<Layout.Layout list, Problem>) = layouts |> Result.exists (List.exists _.Timeline.IsSome)
    let anyDated = laidOut |> List.exists (fun (_, _, layouts) -> isDated layouts)

    let tables =
        [ for part, notes, layouts in laidOut do
              match layouts with
              | Error problem -> raise (InputException problem)
              | Ok found when not found.IsEmpty && (isDated layouts || not anyDated) ->
                  Seq.iter reading.Note notes
                  part.Name, found |> List.collect (Shapes.read { reading with Stem = part.Name })
              | Ok _ when part.Table.Rows > 0 && parts.Length > 1 -> reading.Note $"{part.Table.File}: left out, as it has no dated numbers"
              | Ok _ -> () ]

    match tables |> List.filter (snd >> List.isEmpty >> not) with
    | [] -> Problem.inFile file "there are no rows of numbers here; if there should be, set delimiter or encoding"
    | [ _, series ] -> series
    | several -> reconcile reading file several

/// Applies a source's `name`.
let named (source: Source) (series: TimeSeries list) : TimeSeries list =
    match source.Name, series with
    | None, _ -> series
    | Some name, [ only ] -> [ { only with Name = name } ]
    | Some name, _ ->
        let prefix = if name <> "" && Char.IsLetterOrDigit name[name.Length - 1] then name + "_" else name
        series |> List.map (fun one -> { one with Name = prefix + one.Name })

/// Joins what all sources gave, each series with the `vintage` of its source.
let ofSources (found: (Day option * TimeSeries) list) : TimeSeries list =
    let dated (vintage: Day option, series: TimeSeries) =
        match vintage with
        | Some _ when series.Frequency.IsUndated -> Problem.inFile series.File "vintage is set, but the table has no dates"
        | Some day when series.Releases.Length > 0 ->
            match Vintages.knownOn day series with
            | known when known.Days.Length > 0 -> None, known
            | _ -> Problem.inFile series.File $"vintage is {Day.iso day}, which is before the first vintage of {series.Name}"
        | _ -> vintage, series

    [ for group in found |> List.map dated |> namesakes (fun (_, one) -> one.Name) do
          let first = snd group.Head

          if group |> List.forall (fst >> Option.isSome) then
              Vintages.ofSnapshots [ for day, one in group -> day.Value, one ]
          else
              match group.Tail |> List.tryFind (fun (_, other) -> not (areSame first other)) with
              | None -> first
              | Some(_, other) ->
                  $"{first.Name} differs from the series of that name in {first.File}; set name on one of the sources, or vintage on each if they are snapshots of one series"
                  |> Problem.inFile other.File ]
