/// How a source names a part of a sheet or file.
module internal StarTime.CellRange

open System

/// The first and last line, and the first and last column from 0, of "A5:D100", "A5:D", "5:100" or "A:D".
let parse (text: string) : ((int * int) * (int * int)) option =
    let corner (openEnd: int) (written: string) =
        let letters = written |> Seq.takeWhile Char.IsAsciiLetter |> Seq.map Char.ToUpperInvariant |> List.ofSeq
        let digits = written.Substring letters.Length
        let column = letters |> List.fold (fun number letter -> 26 * number + int letter - int 'A' + 1) 0

        if letters.Length > 4 || digits.Length > 9 || not (String.forall Char.IsAsciiDigit digits) then
            None
        else
            Some((if digits = "" then openEnd else int digits), (if letters.IsEmpty then openEnd else column) - 1)

    match text.Replace("$", "").Split(':', StringSplitOptions.TrimEntries) with
    | [| first; last |] ->
        match corner 1 first, corner Int32.MaxValue last with
        | Some(top, left), Some(bottom, right) when 1 <= top && top <= bottom && left <= right ->
            Some((top, bottom), (left, right))
        | _ -> None
    | _ -> None

/// The lines that "4" or "4-5" names; none for "none".
let headerLines (text: string) : int list option =
    match text.Split [| '-'; ':' |] |> Array.map Int32.TryParse with
    | _ when text = "none" -> Some []
    | [| true, only |] when only >= 1 -> Some [ only ]
    | [| true, first; true, last |] when 1 <= first && first <= last && last - first < 200 -> Some [ first..last ]
    | _ -> None
