/// The study that `fit_tree(x, y, tree)` of the Python and R packages stands for.
module internal StarTime.Cli.ClientMatrix

open System
open System.IO
open StarTime
open StarTime.Toml

/// A matrix by columns, in which a missing value is NaN.
type Problem = { X: float[][]; Y: float[]; Settings: (string * Node) list }

let private table (entries: (string * Value) list) : Node =
    unplaced (Table [ for key, value in entries -> key, unplaced value ])

let private items (node: Node) : Node list =
    match node.Value with
    | Items several -> several
    | _ -> [ node ]

let private count (what: string) (node: Node) : int64 =
    match node.Value with
    | Whole whole when whole >= 1L && whole <= int64 Limits.lags -> whole
    | other -> Problem.refuse $"{what} takes whole numbers from 1 to {Limits.lags}, not {show other}"

let private leaves (tree: Node) : int64 =
    match items tree with
    | { Value = Items sizes } :: _ -> List.sumBy (count "tree") sizes
    | sizes -> sizes |> List.fold (fun product size -> min (product * count "tree" size) (int64 Int32.MaxValue)) 1L

/// Each variable's name, tree and number of columns.
let private variablesOf (columns: int) (tree: Node) (lags: Node option) : (string * Node * int64) list =
    let trees =
        match tree.Value with
        | Table named -> named
        | _ -> [ "x", tree ]

    let counts =
        match lags with
        | Some { Value = Table named } when List.sort (List.map fst named) = List.sort (List.map fst trees) ->
            [ for name, _ in trees -> count "lags" (snd (List.find (fst >> (=) name) named)) ]
        | Some { Value = Table _ } -> Problem.refuse "lags and tree must name the same variables"
        | Some given -> List.map (count "lags") (items given)
        | None when trees.Length = 1 -> [ int64 columns ]
        | None -> List.map (snd >> leaves) trees

    if counts.Length <> trees.Length then
        Problem.refuse $"tree has {trees.Length} variables, but lags has {counts.Length} numbers"

    if List.sum counts <> int64 columns then
        Problem.refuse
            $"""x has {columns} columns, but the variables have {String.Join(" + ", counts)}; give each one's number in lags"""

    List.map2 (fun (name, shape) own -> name, shape, own) trees counts

let private requireComplete (problem: Problem) : unit =
    if problem.X.Length = 0 || problem.Y.Length = 0 then
        Problem.refuse "x and y must hold numbers, but one is empty"

    if problem.X[0].Length <> problem.Y.Length then
        Problem.refuse $"x has {problem.X[0].Length} rows, but y has {problem.Y.Length} values"

    for index, column in Array.indexed (Array.append [| problem.Y |] problem.X) do
        for row in Option.toList (Array.tryFindIndex (Double.IsFinite >> not) column) do
            let place = if index = 0 then $"y, row {row + 1}" else $"x, row {row + 1}, column {index}"
            Problem.refuse $"{place}: this is missing or not finite; leave the row out of both x and y"

/// Writes the design to `file`, and gives the study that reads it. Settings that are not its own are the model's.
let study (file: string) (problem: Problem) : (string * Node) list =
    requireComplete problem

    let setting (key: string) =
        problem.Settings |> List.tryFind (fst >> (=) key) |> Option.map snd

    let tree = setting "tree" |> Option.defaultWith (fun () -> Problem.refuse "give a tree, such as [5, 4]")
    let variables = variablesOf problem.X.Length tree (setting "lags")

    let names =
        [ for index, (_, _, lags) in List.indexed variables do
              for lag in 0L .. lags - 1L -> $"v{index}_lag{lag}" ]

    // The dates are never used. Without them, a column of numbers that look like years would be taken for the dates.
    let firstDay = Day.ofDate (DateOnly(2000, 1, 1))

    File.WriteAllLines(
        file,
        seq {
            String.Join(',', "date" :: "outcome" :: names)

            for row, outcome in Array.indexed problem.Y do
                Day.iso (firstDay + row)
                + ","
                + String.Join(',', Array.append [| outcome |] (problem.X |> Array.map (fun column -> column[row])))
        }
    )

    let predictors =
        [ for index, (name, shape, lags) in List.indexed variables ->
              table [ "columns", Text $"v{index}_lag*"; "name", Text name; "lags", Whole lags; "tree", shape.Value ] ]

    let model =
        ("kind", defaultArg (setting "kind") (unplaced (Text "startime")))
        :: List.filter
            (fun (key, _) -> not (List.contains key [ "kind"; "tree"; "lags"; "standardize" ]))
            problem.Settings

    [ "standardize", defaultArg (setting "standardize") (unplaced (Text "none"))
      "source",
      table
          [ "path", Text file
            "date_column", Text "date"
            "frequency", Text "undated"
            "decimal", Text "."
            "delimiter", Text "," ]
      "target", table [ "series", Text "outcome"; "lags", Whole 0L ]
      "predictor", unplaced (Items predictors)
      "model", unplaced (Table model) ]
