/// Studies as TOML. Every study that comes out of here has passed `check`.
module internal StarTime.StudyFile

/// A study with every default.
val blank: name: string -> Study

/// The one validator, for studies from files, scripts and flags. Returns the study, ready to run, or refuses it at the
/// line of its first fault.
val check: written: Study -> Study

/// The keys of every table, under its dotted name.
val keys: unit -> (string * AnyKey list) list

/// Reads a study file, with each `key=value` of `--set` applied in turn.
val read: overrides: string list -> path: string -> Study

/// Applies `--set` to a study that was built in code. Its own functions and frames are kept.
val apply: overrides: string list -> study: Study -> Study

/// The study with every default filled in, which reads back the same. An error says what has no text.
/// Paths are written as they stand.
val write: study: Study -> Result<string, string>

/// As `write`, but with a description in the place of each own function or frame.
val describe: study: Study -> string

/// The study with the models that its shorthand stands for. Errors still point at the tables that were written.
val withModels: chosen: Model list -> study: Study -> Study

/// What each shorthand of a study was spelled out as, in TOML, for a run that cannot keep its whole study so.
val choices: written: Study -> chosen: Model list -> string list

/// The study with each shorthand replaced by one of `choices`.
val withChoices: choices: string list -> study: Study -> Study
