namespace StarTime

/// How a combination weighs its members.
[<RequireQualifiedAccess>]
type Combining =
    | Equal
    /// Inversely to the squared errors known at the origin.
    | PastErrors

/// A weighted mean of other models' forecasts.
module internal CombinationKind =
    let members: Key<string list> =
        Key.create "members" (Codec.list Codec.text) [] "the models to combine"
        |> Key.checkedBy (Check.listed id)

    let weights: Key<Combining> =
        let rules = Codec.choice [ "equal", Combining.Equal; "past-errors", Combining.PastErrors ]
        Key.create "weights" rules Combining.Equal "how the members are weighed"

    let excludedErrors: Key<bool> =
        Key.create "excluded_errors" Codec.flag false "whether errors in excluded periods shape later intervals"
        |> Key.whenSet

    let private check (rules: Rules) (study: Study) (model: Model) : unit =
        Check.each (Check.among "model" (study.Models |> List.map _.Name)) rules "members" (Model.get members model)

    let private blend (model: Model) : Blend =
        let learns = Model.get weights model = Combining.PastErrors

        { Members = Model.get members model
          Learns = learns
          HeedsExcluded = Model.get excludedErrors model
          Weigh =
            fun forecasts errors known ->
                if learns then
                    Core.Combination.FromPastErrors(forecasts, errors, known)
                else
                    Core.Combination.Equal forecasts }

    let kind: ModelKind =
        { ModelKind.create
              "combination"
              [ Key.any members; Key.any weights; Key.any excludedErrors ]
              (Method.Combines blend) with
            Check = check }

    let create (weighing: Combining) (names: string list) : Model =
        ModelKind.model kind |> Model.set members names |> Model.set weights weighing
