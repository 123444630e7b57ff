namespace StarTime

/// Everything that the Evaluate stage says of one track.
type internal Assessment =
    {
        /// With its combinations and intervals.
        Track: Track
        /// The rows at which the models are compared.
        Rows: int[]
        /// By period, then by loss.
        Scores: Score list
        Intervals: IntervalScore list
        Risks: RiskScore list
        Structures: LagStructure list
        /// What the user should know, and how often it happened.
        Warnings: (string * int) list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Assessment =
    /// Completes, scores and tests a track. Pure, so tracks can be assessed on any thread.
    val ofTrack: Study -> Track -> Assessment

    /// The position, among the models, of the one that is tested against the others.
    val reference: Study -> int

    /// How many of a model's fits ended this way.
    val count: FitStatus -> ModelTrack -> int
