/// Reads each table of a source by itself, and leaves out those that document the others.
module internal StarTime.Ingest.PartSeries

open System
open System.Collections.Generic
open StarTime

/// A table with its layouts. What was said of it is held back until it is known to be data.
[<NoEquality; NoComparison>]
type private LaidOut =
    { Part: Part
      Notes: ResizeArray<string>
      Layouts: Result<Layout.Layout list, Problem> }

let private stemOf (part: Part) : string = defaultArg part.Title part.Name

let private layOut (reading: Reading) (part: Part) : LaidOut =
    let notes = ResizeArray<string>()

    { Part = part
      Notes = notes
      Layouts = Problem.catch (fun () -> Reshape.layouts { reading with Stem = stemOf part; Note = notes.Add } part) }

let private layoutsOf (one: LaidOut) : Layout.Layout list = Result.defaultValue [] one.Layouts

/// A table of contents is called one, or has a column that lists, each once, the other sheets or their headings.
/// On a sheet with a name such as Index, any descriptions will do.
let private isContents (all: LaidOut list) (one: LaidOut) : bool =
    let table = one.Part.Table

    let listsOthers () =
        let rows = [ 0 .. table.Rows - 1 ] |> List.filter (DateAxis.holdsNumber table [])

        let others =
            all
            |> List.filter (fun other -> other.Part.Stem = one.Part.Stem && not (obj.ReferenceEquals(other, one)))

        let names =
            others
            |> Seq.collect (fun other -> Seq.append [ other.Part.Name ] (layoutsOf other |> Seq.collect _.Names))
            |> Seq.filter (fun name -> String.exists Char.IsLetter name && not (HeadingRows.isDate name))
            |> HashSet

        let isEntry (cell: string) =
            names.Contains cell
            || Headings.isOverviewSheet one.Part.Name
               && cell.Contains ' '
               && not (HeadingRows.isDate cell || Numbers.isNumber (cell.AsSpan()))

        seq { 0 .. min table.Width 20 - 1 }
        |> Seq.exists (fun column ->
            let listed = rows |> List.map (fun row -> table.Text(row, column)) |> List.filter isEntry
            2 * listed.Length > rows.Length && HashSet(listed).Count = listed.Length)

    // A table that had to be turned has a row for each series, whatever their names.
    let isUpright = layoutsOf one |> List.forall (fun layout -> obj.ReferenceEquals(layout.Table, table))

    Headings.isContentsSheet one.Part.Name
    || one.Part.Sheet.IsSome && isUpright && table.Rows <= 5000 && listsOthers ()

/// A table's only series takes the code in its titles, if it has no name of its own.
let private underCode (part: Part) (series: TimeSeries list) : TimeSeries list =
    match series with
    | [ only ] when only.Name = stemOf part || Headings.isValue only.Name ->
        [ PartNames.renamed (defaultArg (Header.codeInTitles part.Table) only.Name) only ]
    | _ -> series

/// A table that has been read. Whether it is data depends on the source's other tables, so what was said of it and
/// any refusal are held back.
[<NoEquality; NoComparison>]
type Examined<'Series> =
    {
        /// With the top of its table only, so that a folder's files need not be in memory together.
        Part: Part
        IsEmpty: bool
        IsContents: bool
        /// Why it has no layout, and whether it has dates for all that.
        Unsound: (Problem * bool) option
        /// None if it has no numbers.
        IsDated: bool option
        Notes: string list
        Warnings: string list
        Series: Result<'Series list, Problem>
    }

/// Reads the tables of one file.
let examine (reading: Reading) (parts: Part list) : Examined<TimeSeries> list =
    let tablesOf (part: Part) =
        Reshape.tables reading { part with Table = Selection.apply reading part.Table }

    let all = parts |> List.collect tablesOf |> List.map (layOut reading)

    [ for one in all ->
          let table, warnings = one.Part.Table, ResizeArray<string>()

          let held =
              { reading with
                  Stem = stemOf one.Part
                  Note = one.Notes.Add
                  Warn = warnings.Add }

          let series = Problem.catch (fun () -> layoutsOf one |> List.collect (Shapes.read held) |> underCode one.Part)

          { Part = PartNames.withTopOnly one.Part
            IsEmpty = table.Rows = 0
            IsContents = isContents all one
            Unsound =
              match one.Layouts with
              | Ok _ -> None
              | Error problem -> Some(problem, (DateAxis.find { reading.Source with DateColumn = None } table).IsSome)
            IsDated =
              if (layoutsOf one).IsEmpty then
                  None
              else
                  Some(layoutsOf one |> List.exists _.DateAxis.IsSome)
            Notes = List.ofSeq one.Notes
            Warnings = List.ofSeq warnings
            Series = series } ]

let map (change: 'Series -> 'Other) (one: Examined<'Series>) : Examined<'Other> =
    { Part = one.Part
      IsEmpty = one.IsEmpty
      IsContents = one.IsContents
      Unsound = one.Unsound
      IsDated = one.IsDated
      Notes = one.Notes
      Warnings = one.Warnings
      Series = Result.map (List.map change) one.Series }

/// The series of each table that has any. Beside dated tables, those without dates are taken for documentation.
let select (reading: Reading) (all: Examined<'Series> list) : (Part * 'Series list) list =
    let contents, others = all |> List.partition (fun one -> one.IsContents && not all.Tail.IsEmpty)

    for one in contents do
        reading.Note $"{one.Part.Table.File}: left out, as it lists the contents; sheet picks it if it holds data"

    for problem, hasDates in List.choose _.Unsound others do
        // Prose need not be a sound table.
        if all.Tail.IsEmpty || hasDates then
            raise (InputException problem)

    let anyDated = others |> List.exists (fun one -> one.IsDated = Some true)

    [ for one in others do
          if one.IsDated = Some anyDated then
              List.iter reading.Note one.Notes
              List.iter reading.Warn one.Warnings

              match one.Series with
              | Ok [] -> ()
              | Ok series -> one.Part, series
              | Error problem -> raise (InputException problem)
          elif not one.IsEmpty then
              reading.Note $"{one.Part.Table.File}: left out, as it has no dated numbers" ]
