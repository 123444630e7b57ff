/// One confidence set over the models of several studies and horizons.
module internal StarTime.JointSet

/// For each target and window, every study's models at every horizon or as-of offset compete on the dates that they
/// share. Losses, periods and the seed are the first study's. A benchmark that several studies repeat counts once.
/// Writes `confidence-set.csv` and a report into the folder.
val write: Mcs -> folder: string -> (Study * Track seq) list -> RunSummary
