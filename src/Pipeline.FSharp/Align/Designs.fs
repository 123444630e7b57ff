namespace StarTime

open System.Collections.Concurrent

/// The lag columns that a model asks for, and how their rows are cut. Models that agree on it share their windows.
[<Struct>]
type internal LagShape =
    {
        /// A benchmark that needs more own lags than the study declares gets a design of its own, so that adding it
        /// changes no other model's rows.
        LeastOwnLags: int
        Intercept: bool
        Pooled: bool
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LagShape =
    /// The columns that the study declares.
    let declared: LagShape = { LeastOwnLags = 0; Intercept = false; Pooled = false }

/// What tells one design of a target from another.
type internal DesignKey = { Edge: Edge; OwnLags: int }

/// The designs that one view of the data gives under one timing. Threads may share it. It keeps about `capacity` of
/// them, since neighbouring units share designs and memory must stay flat as targets grow.
[<Sealed>]
type internal Designs(known: Known, timing: Timing, capacity: int) =
    let panel, study = known.Panel, known.Panel.Study
    let built = ConcurrentDictionary<int * DesignKey, Lazy<Design>>(HashIdentity.Structural)

    let predictorsOf (target: int) : (Predictor * Regular list) list =
        [ for predictor, series in Seq.zip panel.Predictors (known.Predictors target) -> predictor, series.Value ]

    let build (target: int) (key: DesignKey) : Design =
        let series = Known.target known target

        let regressors =
            [ for (predictor, own), offset in List.zip (predictorsOf target) key.Edge.Predictors do
                  { Block = Blocks.ofPredictor study series predictor own
                    Series = own
                    Offset = offset
                    IsReady = predictor.Feed.IsReady }
              for block in Option.toList (Blocks.own known target key.OwnLags) do
                  { Block = block
                    Series = [ series ]
                    Offset = { Periods = key.Edge.Own; Steps = 0 }
                    IsReady = false } ]

        let beyond =
            match timing with
            | Timing.AtHorizon(_, beyond) -> beyond
            | Timing.Ragged _ -> key.Edge.Own

        Alignment.design study series regressors (if study.MeanOverHorizon then key.Edge.Own else 1) beyond

    member _.Known: Known = known

    member _.Timing: Timing = timing

    /// The design that a target is forecast from. An error says which series has no value yet.
    member _.KeyOf(target: int, shape: LagShape) : Result<DesignKey, string> =
        let series, predictors = Known.target known target, predictorsOf target

        let offset (predictor: Predictor, own: Regular list) =
            let isPooled = shape.Pooled && panel.Targets |> Array.exists (fun other -> other.Series = own.Head.Name)

            Edge.offset
                series
                timing
                isPooled
                predictor
                own.Head
                (Blocks.ofPredictor study series predictor own).Tree.Lags

        match
            series :: List.map (snd >> List.head) predictors
            |> List.tryFind (fun one -> one.First = one.Days.Length)
        with
        | Some empty when timing.IsRagged -> Error(empty.Name + " has no value yet")
        | _ ->
            Ok
                { Edge = { Predictors = List.map offset predictors; Own = Edge.ahead series timing }
                  OwnLags = max shape.LeastOwnLags (Blocks.ownLags known target) }

    member _.Of(target: int, key: DesignKey) : Design =
        if built.Count > capacity then
            built.Clear()

        built.GetOrAdd((target, key), lazy (build target key)).Value

    /// The design with the columns that the study declares.
    member this.Declared(target: int) : Result<Design, string> =
        this.KeyOf(target, LagShape.declared) |> Result.map (fun key -> this.Of(target, key))

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Designs =
    let create (known: Known) (timing: Timing) : Designs =
        Designs(known, timing, 16 * (Panel.pools known.Panel).[0].Length + 16)

    /// The declared design at a horizon, where no series can be too short to have one.
    let atHorizon (designs: Designs) (target: int) : Design = designs.Declared target |> Result.defaultWith invalidOp
