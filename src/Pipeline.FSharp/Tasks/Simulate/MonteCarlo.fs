namespace StarTime

/// A unit of a simulation: a fixed block of replications, counted from 1, of one design at one sample size.
[<NoComparison; NoEquality>]
type internal SimulationUnit = { Experiment: Experiment; First: int; Last: int }

/// From a study with a `[simulation]` to each model's mean scores in each design.
module internal MonteCarlo =
    let private smallestBlock: int = 25

    let private mostBlocks: int = 1000

    /// By design, then by sample size. Each experiment's units follow one another.
    let units (study: Study) (simulation: Simulation) : SimulationUnit[] =
        let replications = simulation.Replications
        let length = max smallestBlock ((replications + mostBlocks - 1) / mostBlocks)

        [| for experiment in Experiment.all study simulation do
               for first in 1..length..replications ->
                   { Experiment = experiment
                     First = first
                     Last = min replications (first + length - 1) } |]

    /// The rows from the units' tallies alone: by design, then sample size, then model.
    let collect (study: Study) (simulation: Simulation) (count: int) (read: int -> Tally list) : SimulationRow list =
        let all = units study simulation

        let require (holds: bool) =
            if not holds then
                Problem.refuse "the saved replications are not those of this study; run it again"

        require (count = all.Length)

        [ for _, own in Array.indexed all |> Array.groupBy (fun (_, one) -> one.Experiment.Design, one.Experiment.Size) do
              let experiment = (snd own[0]).Experiment

              let saved (index: int, _) =
                  let tallies = read index
                  require (tallies.Length = experiment.Models.Length)
                  tallies

              yield!
                  Seq.map saved own
                  |> Seq.reduce (List.map2 Tally.merge)
                  |> List.map2 (Tally.toRow experiment) experiment.Models ]
