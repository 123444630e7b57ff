namespace StarTime

/// A variable's columns in a design.
[<NoComparison>]
type internal Block = { Name: string; Frequency: Frequency; Tree: Core.LagTree; IsTarget: bool }

/// Each variable's lags and tree, as its study gives them or as its frequency suggests.
module internal Blocks =
    /// The tree that a shape gives to so many lags. With no shape it is the calendar's.
    let tree (frequency: Frequency) (lags: int) (shape: TreeShape option) : Core.LagTree =
        match shape with
        | Some(TreeShape.Explicit levels) -> Core.LagTree.Explicit [| for level in levels -> List.toArray level |]
        | Some(TreeShape.Sizes sizes) -> Core.LagTree.Uniform(lags, List.toArray sizes)
        | None -> Core.LagTree.Uniform(lags, List.toArray (NaturalTrees.sizes frequency lags))

    let private lagsOf (target: Frequency) (frequency: Frequency) (variable: Variable) : int =
        match variable.Lags, variable.Tree with
        | Some lags, _ -> lags
        | None, Some(TreeShape.Explicit levels) -> List.sum levels.Head
        | None, Some(TreeShape.Sizes(_ :: _ as sizes)) ->
            sizes |> List.fold (fun lags size -> min (int64 Limits.lags) (lags * int64 size)) 1L |> int
        | None, _ -> NaturalTrees.lags target frequency

    /// How many of its own lags the study gives a target.
    let ownLags (target: Input) : int =
        lagsOf target.Series.Frequency target.Series.Frequency target.Variable

    /// The predictors, then so many of the target's own lags.
    let ofTarget (panel: Panel) (target: Input) (own: int) : Block list =
        let targetFrequency = target.Series.Frequency

        let block name frequency lags (variable: Variable) isTarget =
            let shaped = tree frequency lags variable.Tree

            if shaped.Lags <> lags then
                Origin.refuse
                    panel.Study.Origin
                    "predictor"
                    $"the tree of {name} has {shaped.Lags} lags, but it has {lags} columns"

            { Name = name
              Frequency = frequency
              Tree = shaped.Weighted(variable.Weight, List.toArray variable.LevelWeights)
              IsTarget = isTarget }

        [ for predictor in panel.Predictors do
              let frequency, lags =
                  match predictor.Feed with
                  | Feed.Ready inputs -> Frequency.Undated, inputs.Length
                  | Feed.Lagged input ->
                      input.Series.Frequency, lagsOf targetFrequency input.Series.Frequency predictor.Variable
                  | Feed.TargetMean -> targetFrequency, lagsOf targetFrequency targetFrequency predictor.Variable

              block predictor.Name frequency lags predictor.Variable false
          if own > 0 then
              let variable = if own = ownLags target then target.Variable else { target.Variable with Tree = None }
              block target.Series.Name targetFrequency own variable true ]

    /// With the own lags that the study declares.
    let declared (panel: Panel) (target: Input) : Block list = ofTarget panel target (ownLags target)
