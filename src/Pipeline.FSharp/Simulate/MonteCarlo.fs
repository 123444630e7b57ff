module internal StarTime.MonteCarlo

let private smallestBlock: int = 25
let private mostBlocks: int = 1000

let private simulationOf (study: Study) : Simulation =
    study.Simulation
    |> Option.defaultWith (fun () -> Origin.refuse study.Origin "simulation" "this needs a [simulation]")

/// The first and last replication of each block, counted from 1.
let private blocks (replications: int) : (int * int)[] =
    let length = max smallestBlock ((replications + mostBlocks - 1) / mostBlocks)
    [| for first in 1..length..replications -> first, min replications (first + length - 1) |]

let collect (study: Study) (unitCount: int) (read: int -> byte[]) : SimulationRow list =
    let simulation = simulationOf study
    let experiments, each = Experiment.all study simulation, (blocks simulation.Replications).Length

    let require (holds: bool) =
        if not holds then
            Problem.refuse "the saved replications are not those of this study; run it again"

    require (unitCount = experiments.Length * each)

    [ for index, experiment in Array.indexed experiments do
          let saved (block: int) =
              let tallies = Tally.read (read (index * each + block))
              require (tallies.Length = experiment.Models.Length)
              tallies

          yield!
              Seq.init each saved
              |> Seq.reduce (List.map2 Tally.merge)
              |> List.map2 (Tally.toRow experiment) experiment.Models ]

let prepare (study: Study) : Work =
    let simulation = simulationOf study
    let units = Array.allPairs (Experiment.all study simulation) (blocks simulation.Replications)

    let describe (experiment: Experiment, (first: int, last: int)) =
        let rows, columns = Experiment.rows experiment, Experiment.columns experiment

        { Label = $"{experiment.Design}, n = {experiment.Size}, replications {first} to {last}"
          Cost = float (last - first + 1) * float columns * float (min rows columns) }

    { Inputs = []
      Notes = []
      Units = Array.map describe units
      Compute =
        fun cancellation index ->
            let experiment, (first, last) = units[index]
            Replication.run study simulation experiment cancellation (seq { first..last }) |> Tally.write
      Collect = collect study units.Length >> Collected.Simulated }
