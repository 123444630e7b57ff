namespace StarTime

/// The Ingest stage: from files, addresses and FRED ids to dated series.
module internal Sources =
    /// The series of all sources, in file order. Snapshots of one series with `vintage` dates become its releases.
    /// A missing file is refused without a `File`, so that the caller can add the line of the study.
    val read: context: ReadContext -> sources: Source list -> Dataset

    /// The file or folder on disk, downloaded if need be. None for a frame.
    val localFile: context: ReadContext -> source: Source -> string option

    /// As `read`, with other settings for downloads than the environment's.
    val readFrom: remote: (unit -> Ingest.Downloads.Remote) -> context: ReadContext -> sources: Source list -> Dataset
