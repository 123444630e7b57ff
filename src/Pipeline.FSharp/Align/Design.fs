namespace StarTime

/// One variable of a design: its columns, its series or ready columns, and where its lags end.
[<NoComparison; NoEquality>]
type internal Regressor = { Block: Block; Series: Regular list; Offset: Offset; IsReady: bool }

/// The lag columns of one target, a row for each period that has all its lags.
[<NoComparison; NoEquality>]
type internal Design =
    {
        Target: Regular
        Regressors: Regressor list
        /// Those of the regressors.
        Blocks: Block list
        /// Each row's slot in the target, which may lie beyond its end.
        Slots: int[]
        Rows: Core.LagDesign
        /// Which rows have an outcome.
        Complete: int[]
        /// The complete rows that the study does not exclude. Their keys are the last days of their periods.
        Training: Core.LagDesign
        /// The row of each of those.
        TrainingRows: int[]
        /// What was done about gaps.
        Notes: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Design =
    /// The row of a slot, if it has one.
    let rowOf (design: Design) (slot: int) : int option =
        let row = Periods.countThrough design.Slots slot - 1
        if row >= 0 && design.Slots[row] = slot then Some row else None

    /// How many training rows are known when the periods up to a day are.
    let knownRows (design: Design) (knownThrough: Day) : int = Periods.countThrough design.Training.Periods knownThrough

    /// Each column's name: `NAME_lag0` and so on, or a ready column's own.
    let columnNames (design: Design) : string[] =
        [| for regressor in design.Regressors do
               if regressor.IsReady && regressor.Series.Head.Name <> regressor.Block.Name then
                   for column in regressor.Series -> column.Name
               else
                   for lag in 0 .. regressor.Block.Tree.Lags - 1 -> regressor.Block.Name + "_lag" + string lag |]

    /// The date of each value in a row, with its frequency.
    let rowDays (design: Design) (row: int) : (Frequency * Day)[] =
        [| for regressor, lags in Seq.zip design.Regressors design.Rows.Blocks do
               for lag in 0 .. lags.Lags - 1 do
                   if regressor.IsReady then
                       design.Target.Frequency, Regular.dayOf design.Target design.Slots[row]
                   else
                       regressor.Series.Head.Frequency, regressor.Series.Head.Days[lags.Anchors[row] - lag] |]
