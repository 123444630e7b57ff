/// Joins the series of several tables, and of several sources, into one list with distinct names.
module internal StarTime.Ingest.Gathering

open System
open StarTime

let areSame (one: TimeSeries) (other: TimeSeries) : bool =
    one.Frequency = other.Frequency
    && one.Days = other.Days
    && one.Values = other.Values
    && one.Releases = other.Releases

/// A series with the table that held it. It has no values until they are unpacked.
[<NoEquality; NoComparison>]
type private Found = { Part: Part; IsAlone: bool; Series: TimeSeries; Values: PackedValues }

let private unpacked (namesakes: Found list) : Found list =
    List.map2
        (fun found values -> { found with Found.Series.Values = values })
        namesakes
        (PackedValues.unpack (List.map _.Values namesakes))

/// As `PartNames.vintagesIn`, which many series ask of the same names.
type private Dating = string list -> Day list option

/// The vintages of tables whose sheets, or else whose files, have names that differ only in a date.
let private vintagesOf (dating: Dating) (parts: Part list) : Day list option =
    dating (parts |> List.map _.Name) |> Option.orElse (dating (parts |> List.map _.Stem))

let private after (label: string) (found: Found) (name: string) : string =
    if found.IsAlone then label else $"{label}_{name}"

/// Earlier releases named series after their tables if the names that they gave them were the same.
let private withFormerTables (found: Found list) : Found list =
    let counts = found |> List.collect _.Series.FormerNames |> List.countBy id |> dict

    [ for one in found do
          let former =
              [ for name in one.Series.FormerNames -> if counts[name] > 1 then after one.Part.Name one name else name ]

          { one with
              Series = { one.Series with FormerNames = one.Series.FormerNames @ former } } ]

/// Series of one name, each named after its table. Of tables that stand one below another, the first keeps the name.
let private keptApart (note: string -> unit) (namesakes: Found list) : TimeSeries list =
    let parts = namesakes |> List.map _.Part

    if parts |> List.forall (fun part -> part.Title.IsSome && part.Table.File = parts.Head.Table.File) then
        note "where tables repeat a heading, the later series are named after their titles"

        namesakes.Head.Series
        :: [ for found in namesakes.Tail ->
                 { found.Series with
                     Name = $"{found.Part.Title.Value}_{found.Series.Name}"
                     FormerNames = [] } ]
    else
        note "where series share a name, each is named after its sheet or file"

        [ for label, found in List.zip (PartNames.labels parts) namesakes ->
              { found.Series with
                  Name = after label found found.Series.Name
                  FormerNames = after found.Part.Name found found.Series.Name :: found.Series.FormerNames } ]

/// What several tables that hold a series of one name mean by it.
let rec private reconcile (dating: Dating) (note: string -> unit) (namesakes: Found list) : TimeSeries list =
    let all, parts = namesakes |> List.map _.Series, namesakes |> List.map _.Part
    let canBeSnapshots = all |> List.forall (fun one -> one.Releases.Length = 0 && not one.Frequency.IsUndated)
    let files = parts |> List.map _.Stem |> List.distinct
    let sheets = namesakes |> List.groupBy _.Part.Name

    let joined () =
        Pieces.consecutive all
        |> Option.orElseWith (fun () -> Pieces.ofRealTime (PartNames.areAlike (parts |> List.map _.Name)) all)

    if all.Length = 1 then
        all
    else
        match joined (), vintagesOf dating parts with
        | Some whole, _ ->
            note "joined the tables that continue one another"
            [ whole ]
        | None, Some days when canBeSnapshots ->
            note "took the tables as vintages, dated by their names"
            [ Vintages.ofSnapshots (List.zip days all) ]
        | None, None when canBeSnapshots && sheets.Length > 1 && files.Length > 1 && (dating files).IsSome ->
            [ for sheet, found in sheets do
                  for one in reconcile dating note found -> { one with Name = after sheet found.Head one.Name } ]
        | _ when List.forall (areSame all.Head) all -> [ all.Head ]
        | _ -> keptApart note namesakes

