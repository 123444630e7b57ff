/// The Simulate stage: from a study with a `[simulation]` to each model's mean scores in each design.
module internal StarTime.MonteCarlo

/// A unit is a fixed block of replications of one design at one sample size.
val prepare: study: Study -> Work

/// The rows from the saved units alone: by design, then sample size, then model.
val collect: study: Study -> unitCount: int -> read: (int -> byte[]) -> SimulationRow list
