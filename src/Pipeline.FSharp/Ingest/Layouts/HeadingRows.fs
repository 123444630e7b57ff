/// Makes one name for each column from headings that take several rows.
module internal StarTime.Ingest.HeadingRows

open System
open System.Collections.Generic

/// Each cell of a row stands over the empty ones to its right, as a merged cell does.
let spread (row: string[]) : string[] =
    (row |> Array.scan (fun left name -> if name = "" then left else name) "")[1..]

let private variety (names: string[]) : int = HashSet(Array.filter ((<>) "") names).Count

let areDistinct (names: string[]) : bool = variety names = (Array.filter ((<>) "") names).Length

/// A time stamp or a date, such as that of the last update.
let isDate (cell: string) : bool =
    not (Numbers.isNumber (cell.AsSpan())) && Dates.fits Dates.usual cell

/// As IP@USECON or A84426298K: one word in capitals, with a digit or an @.
let isCode (cell: string) : bool =
    cell.Length >= 5
    && String.exists Char.IsAsciiLetterUpper cell
    && cell |> String.exists (fun letter -> Char.IsAsciiDigit letter || letter = '@')
    && cell
       |> String.forall (fun letter ->
           Char.IsAsciiLetterUpper letter || Char.IsAsciiDigit letter || "@_.'-/:".Contains letter)
    && not (isDate cell)

/// Names under the groups of the row above them, if they recur and that tells them apart.
let qualified (above: string[]) (names: string[]) : string[] =
    let apart = names |> Array.map (fun name -> if Headings.isDate name then "" else name)

    let joined =
        Array.map2 (fun group name -> if group = "" || name = "" then name else group + "_" + name) (spread above) apart

    if not (areDistinct apart) && areDistinct joined then
        Array.map2 (fun name whole -> if whole = "" then name else whole) names joined
    else
        names

/// A row of groups has years, or has its cells at equal steps up to the table's edge.
let private isOfGroups (row: string[]) : bool =
    let places = [ 1 .. row.Length - 1 ] |> List.filter (fun column -> row[column] <> "")
    let steps = List.pairwise (places @ [ row.Length ]) |> List.distinctBy (fun (one, next) -> next - one)
    let isYear = Dates.fits [ Dates.YearFirst; Dates.FiscalYears 12 ]
    places.Length > 1 && steps.Length = 1 || places |> List.forall (fun column -> isYear row[column])

let private stacked (rows: string[] list) : string[] =
    Array.transpose rows |> Array.map (Array.filter ((<>) "") >> Array.distinct >> String.concat " ")

/// The words of each column from top to bottom. The rows are equally long, and the last is never spread.
let joined (rows: string[] list) : string[] =
    let above, last = List.splitAt (rows.Length - 1) rows
    let plain = stacked ((above |> List.map (fun row -> if isOfGroups row then spread row else row)) @ last)
    let wide = stacked (List.map spread above @ last)
    if areDistinct plain || not (areDistinct wide) then plain else wide

/// Tells names that recur apart by the rows above them, given from the top down. Where it takes all those rows,
/// the headings are words run over several lines, and only a code in capitals stands by itself.
let toldApart (above: string[] list) (names: string[]) : string[] =
    let values = names |> Array.map (fun name -> if Headings.isDate name then "" else name)
    let counts = dict (Array.countBy id values)

    let isPartial (name: string) =
        name <> "" && (counts[name] > 1 || String.exists Char.IsLower name)

    let tells (row: string[]) =
        variety (Array.map2 (fun group name -> if name = "" then "" else group + "_" + name) (spread row) values) >
            variety values

    match List.tryFindBack tells above with
    | Some row when qualified row names <> names -> qualified row names
    | Some _ ->
        joined (above @ [ names ])
        |> Array.mapi (fun column whole -> if isPartial values[column] then whole else names[column])
    | None -> names
