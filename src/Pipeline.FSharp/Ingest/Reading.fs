namespace StarTime.Ingest

open System
open StarTime

/// What the readers of one source share: its keys, and a way to tell the user what was decided or left out.
[<NoEquality; NoComparison>]
type internal Reading =
    {
        Source: Source
        /// The name of a series that the file leaves unnamed.
        Stem: string
        Note: string -> unit
        /// For a reading that may be wrong.
        Warn: string -> unit
        Threads: int
    }

module internal Wording =
    /// A cell as a message quotes it: on one line, and cut short.
    let quote (cell: string) : string =
        let shown = if cell.Length > 40 then cell.Substring(0, 40) + "..." else cell
        "\"" + String.map (fun letter -> if Char.IsControl letter then ' ' else letter) shown + "\""

    /// Faults of one kind, together, so that they can be mended in one go.
    let all (faults: string seq) : string =
        let found = Array.ofSeq faults
        let shown = String.Join("; ", Array.truncate 100 found)
        if found.Length > 100 then $"{shown}; and {found.Length - 100} more" else shown

    /// The first few of some names.
    let some (names: string seq) : string =
        let all = Array.ofSeq names
        let shown = String.Join(", ", Array.truncate 8 all)
        if all.Length > 8 then $"{shown} and {all.Length - 8} more" else shown
