namespace StarTime

open System.IO

/// One model's scores over any number of replications, in constant memory.
[<RequireQualifiedAccess; NoComparison>]
type internal Tally =
    {
        /// MSE, ARI, F1, prediction error and estimation error, over the replications that have a fit.
        Scores: Core.RunningMean[]
        /// Fits that stopped at an iteration limit.
        Unconverged: int
        /// Why the first replication without a fit has none.
        Unfitted: string option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Tally =
    let private version: int = 1
    let private scoreCount: int = 5

    let empty: Tally = { Scores = Array.zeroCreate scoreCount; Unconverged = 0; Unfitted = None }

    let unfitted (reason: string) : Tally = { empty with Unfitted = Some reason }

    let ofFit (scores: float[]) (converged: bool) : Tally =
        { empty with
            Scores = scores |> Array.map (fun score -> Core.RunningMean(1, score, 0.0))
            Unconverged = if converged then 0 else 1 }

    let merge (earlier: Tally) (later: Tally) : Tally =
        { Scores = (earlier.Scores, later.Scores) ||> Array.map2 (fun first second -> first.Merge second)
          Unconverged = earlier.Unconverged + later.Unconverged
          Unfitted = earlier.Unfitted |> Option.orElse later.Unfitted }

    let toRow (experiment: Experiment) (model: Model) (tally: Tally) : SimulationRow =
        let score (index: int) = tally.Scores[index].Mean, tally.Scores[index].StandardError

        { Dgp = experiment.Design
          Size = experiment.Size
          Columns = Experiment.columns experiment
          Model = model.Name
          Replications = tally.Scores[0].Count
          Unconverged = tally.Unconverged
          Unfitted = tally.Unfitted
          Mse = score 0
          Ari = score 1
          F1 = score 2
          PredictionError = score 3
          EstimationError = score 4 }

    /// The bytes of a unit: one tally for each model.
    let write (tallies: Tally list) : byte[] =
        use stream = new MemoryStream()
        use writer = new BinaryWriter(stream)
        writer.Write version
        writer.Write tallies.Length

        for tally in tallies do
            for score in tally.Scores do
                writer.Write score.Count
                writer.Write score.Centre
                writer.Write score.Spread

            writer.Write tally.Unconverged
            writer.Write tally.Unfitted.IsSome
            tally.Unfitted |> Option.iter writer.Write

        stream.ToArray()

    let read (bytes: byte[]) : Tally list =
        use reader = new BinaryReader(new MemoryStream(bytes))

        if reader.ReadInt32() <> version then
            Problem.refuse "the run was saved by a later version of StarTime; upgrade to open it"

        List.init (reader.ReadInt32()) (fun _ ->
            { Scores =
                Array.init scoreCount (fun _ ->
                    Core.RunningMean(reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble()))
              Unconverged = reader.ReadInt32()
              Unfitted = if reader.ReadBoolean() then Some(reader.ReadString()) else None })
