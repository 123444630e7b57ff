namespace StarTime

/// A variable's columns in a design.
[<NoComparison>]
type internal Block =
    {
        Name: string
        Frequency: Frequency
        Tree: Core.LagTree
        IsTarget: bool
        /// It is known for the period being forecast, as a dummy is, so its columns are not a history to be smoothed.
        IsKnownAhead: bool
        /// Each column is the sum of this many values.
        Span: int
    }

/// Each variable's lags and tree, as its study gives them or as its calendar suggests.
module internal Blocks =
    /// The tree that a shape gives to so many lags. With no shape it is the calendar's.
    let tree (calendar: Calendar) (lags: int) (shape: TreeShape option) : Core.LagTree =
        match shape with
        | Some(TreeShape.Explicit levels) -> Core.LagTree.Explicit [| for level in levels -> List.toArray level |]
        | Some(TreeShape.Sizes sizes) -> Core.LagTree.Uniform(lags, List.toArray sizes)
        | None -> Core.LagTree.Uniform(lags, List.toArray (NaturalTrees.sizes calendar lags))

    let private lagsOf (target: Frequency) (calendar: Calendar) (variable: Variable) : int =
        match variable.Lags, variable.Tree with
        | Some lags, _ -> lags
        | None, Some(TreeShape.Explicit levels) -> List.sum levels.Head
        | None, Some(TreeShape.Sizes(_ :: _ as sizes)) ->
            sizes |> List.fold (fun lags size -> min (int64 Limits.lags) (lags * int64 size)) 1L |> int
        | None, _ -> NaturalTrees.lags target calendar

    let private create (study: Study) (name: string) (calendar: Calendar) (lags: int) (variable: Variable) : Block =
        let shaped = tree calendar lags variable.Tree

        if shaped.Lags <> lags then
            $"the tree of {name} has {shaped.Lags} lags, but it has {lags} columns"
            |> StudyLocation.refuse study.WrittenAt "predictor"

        { Name = name
          Frequency = calendar.Frequency
          Tree = shaped.Weighted(variable.Weight, List.toArray variable.LevelWeights)
          IsTarget = false
          IsKnownAhead = false
          Span = 1 }

    /// How many of its own lags the study gives a target.
    let ownLags (known: Known) (target: int) : int =
        let calendar = (Known.target known target).Calendar
        lagsOf calendar.Frequency calendar known.Panel.Targets[target].Variable

    /// The own lags that a model asks for, if any.
    let own (known: Known) (target: int) (columns: LagColumns) : Block option =
        let series, declared = Known.target known target, known.Panel.Targets[target].Variable
        let lags = max columns.LeastOwnLags (defaultArg columns.OwnLags (ownLags known target))
        let shaped = if lags = ownLags known target then declared else { declared with Tree = None }
        let variable = { shaped with Weight = defaultArg columns.OwnWeight declared.Weight }

        if lags = 0 then
            None
        else
            Some
                { create known.Panel.Study series.Name series.Calendar lags variable with
                    IsTarget = true }

    /// How many periods of a series make one of the target. 1 unless the series is faster.
    let perPeriod (target: Calendar) (series: Calendar) : int =
        if Frequency.isFaster series.Frequency target.Frequency then
            (series.PerYear + target.PerYear / 2) / target.PerYear
        else
            1

    let ofPredictor
        (study: Study)
        (target: Regular)
        (columns: LagColumns)
        (predictor: Predictor)
        (series: Regular list)
        : Block =
        let calendar, variable, isAhead = series.Head.Calendar, predictor.Variable, Panel.isKnownAhead predictor
        let length = perPeriod target.Calendar calendar

        let block =
            match columns.Cover with
            | _ when Panel.hasReadyColumns predictor ->
                let flat =
                    if isAhead then
                        { variable with Tree = Some(defaultArg variable.Tree (TreeShape.Sizes [])) }
                    else
                        variable

                create study predictor.Name (Calendar.plain Frequency.Undated) series.Length flat
            | _ when isAhead && variable.Lags.IsNone && variable.Tree.IsNone ->
                create study predictor.Name calendar length variable
            | Some periods when not isAhead ->
                create study predictor.Name calendar (periods * length) { variable with Tree = None }
            | _ -> create study predictor.Name calendar (lagsOf target.Frequency calendar variable) variable

        { block with
            IsKnownAhead = isAhead
            Span = if columns.Span && not (isAhead || predictor.Feed.IsReady) then length else 1 }

    /// The predictors, and then the own lags that the study declares.
    let declared (known: Known) (target: int) : Block list =
        [ for predictor, series in Seq.zip known.Panel.Predictors (known.Predictors target) do
              ofPredictor known.Panel.Study (Known.target known target) LagShape.declared.Columns predictor series.Value
          yield! Option.toList (own known target LagShape.declared.Columns) ]

    let columns (blocks: Block list) : int = blocks |> List.sumBy _.Tree.Lags

    /// Whether two designs have the same columns, as those of a pool do.
    let areAlike (one: Block list) (other: Block list) : bool =
        let isAlike (a: Block) (b: Block) =
            (a.Name = b.Name || (a.IsTarget && b.IsTarget))
            && a.Tree.Lags = b.Tree.Lags
            && Seq.forall2 (fun x y -> Seq.length x = Seq.length y) a.Tree.Levels b.Tree.Levels

        obj.ReferenceEquals(one, other) || (one.Length = other.Length && List.forall2 isAlike one other)
