namespace StarTime

open System

/// A function from a script, with the name that output gives it.
[<ReferenceEquality>]
type Own<'Function> = internal { Label: string; Apply: 'Function }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Own =
    /// Calls the function, and says whose failure it is if it fails.
    let guard (kind: string) (own: Own<'Function>) (call: 'Function -> 'T) : 'T =
        try
            call own.Apply
        with failure when not (failure :? OperationCanceledException) ->
            failwith $"the script's own {kind} {own.Label} failed: {failure.Message}"

/// What is done to a series before it is lagged. The first seven are FRED-MD's codes 1 to 7.
[<RequireQualifiedAccess>]
type Transform =
    | Level
    | Diff
    | Diff2
    | Log
    | DLog
    | DLog2
    | DGrowth
    | Own of Own<Deedle.Series<DateTime, float> -> Deedle.Series<DateTime, float>>

/// How a variable's lags are grouped, from the bottom up.
[<RequireQualifiedAccess>]
type internal TreeShape =
    /// One group size a level, as in [5; 4]. A last group may be short.
    | Sizes of int list
    /// The size of every group of every level, as in [[1; 4; 15]; [3]].
    | Explicit of int list list

/// What to do about periods missing inside a series.
[<RequireQualifiedAccess>]
type Gaps =
    | Error
    /// Carry the last value forward.
    | Fill
    /// Leave out every row that needs a missing value.
    | Drop

/// Which series a target or predictor stands for.
[<RequireQualifiedAccess>]
type internal Selection =
    | Series of string list
    /// Every series that is not a predictor (targets only).
    | AllOthers
    /// Patterns such as "NFCI_lag*", each one variable whose lags are ready columns (predictors only).
    | Columns of string list
    /// The mean across the transformed targets, under this name (predictors only).
    | TargetMean of string

/// The `[target]` or one `[[predictor]]`. What is not set follows from the data.
type Variable =
    internal
        {
            Selection: Selection
            Lags: int option
            Tree: TreeShape option
            Transform: Transform option
            /// Multiplies the transformed values.
            Scale: float
            /// Days from a period's last day until its value is known.
            Delay: int option
            Gaps: Gaps option
            /// Multiplies both penalties on this variable; 0 leaves it unpenalised.
            Weight: float
            /// Multiplies the fusion penalty by tree level, leaves first. Levels not listed have weight 1.
            LevelWeights: float list
        }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Variable =
    let selecting (selection: Selection) : Variable =
        { Selection = selection
          Lags = None
          Tree = None
          Transform = None
          Scale = 1.0
          Delay = None
          Gaps = None
          Weight = 1.0
          LevelWeights = [] }

    /// The spelling in study files, in the order of codes 1 to 7.
    let transforms: (string * Transform) list =
        [ "none", Transform.Level
          "diff", Transform.Diff
          "diff2", Transform.Diff2
          "log", Transform.Log
          "dlog", Transform.DLog
          "dlog2", Transform.DLog2
          "dgrowth", Transform.DGrowth ]

    let transformName (transform: Transform) : string =
        match transform with
        | Transform.Own own -> own.Label
        | _ -> transforms |> List.find (snd >> (=) transform) |> fst
