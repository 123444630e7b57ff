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

/// English, German, French, Spanish, Italian, Dutch, Portuguese, Turkish and the Scandinavian languages.
let private monthNames: string list =
    [ "january januar jänner janvier enero gennaio januari janeiro ocak"
      "february februar février fevrier febrero febbraio februari fevereiro şubat"
      "march märz maerz mrz mars marzo maart mrt março mart marts"
      "april avril abril aprile nisan"
      "may mai mayo maggio mei maio mayıs maj"
      "june juni juin junio giugno junho haziran"
      "july juli juillet julio luglio julho temmuz"
      "august août aout agosto augustus augusti ağustos"
      "september septembre septiembre settembre setembro eylül"
      "october oktober octobre octubre ottobre outubro ekim"
      "november novembre noviembre novembro kasım"
      "december dezember décembre decembre diciembre dicembre dezembro desember aralık" ]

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

         define
             [ Marker Frequency.Quarterly ]
             "q qtr qrt quarter quartal kwartaal k t tr tri trim trimestre vj vierteljahr"

         define [ Marker Frequency.Quarterly ] "kv kw negyedév kvartal kwartał çeyrek ç кв квартал 季度 季 四半期 분기"
         define [ Marker Frequency.Semiannual ] "s h half semester semestre sem halbjahr hj"
         define [ Marker Frequency.Monthly ] "m mm month"
         define [ Marker Frequency.Weekly ] "w wk week"
         define [ FiscalMark ] "fy fiscal"
         define [ Marker Frequency.Quarterly; FiscalMark ] "fq qfy"

         [ "i"; "ii"; "iii"; "iv" ]
         |> List.iteri (fun index numeral ->
             define [ Marker Frequency.Quarterly; Number(index + 1, 1) ] (numeral + " q" + numeral))

         [ "first premier primer primero primeiro primo erstes 第一季度 一季度"
           "second deuxième segundo secondo zweites 第二季度 二季度"
           "third troisième tercer tercero terceiro terzo drittes 第三季度 三季度"
           "fourth quatrième cuarto quarto viertes 第四季度 四季度" ]
         |> List.iteri (fun index words ->
             for word in words.Split ' ' do
                 define
                     (Number(index + 1, 1)
                      :: [ if word.EndsWith '度' then
                               Marker Frequency.Quarterly ])
                     word)

         define [] "º ª o e ème eme ère do to del 第 г"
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

let private tokensOf (written: string) : Token list =
    let text = essence written

    let rec skip (belongs: char -> bool) (index: int) =
        if index < text.Length && belongs text[index] then skip belongs (index + 1) else index

    let rec from (start: int) =
        if start = text.Length then
            []
        elif Char.IsAsciiDigit text[start] then
            let stop = skip Char.IsAsciiDigit start
            let digits = stop - start

            (if digits > 9 then Unknown else Number(Int32.Parse(text.AsSpan(start, digits)), digits))
            :: from stop
        elif Char.IsLetter text[start] then
            let stop = skip Char.IsLetter start

            // Chinese and Japanese put no space after the sign for a year.
            let stop = if text[start] = '年' then start + 1 else stop

            match vocabulary.Value.TryGetValue(text.Substring(start, stop - start)) with
            | true, tokens -> tokens @ from stop
            | _ -> [ Unknown ]
        elif
            Char.IsWhiteSpace text[start]
            || text[start] = '\''
            || start > 0 && "-/.,:_*°\u2013\u2011".Contains text[start]
        then
            from (start + 1)
        else
            [ Unknown ]

    // A Roman numeral is a quarter by itself, unless a word beside it says what it counts.
    let rec once (tokens: Token list) =
        match tokens with
        | Marker Frequency.Quarterly :: (Number(_, 1) as number) :: (Marker _ as word) :: rest
        | (Marker _ as word) :: Marker Frequency.Quarterly :: (Number(_, 1) as number) :: rest -> word :: number :: rest
        | first :: rest -> first :: once rest
        | [] -> []

    if text.Length > 60 then [ Unknown ] else once (from 0)

let split: string -> Token list = Recent.remembering tokensOf
