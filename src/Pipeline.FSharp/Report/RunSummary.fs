namespace StarTime

/// How a run went, for the manifest and the terminal.
type internal RunSummary =
    {
        /// Fits that were attempted, however they ended.
        Fits: int
        Failed: int
        Skipped: int
        Unconverged: int
        /// Each once, with the number of times it applied.
        Warnings: (string * int) list
        /// The answer, in a few sentences.
        Lines: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal RunSummary =
    let private mostWarnings: int = 50
    let private overflow: string = "further warnings, not shown; failures.csv has every fit that gave no forecast"

    let empty: RunSummary =
        { Fits = 0
          Failed = 0
          Skipped = 0
          Unconverged = 0
          Warnings = []
          Lines = [] }

    let warn (warnings: (string * int) list) (summary: RunSummary) : RunSummary =
        let counts = System.Collections.Generic.OrderedDictionary<string, int>()

        for text, times in summary.Warnings @ warnings do
            let shown = if counts.Count < mostWarnings || counts.ContainsKey text then text else overflow

            if not (counts.TryAdd(shown, times)) then
                counts[shown] <- counts[shown] + times

        { summary with Warnings = [ for entry in counts -> entry.Key, entry.Value ] }

    let add (assessment: Assessment) (summary: RunSummary) : RunSummary =
        let count (outcome: FitStatus) =
            List.sumBy (Assessment.count outcome) assessment.Track.Models

        { summary with
            Fits = summary.Fits + assessment.Track.Models.Length * assessment.Track.Dates.Length
            Failed = summary.Failed + count FitStatus.Failed
            Skipped = summary.Skipped + count FitStatus.Skipped
            Unconverged = summary.Unconverged + count FitStatus.Unconverged }

    /// A warning as it is shown, with its count.
    let describe (text: string, times: int) : string =
        if times = 1 then text else $"""{text} ({Phrases.counted times "time"})"""
