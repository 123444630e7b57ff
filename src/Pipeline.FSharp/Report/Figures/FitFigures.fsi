/// Figures of single fits: coefficients by lag, the fitted tree, the weights of an average, and the criterion.
module internal StarTime.FitFigures

/// For a report: the first few variables that some model keeps, and the tree and criterion of the first model that
/// has them. File names start with the prefix.
val brief: prefix: string -> variables: int -> ModelFinding list -> Figure list

/// Saves every figure that applies as SVG in the folder, and returns their paths.
val write: folder: string -> ModelFinding list -> string list
