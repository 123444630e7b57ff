namespace StarTime

/// A series by its name, with what its study says about it. Its values are in the archive.
[<ReferenceEquality>]
type internal Input = { Series: string; Variable: Variable; Transform: Transform }

/// Where a predictor's values come from.
[<RequireQualifiedAccess>]
type internal Feed =
    | Lagged of Input
    /// One series a lag, read from the target's own row.
    | Ready of Input list
    | TargetMean

type internal Predictor = { Name: string; Variable: Variable; Feed: Feed }

/// A study with its names resolved to series. It holds no data.
[<NoComparison>]
type internal Panel = { Study: Study; Targets: Input[]; Predictors: Predictor list }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Panel =
    let inputsOf (predictor: Predictor) : Input list =
        match predictor.Feed with
        | Feed.Lagged input -> [ input ]
        | Feed.Ready inputs -> inputs
        | Feed.TargetMean -> []

    /// Every series that the study reads, targets first.
    let inputs (panel: Panel) : Input list =
        List.ofArray panel.Targets @ List.collect inputsOf panel.Predictors

    /// The targets that are fitted together: all of them when a model is pooled, and otherwise each alone.
    let pools (panel: Panel) : int[][] =
        let targets = Array.init panel.Targets.Length id

        if List.exists _.Pooled panel.Study.Models then
            [| targets |]
        else
            Array.map Array.singleton targets

    let poolOf (panel: Panel) (target: int) : int[] =
        if List.exists _.Pooled panel.Study.Models then
            Array.init panel.Targets.Length id
        else
            [| target |]

    let targetNamed (panel: Panel) (name: string) : int =
        let names = panel.Targets |> Array.map _.Series

        Array.tryFindIndex ((=) name) names
        |> Option.defaultWith (fun () ->
            Problem.refuse
                $"the study has no target \"{name}\"; the nearest is \"{(Problem.nearest names name).Value}\"")
