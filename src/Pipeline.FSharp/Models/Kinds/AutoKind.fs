/// The set-up that the benchmarks favour, chosen from the frequencies of a study's series. It is shorthand for the mean
/// of a few other models, which take its place before anything is fitted.
module internal StarTime.AutoKind

let private tuned (model: Model) : Model =
    { model with Intercept = true }
    |> Model.set Tuning.gridSize (Some 8)
    |> Model.set Tuning.gridDecades (Some 2.0)
    |> Model.set Tuning.cap (Some 0.2)

let private averaged: Model = Model.set Penalised.average true StarTimeKind.post

/// Bridge equations are the roots of these trees.
let private nowcasting (model: Model) : Model =
    tuned model
    |> Model.set LagKeys.edge RaggedEdge.Complete
    |> Model.set LagKeys.span true
    |> Model.set LagKeys.halfLife (Some 80.0)
    |> Model.set LagKeys.trim (Some 5.0)

let private thisPeriod (model: Model) : Model =
    nowcasting model |> Model.set LagKeys.cover (Some 1) |> Model.set LagKeys.ownLags (Some 0)

let private withLastPeriod (model: Model) : Model =
    nowcasting model
    |> Model.set LagKeys.cover (Some 2)
    |> Model.set LagKeys.ownLags (Some 1)
    |> Model.set LagKeys.ownWeight (Some 0.0)

let private factorModel: Model =
    ModelKind.model DfmKind.kind |> Model.set DfmKind.factors 6 |> Model.set DfmKind.holdFrom (Some 35)

/// In a short sample a recession is both an outlier and the only lesson in how far the target can fall, so some members keep it.
let private keepingRecessions: Model -> Model = Model.set LagKeys.trim (Some 10.0)

/// The member of a pooled `auto` that is fitted to each target alone.
let private alone: string = "own-har"

/// Each member, with the word that ends its name.
let private members (outline: Known) (auto: Model) : (string * Model) list =
    let panel, target = outline.Panel, (Known.target outline 0).Frequency

    let isAllowed (one: Predictor) = auto.Predictors |> Option.forall (List.contains one.Name)
    let allowed = List.filter isAllowed panel.Predictors

    let indicators =
        [ for one, block in Seq.zip panel.Predictors (Blocks.declared outline 0) do
              if Panel.isIndicator panel one && isAllowed one then
                  block ]

    let isMonths (block: Block) = (Frequency.months block.Frequency).IsSome
    let byAic = Model.set Tuning.criterion Criterion.Aic

    if Frequency.isDaily target then
        let har =
            { ModelKind.model HarKind.kind with
                Predictors = Some(allowed |> List.map _.Name) }

        [ "har", Model.set HarKind.periods [ 1; 5; 20; 60 ] har
          if auto.Pooled then
              alone, har
          "simple", byAic StarTimeKind.simple
          "post", byAic averaged ]
    elif target.IsUndated || panel.Study.MeanOverHorizon || indicators.IsEmpty then
        let plain (model: Model) =
            { Model.set LagKeys.trim (Some 5.0) model with Intercept = true }

        [ "simple", plain StarTimeKind.simple; "post", plain averaged ]
    elif not (indicators |> List.exists (fun one -> Frequency.isFaster one.Frequency target)) then
        // The period that is forecast comes on top of the lags that the study asks for.
        let periods = min 1000 (1 + (indicators |> List.map _.Tree.Lags |> List.max))
        let withLags = nowcasting >> Model.set LagKeys.cover (Some periods)

        [ "simple", withLags StarTimeKind.simple; "post", withLags averaged ]
    elif Frequency.perYear target <= 4 && List.forall isMonths indicators then
        [ "simple", keepingRecessions (thisPeriod StarTimeKind.simple)
          "post", withLastPeriod averaged
          // A member that is blind to an event would take its share of the effect out of the mean.
          if not (allowed |> List.exists (_.Variable >> DfmKind.ignores)) then
              "dfm", keepingRecessions factorModel ]
    else
        [ "simple", withLastPeriod StarTimeKind.simple; "post", withLastPeriod averaged ]

let private spellOut (outline: Known) (auto: Model) : Model list =
    let parts =
        [ for word, model in members outline auto ->
              { model with
                  Name = auto.Name + "-" + word
                  Pooled = auto.Pooled && word <> alone
                  Predictors = model.Predictors |> Option.orElse auto.Predictors
                  Listed = false } ]

    let mean = CombinationKind.create Combining.Equal (parts |> List.map _.Name)

    { Model.set CombinationKind.excludedErrors true mean with
        Name = auto.Name
        Listed = auto.Listed }
    :: parts

let kind: ModelKind = ModelKind.create "auto" [] (Method.StandsFor spellOut)
