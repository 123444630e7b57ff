/// Cuts a written date into the numbers and words that carry its meaning.
module internal StarTime.Ingest.DateTokens

open System
open System.Collections.Generic
open StarTime

[<NoComparison>]
type Token =
    | Number of value: int * digits: int
    | MonthName of month: int
    /// A letter or word such as Q or "week", which says what the number beside it counts.
    | Marker of Frequency
    /// FY, before or after a year.
    | FiscalMark
    | Unknown

/// English, German, French, Spanish, Italian, Dutch and Portuguese.
let private monthNames: string list =
    [ "january januar jänner janvier enero gennaio januari janeiro"
      "february februar février fevrier febrero febbraio februari fevereiro"
      "march märz maerz mrz mars marzo maart mrt março"
      "april avril abril aprile"
      "may mai mayo maggio mei maio"
      "june juni juin junio giugno junho"
      "july juli juillet julio luglio julho"
      "august août aout agosto augustus"
      "september septembre septiembre settembre setembro"
      "october oktober octobre octubre ottobre outubro"
      "november novembre noviembre novembro"
      "december dezember décembre decembre diciembre dicembre dezembro" ]

let private vocabulary: Lazy<Dictionary<string, Token list>> =
    lazy
        (let words = Dictionary<string, Token list>(StringComparer.OrdinalIgnoreCase)

         let define (tokens: Token list) (spellings: string) =
             for word in spellings.Split ' ' do
                 words[word] <- tokens

         monthNames
         |> List.iteri (fun index names ->
             for name in names.Split ' ' do
                 for length in 3 .. name.Length do
                     words[name.Substring(0, length)] <- [ MonthName(index + 1) ])

         // It could be juin or juillet.
         words.Remove "jui" |> ignore
         define [ Marker Frequency.Quarterly ] "q qtr quarter quartal kwartaal k t trim trimestre"
         define [ Marker Frequency.Semiannual ] "s h half semester"
         define [ Marker Frequency.Monthly ] "m mm month"
         define [ Marker Frequency.Weekly ] "w wk week"
         define [ FiscalMark ] "fy fiscal"
         define [ Marker Frequency.Quarterly; FiscalMark ] "fq qfy"

         [ "i"; "ii"; "iii"; "iv" ]
         |> List.iteri (fun index numeral ->
             define [ Marker Frequency.Quarterly; Number(index + 1, 1) ] (numeral + " q" + numeral))

         define [] "st nd rd th er of de x y yr a d 年 月 日 년 월 일 mon tue tues wed thu thur thurs fri sat sun"
         define [] "monday tuesday wednesday thursday friday saturday sunday"
         words)

/// The day counts as it is written, so the time and its offset are simply cut off.
let private withoutTime (text: string) : string =
    let colon = text.IndexOf ':'
    let isDigitAt (index: int) = index < text.Length && Char.IsAsciiDigit text[index]

    if text.Length >= 13 && text[8] = 'T' && isDigitAt 7 && isDigitAt 12 then
        text.Substring(0, 8)
    elif colon >= 8 && isDigitAt (colon - 1) && isDigitAt (colon + 2) then
        let start = if isDigitAt (colon - 2) then colon - 3 else colon - 2
        if "Tt _".Contains text[start] then text.Substring(0, start) else text
    else
        text

/// Drops a time, a remark such as [YR2019] or (p), and the first day of a week written as 2019-01-07/2019-01-13.
let private essence (text: string) : string =
    if text.Length = 21 && text[10] = '/' && text[4] = '-' then
        text.Substring 11
    elif text.EndsWith ']' && text.IndexOf '[' > 3 then
        text.Substring(0, text.IndexOf '[')
    elif text.Length > 7 && text.EndsWith ')' && text[text.Length - 3] = '(' then
        text.Substring(0, text.Length - 3)
    else
        withoutTime text

let split (written: string) : Token list =
    let text = essence written

    let rec skip (belongs: char -> bool) (index: int) =
        if index < text.Length && belongs text[index] then skip belongs (index + 1) else index

    let rec from (start: int) =
        if start = text.Length then
            []
        elif Char.IsAsciiDigit text[start] then
            let stop = skip Char.IsAsciiDigit start
            let digits = stop - start
            (if digits > 9 then Unknown else Number(int (text.Substring(start, digits)), digits)) :: from stop
        elif Char.IsLetter text[start] then
            let stop = skip Char.IsLetter start

            match vocabulary.Value.TryGetValue(text.Substring(start, stop - start)) with
            | true, tokens -> tokens @ from stop
            | _ -> [ Unknown ]
        elif
            Char.IsWhiteSpace text[start]
            || text[start] = '\''
            || start > 0 && "-/.,:_*\u2013\u2011".Contains text[start]
        then
            from (start + 1)
        else
            [ Unknown ]

    if text.Length > 60 then [ Unknown ] else from 0
