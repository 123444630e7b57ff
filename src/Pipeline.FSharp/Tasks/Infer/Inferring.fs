namespace StarTime

open System
open System.Threading

/// What to test, and how.
type internal InferenceRequest =
    {
        /// None is all of them.
        Variables: string list
        Level: float
        Controls: Core.Controls
        NeweyWestLags: int option
    }

/// The effects and tests of one target, or of a pool that shares them, at one horizon.
[<NoComparison; NoEquality>]
type internal TargetInference =
    { Targets: string list
      Horizon: int
      Dates: int
      Variables: (Block * Core.VariableInference) list }

[<NoComparison; NoEquality>]
type internal Inferences =
    { Request: InferenceRequest
      Results: TargetInference list
      Notes: string list
      Warnings: string list }

/// Intervals and tests on all rows, at each of a study's horizons.
module internal Inferring =
    /// As in a pooled fit.
    let private fewestPooledRows: int = 10

    let request (level: float) (variables: string list) : InferenceRequest =
        if not (level > 0.0 && level < 1.0) then
            Problem.refuse $"the level must lie between 0 and 1, as 0.95 does, but it is {level}"

        { Variables = variables
          Level = level
          Controls = Core.Controls.Auto
          NeweyWestLags = None }

    /// What a result is about.
    let subject (result: TargetInference) : string =
        match result.Targets with
        | [ only ] -> only
        | pool -> $"{pool.Length} pooled targets"

    let private requireVariables (panel: Panel) (asked: string list) (designs: Design list) : unit =
        let study = panel.Study
        let names = designs |> List.collect _.Blocks |> List.map _.Name |> List.distinct

        if names.IsEmpty then
            StudyLocation.refuse study.WrittenAt "target.lags" "with no lags and no predictor there is nothing to test"

        for name in List.except names asked do
            if panel.Predictors |> List.exists (fun predictor -> predictor.Name = name) then
                Problem.refuse
                    $"{name} has stopped or has too few values to be tested; name it as a predictor with gaps = \"drop\" to test it on the rows that it has"

            Problem.refuse
                $"the study has no variable \"{name}\"; the nearest is \"{(Problem.nearest names name).Value}\""

    /// The designs that can be fitted together, and why any other is left out.
    let private membersOf (study: Study) (horizon: int) (pool: Design list) : Design list * string list =
        let longest = pool |> List.maxBy _.Training.Rows
        Fitting.refuseIfShort study longest horizon

        for design in pool do
            if not (Blocks.areAlike longest.Blocks design.Blocks) then
                $"{design.Target.Name} and {longest.Target.Name} have different lags, so they cannot be pooled"
                |> StudyLocation.refuse study.WrittenAt "target"

        let isUsable (design: Design) =
            design.Training.Rows >= fewestPooledRows && InferenceCautions.deviation design > 0.0

        match List.partition isUsable pool with
        | [], _ -> pool |> List.filter (fun design -> design.Training.Rows > 0), []
        | members, others ->
            members,
            [ for design in others ->
                  $"{design.Target.Name} is left out of the pool: it is constant, or has under {fewestPooledRows} rows" ]

    let private estimate
        (study: Study)
        (asked: InferenceRequest)
        (cancel: CancellationToken)
        (horizon: int, members: Design list)
        : TargetInference option =
        let blocks, targets = members.Head.Blocks, members |> List.map _.Target.Name

        let isAsked (block: Block) =
            asked.Variables.IsEmpty
            || (if block.IsTarget then targets else [ block.Name ])
               |> List.exists (fun name -> List.contains name asked.Variables)

        let options =
            Core.InferenceOptions(
                Level = asked.Level,
                Horizon = horizon,
                Variables =
                    [| for index, block in List.indexed blocks do
                           if isAsked block then
                               index |],
                Controls = asked.Controls,
                NeweyWestLags = Option.toNullable asked.NeweyWestLags,
                Seed = study.Seed
            )

        let rows = [| for design in members -> design.Training |]

        let result =
            { Targets = targets
              Horizon = horizon
              Dates = (rows |> Array.collect _.Periods |> Array.distinct).Length
              Variables = [] }

        try
            if options.Variables.Count = 0 then
                None
            else
                let found = Core.Inference.Of(rows, [| for block in blocks -> block.Tree |], options, cancel)
                Some { result with Variables = [ for one in found -> blocks[one.Variable], one ] }
        with :? Core.ShortSampleException as tooShort ->
            $"{subject result} at horizon {horizon}: {tooShort.Message}"
            |> StudyLocation.refuse study.WrittenAt "target"

    /// A warning that holds for every variable is given once.
    let private warningsOf (result: TargetInference) : string list =
        [ for block, found in result.Variables do
              for warning in found.Warnings -> warning, block.Name ]
        |> List.groupBy fst
        |> List.map (fun (warning, names) ->
            let isGeneral = names.Length = result.Variables.Length && names.Length > 1
            let about = if isGeneral then "" else ", " + String.Join(", ", List.map snd names)
            $"{subject result} at horizon {result.Horizon}{about}: {warning}")

    let run (archive: Archive) (asked: InferenceRequest) (cancel: CancellationToken) : Inferences =
        let known, study = Archive.current archive, archive.Panel.Study

        let pools =
            [ for horizon in study.Horizons do
                  let designs = Designs.create known (Timing.AtHorizon(horizon, 0))

                  for pool in Panel.pools archive.Panel ->
                      horizon, membersOf study horizon [ for target in pool -> WholeDesign.atHorizon designs target ] ]

        let designs = pools |> List.collect (snd >> fst)
        requireVariables archive.Panel asked.Variables designs

        let results =
            pools |> List.choose (fun (horizon, (members, _)) -> estimate study asked cancel (horizon, members))

        { Request = asked
          Results = results
          Notes = archive.Notes @ (designs |> List.collect _.Notes) |> List.distinct
          Warnings =
            [ yield! Cautions.all known
              for design in designs do
                  yield!
                      InferenceCautions.estimatedGaps known (Panel.targetNamed archive.Panel design.Target.Name) design
              yield! InferenceCautions.integrated archive.Panel designs
              for _, (members, leftOut) in pools do
                  yield! leftOut @ InferenceCautions.unevenScales members
              // Later horizons lose nearly the same rows.
              for design in designs |> List.distinctBy _.Target.Name do
                  yield! SampleLoss.warnings study design
              yield! List.collect warningsOf results ]
            |> List.distinct }
