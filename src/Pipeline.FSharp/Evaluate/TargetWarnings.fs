namespace StarTime

open System.Collections.Generic

/// The warnings of a backtest, each once, with the targets that it concerns. Its size does not grow with theirs.
[<Sealed>]
type internal TargetWarnings() =
    static let mostNamed = 5
    static let mostKept = 1000

    // The first targets, the latest, their number, and how often it happened.
    let found = OrderedDictionary<string, string list * string * int * int>()

    /// A target's tracks must follow one another.
    member _.Add(target: string, warnings: (string * int) list) : unit =
        for text, times in warnings do
            match (found :> IDictionary<_, _>).TryGetValue text with
            | true, (named, latest, targets, total) when latest = target ->
                found[text] <- named, latest, targets, total + times
            | true, (named, _, targets, total) ->
                found[text] <- List.truncate mostNamed (named @ [ target ]), target, targets + 1, total + times
            | _ when found.Count < mostKept -> found[text] <- [ target ], target, 1, times
            | _ -> ()

    member _.All: (string * int) list =
        [ for KeyValue(text, (named, _, targets, times)) in found ->
              let more = if targets > named.Length then $" and {targets - named.Length} more" else ""
              String.concat ", " named + more + ": " + text, times ]
