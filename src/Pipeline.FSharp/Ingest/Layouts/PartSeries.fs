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
      Layouts =
        Problem.catch (fun () -> Reshape.layouts { reading with Stem = stemOf part; Note = notes.Add } part.Table) }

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

    all.Length > 1
    && (Headings.isContentsSheet one.Part.Name
        || one.Part.Sheet.IsSome && isUpright && table.Rows <= 5000 && listsOthers ())

/// A table's only series takes the code in its titles, if it has no name of its own.
let private underCode (part: Part) (series: TimeSeries list) : TimeSeries list =
    match series with
    | [ only ] when only.Name = stemOf part || Headings.isValue only.Name ->
        [ PartNames.renamed (defaultArg (Header.codeInTitles part.Table) only.Name) only ]
    | _ -> series

/// The series of each table that has any. Beside dated tables, those without dates are taken for documentation.
let read (reading: Reading) (parts: Part list) : (Part * TimeSeries list) list =
    let tablesOf (part: Part) =
        let selected = { part with Table = Selection.apply reading part.Table }

        if reading.Source.HeaderRows.IsSome then
            [ selected ]
        else
            Stacks.split reading.Source selected

    let all = parts |> List.collect tablesOf |> List.map (layOut reading)
    let contents, others = all |> List.partition (isContents all)

    for one in contents do
        reading.Note $"{one.Part.Table.File}: left out, as it lists the contents; sheet picks it if it holds data"

    for one in others do
        match one.Layouts with
        // Prose need not be a sound table.
        | Error problem when
            all.Length = 1 || (DateAxis.find { reading.Source with DateColumn = None } one.Part.Table).IsSome
            ->
            raise (InputException problem)
        | _ -> ()

    let isDated (one: LaidOut) = layoutsOf one |> List.exists _.DateAxis.IsSome
    let anyDated = List.exists isDated others

    [ for one in others do
          if not (layoutsOf one).IsEmpty && isDated one = anyDated then
              Seq.iter reading.Note one.Notes

              match layoutsOf one |> List.collect (Shapes.read { reading with Stem = stemOf one.Part }) with
              | [] -> ()
              | series -> one.Part, underCode one.Part series
          elif one.Part.Table.Rows > 0 then
              reading.Note $"{one.Part.Table.File}: left out, as it has no dated numbers" ]