/// A series that only one of several snapshots holds was still not known before that snapshot.
let private datedByName (found: Found list) (series: TimeSeries list) : TimeSeries list =
    let datedBy (label: Part -> string) =
        let labels = found |> List.map (_.Part >> label) |> List.distinct

        PartNames.vintagesIn labels
        |> Option.map (fun days ->
            let dayOf = dict (List.zip labels days)
            dict [ for one in found -> one.Series.Name, dayOf[label one.Part] ])

    match List.tryPick datedBy [ _.Name; _.Stem ] with
    | Some vintage when series |> List.exists (fun one -> one.Releases.Length > 0) ->
        series
        |> List.map (fun one ->
            match vintage.TryGetValue one.Name with
            | true, day when one.Releases.Length = 0 -> Vintages.ofSnapshots [ day, one ]
            | _ -> one)
    | _ -> series

/// A series that is named after its file, or after the file's only sheet, may have another name in each snapshot.
/// It takes the files' name without the date.
let private acrossSnapshots (whole: string) (parts: Part list) (found: Found list) : Found list =
    let files = parts |> List.map _.Stem |> List.distinct
    let sheetsVary = parts.Length = files.Length && (parts |> List.distinctBy _.Sheet).Length > 1

    if files.Length > 1 && (PartNames.vintagesIn files).IsSome then
        let undated = dict [ for file in files -> file, PartNames.undated file ]

        [ for one in found do
              let shared = undated[one.Part.Stem]
              let stems = one.Part.Stem :: (if sheetsVary then Option.toList (PartNames.ownSheet one.Part) else [])

              match
                  stems
                  |> List.tryPick (fun stem ->
                      PartNames.restemmed stem (if shared = "" then whole else shared) one.Series)
              with
              | Some name -> { one with Series = { one.Series with Name = name } }
              | None -> one ]
    else
        found

/// A series that is still named after a sheet such as Sheet1 takes the name of its file, or of its folder.
let private afterFiles (whole: string) (parts: Part list) (series: TimeSeries list) : TimeSeries list =
    let namesSeries (sheet: string) =
        series |> List.exists (PartNames.restemmed sheet "" >> Option.isSome)

    let generic = parts |> List.groupBy PartNames.genericSheet |> List.filter (fst >> Option.exists namesSeries)
    let taken = series |> List.map _.Name |> set

    let nameOf (one: TimeSeries) =
        generic
        |> List.tryPick (fun (sheet, holders) ->
            let file = if holders.Length = 1 then holders.Head.Stem else whole
            PartNames.restemmed sheet.Value (if generic.Length = 1 then file else $"{file}_{sheet.Value}") one)
        |> Option.filter (taken.Contains >> not)

    [ for one in series -> PartNames.renamed (defaultArg (nameOf one) one.Name) one ]

/// The titles of tables that stand one below another, if they gave one longer series.
let private joinedTitles (namesakes: Found list) (series: TimeSeries list) : string list =
    match series with
    | [ only ] when only.Releases.Length = 0 && only.Days.Length > namesakes.Head.Series.Days.Length ->
        namesakes
        |> List.filter (fun one -> one.Part.Table.File = namesakes.Head.Part.Table.File)
        |> List.choose _.Part.Title
    | _ -> []

