namespace StarTime

open System

/// What is wrong with a call, a study or a data file, and where.
type Problem =
    { File: string option
      Line: int option
      Cause: string }

    /// The text users see: "file:line: cause".
    override this.ToString() : string =
        match this.File, this.Line with
        | Some file, Some line -> $"{file}, line {line}: {this.Cause}"
        | Some file, None -> $"{file}: {this.Cause}"
        | None, _ -> this.Cause

/// Raised by any stage for input that the user can mend. The command line turns it into exit status 2.
type InputException(problem: Problem) =
    inherit Exception(string problem)

    /// What is wrong, and where.
    member _.Problem: Problem = problem

module internal Problem =
    let raiseAt (file: string option) (line: int option) (cause: string) : 'T =
        raise (InputException { File = file; Line = line; Cause = cause })

    let refuse (cause: string) : 'T = raiseAt None None cause
    let inFile (file: string) (cause: string) : 'T = raiseAt (Some file) None cause
    let atLine (file: string) (line: int) (cause: string) : 'T = raiseAt (Some file) (Some line) cause

    let catch (work: unit -> 'T) : Result<'T, Problem> =
        try
            Ok(work ())
        with :? InputException as refusal ->
            Error refusal.Problem

    /// The known word closest to a mistyped one.
    let nearest (known: string seq) (word: string) : string option =
        let distance (candidate: string) =
            Fastenshtein.Levenshtein.Distance(candidate.ToLowerInvariant(), word.ToLowerInvariant())

        if Seq.isEmpty known then None else Some(Seq.minBy distance known)
