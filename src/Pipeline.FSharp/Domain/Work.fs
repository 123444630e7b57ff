namespace StarTime

open System.Threading

/// One independent piece of a run. Its cost is only meaningful beside the other units' costs.
type internal WorkUnit = { Label: string; Cost: float }

/// A run's results, put together from its units.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Collected =
    /// Read lazily, one track at a time: by target, then window, then horizon or as-of offset.
    | Tracks of Track seq
    | Simulated of SimulationRow list

/// A study cut into units, the same way whatever the thread count.
[<NoComparison; NoEquality>]
type internal Work =
    {
        /// Each file that was read, with its SHA-256.
        Inputs: (string * string) list
        Notes: string list
        Units: WorkUnit[]
        /// The bytes of one unit. Pure, and safe to call from many threads.
        Compute: CancellationToken -> int -> byte[]
        Collect: (int -> byte[]) -> Collected
    }
