namespace StarTime.Runs

open System.Collections.Generic
open StarTime

/// One of several parts of a run, counted from 1.
type internal Shard = { Number: int; Of: int }

module internal Shards =
    /// Each unit's shard. The dearest unit left goes to the lightest shard, so shards differ by one unit at most.
    let assign (count: int) (units: WorkUnit[]) : int[] =
        let loads = PriorityQueue<int, struct (float * int * int)>()
        let shards = Array.zeroCreate units.Length

        for shard in 1 .. min count units.Length do
            loads.Enqueue(shard, struct (0.0, 0, shard))

        for index in Array.init units.Length id |> Array.sortBy (fun index -> -units[index].Cost, index) do
            let _, shard, struct (load, held, _) = loads.TryDequeue()
            shards[index] <- shard
            loads.Enqueue(shard, struct (load + units[index].Cost, held + 1, shard))

        shards

    let unitsOf (shard: Shard) (units: WorkUnit[]) : int[] =
        let shards = assign shard.Of units
        Array.init units.Length id |> Array.filter (fun index -> shards[index] = shard.Number)

    /// Rising numbers as "1-3,7", which people and `sbatch` both read.
    let ranges (numbers: int seq) : string =
        Seq.indexed numbers
        |> Seq.groupBy (fun (position, number) -> number - position)
        |> Seq.map (fun (_, run) ->
            let first, last = snd (Seq.head run), snd (Seq.last run)
            if first = last then string first else string first + "-" + string last)
        |> String.concat ","
