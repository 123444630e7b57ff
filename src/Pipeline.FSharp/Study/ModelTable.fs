/// One `[[model]]`, read and written.
module internal StarTime.ModelTable

open StarTime.Toml
open StarTime.Field

let private readTuning (table: Field) (section: Section) : Tuning =
    let usual = Model.tuning
    let penalties key = automatic section key (list number)

    if (penalties "lambda").IsSome then
        oneOf table section [ "lambda"; "lambda2" ] |> ignore

    { Criterion = value section "criterion" (choice Keys.criteria) usual.Criterion
      Cap = automatic section "cap" number
      Lambda1 = defaultArg (penalties "lambda1") []
      Lambda2 = penalties "lambda" |> Option.orElse (penalties "lambda2") |> Option.defaultValue []
      GridSize = automatic section "grid_size" whole
      Refine = value section "refine" flag usual.Refine
      Skip = value section "skip" flag usual.Skip
      Folds = value section "folds" whole usual.Folds
      OneStandardError = value section "one_standard_error" flag usual.OneStandardError }

let private readKind (table: Field) (section: Section) (kind: string) : Kind =
    let penalised post =
        { Post = value section "post" flag post
          Solver = value section "solver" (choice Keys.solvers) Model.penalised.Solver
          AdmmEstimate = value section "admm_estimate" (choice Keys.admmEstimates) Model.penalised.AdmmEstimate
          Average = value section "average" flag false
          Tuning = readTuning table section }

    match kind with
    | "startime" -> Kind.StarTime(penalised true)
    | "lasso" -> Kind.Lasso(penalised false)
    | "ridge" -> Kind.Ridge(readTuning table section)
    | "ols" -> Kind.Ols
    | "ar" -> Kind.Ar(value section "order" whole 1)
    | "har" -> Kind.Har(value section "periods" (list whole) Model.harPeriods)
    | "random-walk" -> Kind.RandomWalk
    | "midas" ->
        let start = defaultArg (automatic section "start" (list number)) []
        Kind.Midas(value section "weights" (choice Keys.midasWeights) MidasWeights.ExpAlmon, start)
    | "sg-lasso" ->
        let mix = value section "mix" number Model.sparseGroupMix
        Kind.SgLasso(mix, value section "degree" whole Model.legendreDegree, readTuning table section)
    | _ ->
        let members = value section "members" (list text) []
        Kind.Combination(members, value section "weights" (choice Keys.combining) Combining.Equal)

let private requireKeysOf (kind: string) (section: Section) : unit =
    for key, field in section do
        if not (List.contains key (Keys.ofKind kind)) then
            let takers = Keys.kinds |> List.filter (snd >> List.contains key) |> List.map fst |> String.concat ", "
            let nearest = Problem.nearest (Keys.ofKind kind) key |> Option.defaultValue ""
            refuse field $"\"{key}\" is a key of {takers}, not of {kind}, whose nearest key is \"{nearest}\""

let read (table: Field) : Model =
    let section = section (List.collect snd Keys.kinds) table
    let names = List.map fst Keys.kinds

    let kindField =
        match optional section "kind" id, optional section "name" id with
        | Some field, _ -> field
        | None, Some field when names |> List.exists (fun name -> is name field) -> field
        | _ -> refuse table ("this model needs a kind: " + String.concat ", " names)

    let kindName =
        match kindField.Node.Value with
        | Held _ -> "a script's own model"
        | _ -> choice (List.zip names names) kindField

    requireKeysOf kindName section

    { Name = value section "name" text kindName
      Kind = heldOr (fun _ -> readKind table section kindName) kindField
      Intercept = value section "intercept" flag false
      Pooled = value section "pooled" flag false
      Predictors = automatic section "predictors" (list text) }

let private penalties (values: float list) : Value =
    if values.IsEmpty then Entry.auto else Entry.oneOrMany Number values

let private writeTuning (penalty: string) (tuning: Tuning) : (string * Value) list =
    [ "criterion", Entry.word Keys.criteria tuning.Criterion
      "cap", Entry.orAuto Number tuning.Cap
      penalty, penalties tuning.Lambda2
      "grid_size", Entry.orAuto Entry.whole tuning.GridSize
      "folds", Entry.whole tuning.Folds
      "one_standard_error", Flag tuning.OneStandardError ]

let private writePenalised (isLasso: bool) (settings: Penalised) : (string * Value) list =
    [ "post", Flag settings.Post
      "solver", Entry.word Keys.solvers settings.Solver
      "admm_estimate", Entry.word Keys.admmEstimates settings.AdmmEstimate
      "average", Flag settings.Average
      "refine", Flag settings.Tuning.Refine
      "skip", Flag settings.Tuning.Skip
      if not (isLasso && settings.Tuning.Lambda1.IsEmpty) then
          "lambda1", penalties settings.Tuning.Lambda1
      yield! writeTuning (if isLasso then "lambda" else "lambda2") settings.Tuning ]

let private writeKind (kind: Kind) : Value * (string * Value) list =
    match kind with
    | Kind.StarTime settings -> Text "startime", writePenalised false settings
    | Kind.Lasso settings -> Text "lasso", writePenalised true settings
    | Kind.Ridge tuning -> Text "ridge", writeTuning "lambda" tuning
    | Kind.Ols -> Text "ols", []
    | Kind.Ar order -> Text "ar", [ "order", Entry.whole order ]
    | Kind.Har periods -> Text "har", [ "periods", Entry.many Entry.whole periods ]
    | Kind.RandomWalk -> Text "random-walk", []
    | Kind.Midas(weights, start) ->
        Text "midas", [ "weights", Entry.word Keys.midasWeights weights; "start", penalties start ]
    | Kind.SgLasso(mix, degree, tuning) ->
        Text "sg-lasso", [ "mix", Number mix; "degree", Entry.whole degree ] @ writeTuning "lambda" tuning
    | Kind.Combination(members, weights) ->
        Text "combination", [ "members", Entry.many Text members; "weights", Entry.word Keys.combining weights ]
    | Kind.Own own -> Held("the script's own model " + own.Label, kind), []

let write (model: Model) : Value =
    let kind, settings = writeKind model.Kind

    Entry.table
        [ "name", Text model.Name
          "kind", kind
          yield! settings
          "intercept", Flag model.Intercept
          "pooled", Flag model.Pooled
          "predictors", Entry.orAuto (Entry.many Text) model.Predictors ]
