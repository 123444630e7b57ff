namespace StarTime.Runs

open StarTime

/// Where a run's units are computed.
[<RequireQualifiedAccess>]
type internal Venue =
    | Here
    /// One part here, for `merge` to join with the others.
    | Shard of Shard
    | Slurm of Cluster

/// One `run` command.
type internal Request =
    {
        Studies: Study list
        /// Confidence sets over several studies: a name, the settings, and the names of the studies.
        JointSets: (string * Mcs * string list) list
        Script: ScriptRecord option
        Out: string
        /// Give even a single study a folder under `Out`, by its name.
        ByName: bool
        Venue: Venue
    }

/// What can be done with a run's folder.
[<RequireQualifiedAccess>]
type internal Revisit =
    /// Write the results from the saved units, as `merge` and `report` do.
    | Redraw
    /// Compute all units again, or this many, and compare.
    | Verify of sample: int option

/// Runs studies into folders that can be resumed, shared out and checked. The result tables are the same bytes
/// whatever the threads, shards and interruptions.
module internal Run =
    /// Carries on from whatever units the folders hold. A folder of another run is refused.
    val start: context: RunContext -> request: Request -> unit

    /// The study that a folder keeps as TOML. Any `--set` must leave it as it is.
    val keptStudy: settings: string list -> Merging.StudyOf

    /// Redraws or verifies the run in one folder. False if it does not reproduce.
    val revisit: context: RunContext -> studyOf: Merging.StudyOf -> action: Revisit -> folder: string -> bool
