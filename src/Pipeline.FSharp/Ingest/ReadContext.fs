namespace StarTime

/// Where a study's sources are looked for, and how they are read.
[<NoComparison; NoEquality>]
type internal ReadContext =
    {
        /// The folder that relative paths start from.
        Folder: string
        /// Searched by file name before anything else.
        DataDir: string option
        /// So many files of a folder are read side by side.
        Threads: int
        /// Is told a source's path, how many of its files have been read, and how many it has.
        Progress: string -> int -> int -> unit
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ReadContext =
    /// On one thread, and in silence.
    let create (folder: string) (dataDir: string option) : ReadContext =
        { Folder = folder; DataDir = dataDir; Threads = 1; Progress = fun _ _ _ -> () }
