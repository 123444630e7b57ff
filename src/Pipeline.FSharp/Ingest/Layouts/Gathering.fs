/// Joins the series of several tables, and of several sources, into one list with distinct names.
module internal StarTime.Ingest.Gathering

open System
open StarTime

let areSame (one: TimeSeries) (other: TimeSeries) : bool =
    one.Frequency = other.Frequency
    && one.Days = other.Days
    && one.Values = other.Values
    && one.Releases = other.Releases

/// The day in a name such as us-2016-06-29 or GDP_20160629. A month, as in FRED-MD's 2019-02, gives its last day.
let private dayInName (name: string) : Day option =
    let within (length: int) =
        seq { 0 .. name.Length - length }
        |> Seq.filter (fun start ->
            let isEdge (index: int) =
                index < 0 || index >= name.Length || not (Char.IsAsciiDigit name[index])

            isEdge (start - 1)
            && isEdge (start + length)
            && Seq.forall (isEdge >> not) [ start; start + 3; start + length - 1 ])
        |> Seq.tryPick (fun start ->
            match Dates.read Dates.YearFirst 0 (name.Substring(start, length)) with
            | ValueSome stamp when stamp.Period.IsDaily && length >= 8 -> Some stamp.Day
            | ValueSome stamp when stamp.Period.IsMonthly -> Some(Day.firstOfMonth (Day.month stamp.Day + 1) - 1)
            | _ -> None)

    List.tryPick within [ 10; 8; 7 ]

/// The vintages of files whose names differ only in a date; None for any other names.
let vintagesIn (names: string list) : Day list option =
    let days = List.choose dayInName names
    let patterns = names |> List.distinctBy (String.filter Char.IsLetter)

    if patterns.Length = 1 && (List.distinct days).Length = names.Length then
        Some days
    else
        None

/// A series with the name of its sheet or file.
type private Found = { Part: string; IsAlone: bool; Series: TimeSeries }

/// One series from parts that share no period, such as a file for each year.
let private consecutive (parts: TimeSeries list) : TimeSeries option =
    let ordered = parts |> List.sortBy (fun one -> one.Days[0])

    let follows (one: TimeSeries, next: TimeSeries) =
        Array.last one.Days < next.Days[0]
        && one.Frequency = next.Frequency
        && one.Releases.Length + next.Releases.Length = 0

    if List.forall follows (List.pairwise ordered) && not (Headings.isValue ordered.Head.Name) then
        Some
            { ordered.Head with
                Days = ordered |> List.map _.Days |> Array.concat
                Values = ordered |> List.map _.Values |> Array.concat }
    else
        None

/// What several tables that hold a series of one name mean by it.
let private reconcile (note: string -> unit) (namesakes: Found list) : TimeSeries list =
    let all = namesakes |> List.map _.Series
    let canBeSnapshot (one: TimeSeries) = one.Releases.Length = 0 && not one.Frequency.IsUndated

    match consecutive all, namesakes |> List.map _.Part |> vintagesIn with
    | _ when all.Length = 1 -> all
    | Some whole, _ ->
        note "joined the tables that continue one another"
        [ whole ]
    | None, Some days when List.forall canBeSnapshot all ->
        note "took the tables as vintages, dated by their names"
        [ Vintages.ofSnapshots (List.zip days all) ]
    | _ when List.forall (areSame all.Head) all -> [ all.Head ]
    | _ ->
        note "where series share a name, each is named after its sheet or file"

        [ for found in namesakes ->
              { found.Series with
                  Name = found.Part + (if found.IsAlone then "" else "_" + found.Series.Name) } ]

/// A series that only one of several snapshots holds was still not known before that snapshot.
let private datedByName (tables: (string * TimeSeries list) list) (series: TimeSeries list) : TimeSeries list =
    match vintagesIn (List.map fst tables) with
    | Some days when series |> List.exists (fun one -> one.Releases.Length > 0) ->
        let vintage =
            dict
                [ for day, (_, held) in List.zip days tables do
                      for one in held -> one.Name, day ]

        series
        |> List.map (fun one ->
            match vintage.TryGetValue one.Name with
            | true, day when one.Releases.Length = 0 -> Vintages.ofSnapshots [ day, one ]
            | _ -> one)
    | _ -> series

/// The series of all tables of one source. Beside dated tables, those without dates are taken for documentation.
let ofParts (reading: Reading) (file: string) (parts: Part list) : TimeSeries list =
    let hasDates (part: Part) =
        (DateAxis.find { reading.Source with DateColumn = None } part.Table).IsSome

    let laidOut =
        [ for part in parts do
              let notes = ResizeArray<string>()

              match
                  Problem.catch (fun () ->
                      Reshape.layouts { reading with Stem = part.Name; Note = notes.Add } part.Table)
              with
              | Ok layouts -> part, notes, layouts
              // Prose need not be a sound table.
              | Error _ when parts.Length > 1 && not (hasDates part) -> part, notes, []
              | Error problem -> raise (InputException problem) ]

    let isDated (layouts: Layout.Layout list) = layouts |> List.exists _.DateAxis.IsSome
    let anyDated = laidOut |> List.exists (fun (_, _, layouts) -> isDated layouts)

    let tables =
        [ for part, notes, layouts in laidOut do
              if not layouts.IsEmpty && isDated layouts = anyDated then
                  Seq.iter reading.Note notes
                  part.Name, layouts |> List.collect (Shapes.read { reading with Stem = part.Name })
              elif part.Table.Rows > 0 then
                  reading.Note $"{part.Table.File}: left out, as it has no dated numbers" ]

    match tables |> List.filter (snd >> List.isEmpty >> not) with
    | [] -> Problem.inFile file "there are no rows of numbers here; if there should be, set delimiter or encoding"
    | [ _, series ] -> series
    | several ->
        [ for part, series in several do
              for one in series -> { Part = part; IsAlone = series.Tail.IsEmpty; Series = one } ]
        |> List.groupBy _.Series.Name
        |> List.collect (snd >> reconcile (fun text -> reading.Note $"{file}: {text}"))
        |> datedByName several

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
        | Some _ when series.Frequency.IsUndated ->
            Problem.inFile series.File "vintage is set, but the table has no dates"
        | Some day when series.Releases.Length > 0 ->
            match Vintages.knownOn day series with
            | known when known.Days.Length > 0 -> None, known
            | _ ->
                Problem.inFile
                    series.File
                    $"vintage is {Day.iso day}, which is before the first vintage of {series.Name}"
        | _ -> vintage, series

    [ for _, group in found |> List.map dated |> List.groupBy (fun (_, one) -> one.Name) do
          let first = snd group.Head

          if group |> List.forall (fst >> Option.isSome) then
              Vintages.ofSnapshots [ for day, one in group -> day.Value, one ]
          else
              match group.Tail |> List.tryFind (fun (_, other) -> not (areSame first other)) with
              | None -> first
              | Some(_, other) ->
                  ($"{first.Name} differs from the series of that name in {first.File}; "
                   + "set name on one of the sources, or vintage on each if they are snapshots of one series")
                  |> Problem.inFile other.File ]