/// The series of all tables of one source. Each is packed as it comes, and one name is unpacked at a time.
let ofTables (reading: Reading) (file: string) (tables: PartSeries.Examined<TimeSeries> seq) : TimeSeries list =
    let whole, pack = Containers.stem (IO.Path.TrimEndingDirectorySeparator file), PackedValues.packer ()

    let packed (series: TimeSeries) =
        { series with Values = [||] }, pack series.Name series.Values

    let all = tables |> Seq.map (PartSeries.map packed) |> List.ofSeq
    let several = PartSeries.select reading all

    let found =
        [ for part, series in several do
              for one, values in series -> { Part = part; IsAlone = series.Tail.IsEmpty; Series = one; Values = values } ]

    match List.map fst several with
    | [] ->
        let isText = all |> List.exists _.Part.Table.Delimiter.IsSome
        let keys = if isText then "delimiter, encoding, range or missing" else "sheet, range or missing"
        Problem.inFile file $"there are no rows of numbers here; if there should be, set {keys}"
    | [ part ] -> unpacked found |> List.map _.Series |> afterFiles whole [ part ]
    | parts ->
        let named = found |> withFormerTables |> acrossSnapshots whole parts
        let dated = Collections.Concurrent.ConcurrentDictionary<string list, Day list option>(HashIdentity.Structural)
        let dating (names: string list) = dated.GetOrAdd(names, Func<_, _> PartNames.vintagesIn)

        let joined (_: string, namesakes: Found list) =
            let notes = ResizeArray<string>()
            let series = reconcile dating notes.Add (unpacked namesakes)
            series, notes, joinedTitles namesakes series

        [ for series, notes, titles in named |> List.groupBy _.Series.Name |> SideBySide.map reading.Threads joined do
              notes |> Seq.iter (fun text -> reading.Note $"{file}: {text}")
              Stacks.warnOfJoin reading file titles
              yield! series ]
        |> datedByName named
        |> afterFiles whole parts

/// The series of the tables of one file.
let ofParts (reading: Reading) (file: string) (parts: Part list) : TimeSeries list =
    ofTables reading file (PartSeries.examine reading parts)

/// Applies a source's `name`.
let named (source: Source) (series: TimeSeries list) : TimeSeries list =
    match source.Name with
    | None -> series
    | Some name ->
        let prefix = if name <> "" && Char.IsLetterOrDigit name[name.Length - 1] then name + "_" else name

        match series with
        // Earlier releases may have found more series here, and so have taken the name for a prefix.
        | [ only ] ->
            [ { only with
                  Name = name
                  FormerNames = List.map ((+) prefix) (only.Name :: only.FormerNames) } ]
        | _ ->
            [ for one in series ->
                  { one with
                      Name = prefix + one.Name
                      FormerNames = List.map ((+) prefix) one.FormerNames } ]

/// A former name must leave no doubt which series it means.
let private withClearFormerNames (series: TimeSeries list) : TimeSeries list =
    let claims =
        series
        |> List.collect (fun one -> List.distinct (one.Name :: one.FormerNames))
        |> List.countBy id
        |> dict

    [ for one in series ->
          { one with
              FormerNames =
                  one.FormerNames |> List.distinct |> List.filter (fun name -> name <> one.Name && claims[name] = 1) } ]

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

    let groups = found |> List.map dated |> List.groupBy (fun (_, one) -> one.Name) |> List.map snd
    let areSnapshots (group: (Day option * TimeSeries) list) = List.forall (fst >> Option.isSome) group

    let clashes =
        [ for group in List.filter (areSnapshots >> not) groups do
              let first = snd group.Head

              for _, other in group.Tail do
                  if not (areSame first other) then
                      first, other ]

    if not clashes.IsEmpty then
        let file = (snd clashes.Head).File

        let cause (first: TimeSeries, other: TimeSeries) =
            let place = if other.File = file then "" else $" in {other.File}"
            $"{first.Name}{place} differs from the series of that name in {first.File}"

        ($"{Wording.all (List.map cause clashes)}; "
         + "set name on one of the sources, or vintage on each if they are snapshots of one series")
        |> Problem.inFile file

    [ for group in groups do
          if areSnapshots group then
              Vintages.ofSnapshots [ for day, one in group -> day.Value, one ]
          else
              snd group.Head ]
    |> withClearFormerNames
