/// Remembers what was lately made of a text. Many rules ask about one cell, and each vintage repeats the one before.
module internal StarTime.Ingest.Recent

/// The same function, which threads may share. It forgets a text when another takes its place.
let remembering (work: string -> 'T) : string -> 'T =
    let recent = lazy (Array.create<(string * 'T) option> 8192 None)

    fun text ->
        let known = recent.Value
        let place = text.GetHashCode() &&& (known.Length - 1)

        match known[place] with
        | Some(last, result) when last = text -> result
        | _ ->
            let result = work text
            known[place] <- Some(text, result)
            result
