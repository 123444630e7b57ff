/// Reads one cell as a number, however a spreadsheet or a statistics office wrote it.
module internal StarTime.Ingest.Numbers

open System
open System.Collections.Generic
open System.Globalization
open StarTime

let private missingWords: HashSet<string> =
    let words =
        "na n/a n.a. n.a n/d n.d. nd nan -nan nat <na> null none nil missing \\n ? * (na) (x) [x] [z] "
        + "#n/a #na #nv #n/b #n/d #null! #div/0! #value! #num! #ref! na_real_ k.a."

    HashSet(words.Split ' ', StringComparer.OrdinalIgnoreCase)

/// Letters that offices put after a figure: break, estimate, provisional, revised and so on.
let private withoutFlags (cell: string) : string =
    match cell.LastIndexOf ' ' with
    | space when space > 0 && cell.Length - space <= 5 ->
        let flags = cell.Substring(space + 1).Trim('(', ')', '[', ']')

        if flags <> "" && String.forall (fun flag -> "bcdefprsuz".Contains flag) flags then
            cell.Substring(0, space).TrimEnd()
        else
            cell
    | _ -> cell

let isMissing (cell: ReadOnlySpan<char>) : bool =
    cell.Trim(".-:\u2013\u2014\u2212\u2026".AsSpan()).IsEmpty
    || cell.Length <= 12
       && (let text = String cell

           missingWords.Contains text
           || withoutFlags text = ":"
           || text.StartsWith("#N/A ", StringComparison.Ordinal))

let private plain (cell: ReadOnlySpan<char>) : float =
    let mutable hasPoint = false
    let mutable value = Core.ShortDecimals.Read(cell, &hasPoint)

    if not (Double.IsNaN value) then
        value
    elif
        Double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, &value)
        && Double.IsFinite value
    then
        value
    else
        nan

let private ornaments: char[] = [| ' '; '%'; '$'; '€'; '£'; '¥' |]

/// The digits of a whole part such as 1,234,567 or 12,34,567, if its groups are sound.
let private ungrouped (other: char) (whole: string) : string option =
    match whole.IndexOfAny [| other; ' '; '\''; '\u2019' |] with
    | -1 -> Some whole
    | first ->
        let groups = whole.Split whole[first]
        let middle = groups[1 .. groups.Length - 2]
        let allOf (length: int) = middle |> Array.forall (fun group -> group.Length = length)

        if
            first >= 1
            && whole[0] <> '0'
            && (Array.last groups).Length = 3
            && (first <= 3 && allOf 3 || first <= 2 && whole[first] = ',' && allOf 2)
            && groups |> Array.forall (String.forall Char.IsAsciiDigit)
        then
            Some(String.Concat groups)
        else
            None

let private ornamented (mark: char) (cell: string) : float =
    let text = (withoutFlags cell).Replace('\u2212', '-').Replace('\u2013', '-').TrimStart('\'').Trim ornaments

    let sign, unsigned =
        if text.Length < 2 then 1.0, text
        elif text[0] = '-' then -1.0, text.Substring 1
        elif text[0] = '+' then 1.0, text.Substring 1
        elif text[0] = '(' && text.EndsWith ')' then -1.0, text.Substring(1, text.Length - 2)
        elif text.EndsWith '-' then -1.0, text.Substring(0, text.Length - 1)
        else 1.0, text

    let digits = unsigned.Trim ornaments
    let point = digits.IndexOf mark
    let whole = if point < 0 then digits else digits.Substring(0, point)
    let fraction = if point < 0 then "" else "." + digits.Substring(point + 1)

    match ungrouped (if mark = '.' then ',' else '.') whole with
    | Some bare when digits <> "" && (Char.IsAsciiDigit digits[0] || point = 0) ->
        sign * plain ((bare + fraction).AsSpan())
    | _ -> nan

/// The cell's value with this decimal mark, or NaN if it is not a finite number.
let read (mark: char) (cell: ReadOnlySpan<char>) : float =
    let quick = if mark = '.' || not (cell.Contains '.') then plain cell else nan

    if not (Double.IsNaN quick) then quick
    elif cell.Length > 400 || not (cell.ContainsAnyInRange('0', '9')) then nan
    else ornamented mark (String cell)

/// Whether the cell is a number with either decimal mark.
let isNumber (cell: ReadOnlySpan<char>) : bool =
    not (Double.IsNaN(read '.' cell) && Double.IsNaN(read ',' cell))

/// Whether a cell has one of these spellings, or is the same number: -99.990 is -99.99.
let isSpelled (spellings: string list) : string -> bool =
    let numberOf (text: string) = read '.' (text.Replace(',', '.').AsSpan())
    let numbers = List.map numberOf spellings

    fun cell ->
        spellings
        |> List.exists (fun spelling -> cell.Equals(spelling.Trim(), StringComparison.OrdinalIgnoreCase))
        || numbers |> List.exists (fun number -> number = numberOf cell)

/// What a sign before a number, or a letter after it, makes of the number.
type Qualifier =
    | Times of factor: decimal
    | Below
    | Above

let private suffixes: (string * decimal) list =
    [ for factor, spellings in
          [ 1e3m, "K k Tsd. Tsd thousand"
            1e6m, "M m Mn mn Mln mln Mio. Mio million"
            1e9m, "B b Bn bn Bln bln Mrd. Mrd Mld mld billion"
            1e12m, "T Tn tn trillion" ] do
          for suffix in spellings.Split ' ' -> suffix, factor ]
    |> List.sortBy (fun (suffix, _) -> -suffix.Length)

/// A small m may also be metres or months, and a small b the flag of a break.
let hasDoubtfulSuffix (cell: ReadOnlySpan<char>) : bool = cell.EndsWith 'm' || cell.EndsWith 'b'

/// The number in a cell such as 88,21M or <1, and what qualifies it. Such cells are also used as labels, as 3M is
/// for a maturity, so only their column can say that they are values.
let qualified (cell: ReadOnlySpan<char>) : (string * Qualifier) option =
    if cell.Length < 2 || cell.Length > 20 || not (cell.ContainsAnyInRange('0', '9')) then
        None
    else
        let text = String cell

        match text[0] with
        | '<'
        | '≤' -> Some(text.TrimStart('<', '≤', '=', ' '), Below)
        | '>'
        | '≥' -> Some(text.TrimStart('>', '≥', '=', ' '), Above)
        | _ ->
            suffixes
            |> List.tryFind (fun (suffix, _) -> text.EndsWith(suffix, StringComparison.Ordinal))
            |> Option.map (fun (suffix, factor) ->
                text.Substring(0, text.Length - suffix.Length).TrimEnd(), Times factor)
        |> Option.filter (fun (number, _) -> isNumber (number.AsSpan()))

/// A value below a positive limit is taken as half of it, and any other censored value as its limit.
let qualify (qualifier: Qualifier) (number: float) : float =
    match qualifier with
    // In decimal, 88.21M is a whole number.
    | Times factor -> if abs number < 1e15 then float (decimal number * factor) else nan
    | Below when number > 0.0 -> number / 2.0
    | Below
    | Above -> number

/// Whether the cell is a number, or one with decimals and a suffix, which no label is.
let isFigure (cell: ReadOnlySpan<char>) : bool =
    isNumber cell || cell.ContainsAny('.', ',') && (qualified cell).IsSome
