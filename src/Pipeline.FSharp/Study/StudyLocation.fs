namespace StarTime

/// Where a study was written, so that a fault found later can name its line.
type internal StudyLocation =
    {
        File: string option
        /// The folder that relative paths start from.
        Folder: string
        /// Lines by key, as in "horizon", "target.lags" and "predictor.2.series" (tables count from 1).
        Lines: Map<string, int>
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal StudyLocation =
    let unwritten: StudyLocation = { File = None; Folder = "."; Lines = Map.empty }

    /// The line of a key that came from `--set`.
    let commandLine: int = 0

    /// Refuses a study at the line of a key, or else of the table that would hold it.
    let refuse (location: StudyLocation) (key: string) (cause: string) : 'T =
        let rec line (path: string) =
            match location.Lines.TryFind path, path.LastIndexOf '.' with
            | Some found, _ -> Some found
            | None, dot when dot > 0 -> line (path.Substring(0, dot))
            | None, _ -> None

        match line key with
        | Some found when found = commandLine ->
            Problem.raiseAt location.File None (cause + " (given by --set or a flag)")
        | found -> Problem.raiseAt location.File found cause
