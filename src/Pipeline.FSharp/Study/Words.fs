/// The fixed words of study files, and how they are compared.
module internal StarTime.Words

open System

/// The word for a value.
let spell (choices: (string * 'T) list) (value: 'T) : string = choices |> List.find (snd >> (=) value) |> fst

/// A word as it is compared: letter case, full-width letters, stray spaces and the kind of dash do not matter.
let plain (word: string) : string =
    word.Trim()
    |> String.map (function
        | '_'
        | ' '
        | '\u2010'
        | '\u2013' -> '-'
        | letter when '\uFF01' <= letter && letter <= '\uFF5E' -> Char.ToLowerInvariant(char (int letter - 0xFEE0))
        | letter -> Char.ToLowerInvariant letter)
