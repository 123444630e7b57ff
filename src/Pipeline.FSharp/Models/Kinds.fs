/// The kinds of model.
module internal StarTime.Kinds

/// Those that a study file can name.
let all: ModelKind list =
    [ StarTimeKind.kind
      LassoKind.kind
      RidgeKind.kind
      OlsKind.kind
      ArKind.kind
      HarKind.kind
      RandomWalkKind.kind
      MidasKind.kind
      SgLassoKind.kind
      CombinationKind.kind
      BridgeKind.kind
      DfmKind.kind
      OutsideKind.kind
      AutoKind.kind ]

let ofModel (model: Model) : ModelKind =
    OwnKind.kind :: all |> List.find (fun kind -> kind.Name = model.Kind)

let traits (model: Model) : Traits = (ofModel model).Traits model

/// What a model combines, if it is made from other models' forecasts.
let blend (model: Model) : Blend option =
    match (ofModel model).Method with
    | Method.Combines blend -> Some(blend model)
    | _ -> None

let isShorthand (model: Model) : bool = (ofModel model).Method.IsStandsFor

/// The study's models, with any shorthand spelled out for these series.
let spelledOut (outline: Known) : Model list =
    [ for model in outline.Panel.Study.Models do
          match (ofModel model).Method with
          | Method.StandsFor models -> yield! models outline model
          | _ -> model ]

/// The result columns of a study's models. The penalties are there whatever its kinds.
let columns (study: Study) : string list =
    "lambda1" :: "lambda2" :: List.collect (fun model -> (ofModel model).Columns) study.Listed
    |> List.distinct
