/// Refuses work that would not fit in memory, before the memory is taken.
module internal StarTime.Memory

/// Why so many more bytes cannot be had, if they cannot.
let shortage (bytes: int64) : string option = Option.ofObj (Core.FreeMemory.Shortage bytes)

/// For a step in the reading of a file.
let requireFor (file: string) (bytes: int64) : unit =
    for cause in Option.toList (shortage bytes) do
        Problem.inFile file $"reading this {cause}; split it into several files of one folder, or allow more memory"

/// What to say when a calculation finds no room.
let explain (fault: System.OutOfMemoryException) : string =
    let cause =
        if fault :? System.InsufficientMemoryException then
            fault.Message
        else
            "the memory ran out"

    cause + "; use fewer lags, factors, resamples or --threads, or allow more memory"
