namespace StarTime

/// A series by its name, with what its study says about it. Its values are in the archive.
[<ReferenceEquality>]
type internal Input = { Series: string; Variable: Variable; Transform: Transform }

/// Where a predictor's values come from.
[<RequireQualifiedAccess>]
type internal Feed =
    | Lagged of Input
    /// Each target's own series.
    | PerTarget of Input[]
    /// One series a lag, read from the target's own row.
    | Ready of Input list
    | TargetMean
    | Seasons of Season
    /// A dummy for these spans.
    | Spans of DateRange list

type internal Predictor = { Name: string; Variable: Variable; Feed: Feed }

/// A study with its names resolved to series. It holds no data.
[<NoComparison>]
type internal Panel =
    {
        Study: Study
        Targets: Input[]
        Predictors: Predictor list
        /// By model, the series of outside forecasts for each target.
        Outside: (string * Input[]) list
        /// Some model estimates what indicators lack, so it can forecast where the declared design has no row.
        IsCompleted: bool
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Panel =
    let inputsOf (predictor: Predictor) : Input list =
        match predictor.Feed with
        | Feed.Lagged input -> [ input ]
        | Feed.Ready inputs -> inputs
        | Feed.PerTarget inputs -> List.ofArray inputs
        | _ -> []

    /// The one series that a predictor is for a target, if it is one.
    let inputFor (predictor: Predictor) (target: int) : Input option =
        match predictor.Feed with
        | Feed.Lagged input -> Some input
        | Feed.PerTarget inputs -> Some inputs[target]
        | _ -> None

    let isDummy (predictor: Predictor) : bool = predictor.Feed.IsSeasons || predictor.Feed.IsSpans

    let isKnownAhead (predictor: Predictor) : bool = predictor.Variable.KnownAhead || isDummy predictor

    /// Whether each of its columns is a series that is read from the target's own row.
    let hasReadyColumns (predictor: Predictor) : bool = predictor.Feed.IsReady || isDummy predictor

    /// Whether it is a series whose coming values can be forecast. A target's cannot: they are the outcome itself.
    let isIndicator (panel: Panel) (predictor: Predictor) : bool =
        not predictor.Variable.KnownAhead
        && inputFor predictor 0
           |> Option.exists (fun input ->
               not (panel.Targets |> Array.exists (fun target -> target.Series = input.Series)))

    /// Whether its missing values are estimated for every model.
    let isPatchy (panel: Panel) (predictor: Predictor) : bool =
        defaultArg predictor.Variable.Gaps panel.Study.Gaps = Gaps.Estimate && isIndicator panel predictor

    /// The targets and the series of the predictors.
    let inputs (panel: Panel) : Input list =
        List.ofArray panel.Targets @ List.collect inputsOf panel.Predictors

    /// Those, and the series of outside forecasts.
    let allInputs (panel: Panel) : Input list =
        inputs panel @ List.collect (snd >> List.ofArray) panel.Outside

    /// A series' name with its stated delay, since one series may enter with two.
    let timedName (input: Input) : string =
        input.Variable.Delay |> Option.fold (fun name days -> $"{name}, delay {days}") input.Series

    /// The heading under which a predictor's news is summed.
    let categoryOf (panel: Panel) (name: string) : string option =
        panel.Predictors
        |> List.tryFind (fun predictor -> predictor.Name = name)
        |> Option.bind _.Variable.Category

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
