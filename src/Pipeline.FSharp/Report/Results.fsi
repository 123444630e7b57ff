/// The Report stage: result tables, figures and `report.html`. The bytes never depend on the thread count.
module internal StarTime.Results

/// The files and folders that may be written directly under a result folder, those left by an interruption included.
val files: string list

/// Completes and scores each track, and writes every result file atomically. Tracks are read once, in order, and only
/// a few are held at a time. The notes, on the data and the sample, are shown in the report.
val write: Study -> notes: string list -> threads: int -> folder: string -> Track seq -> RunSummary

/// Writes `simulation.csv`, its figures and the report.
val writeSimulation: Study -> folder: string -> SimulationRow list -> RunSummary

/// The tables of `write` as frames, each under its file's name less ".csv". Dates are `DateTime`.
val frames: Study -> Track seq -> Map<string, Deedle.Frame<int, string>>

/// The table of `writeSimulation` as a frame, under "simulation".
val simulationFrames: SimulationRow list -> Map<string, Deedle.Frame<int, string>>
