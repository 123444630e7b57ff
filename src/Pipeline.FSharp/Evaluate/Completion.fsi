/// What is made from forecasts alone: combinations of models, and prediction intervals.
/// Nothing at a date depends on an actual value at or past that date's `KnownBefore`.
module internal StarTime.Completion

/// Adds the study's combinations, puts the models in the study's order, and fills `Lower` and `Upper`.
val apply: Study -> Track -> Track

/// The weight of each fitted model in a model's forecast at one position of the track. They add up to 1, or the list
/// is empty when there is no forecast. A model that is not a combination is its own only member.
val weights: Study -> Track -> model: string -> position: int -> (string * float) list

/// What to tell the user about a forecast that has no interval although the study asks for one.
val tooFewErrors: coverage: float -> string
