/// A variable's lag groups in words that a user would quote. Lags count from 1, the most recent.
module internal StarTime.LagWords

/// How a solver ended.
let status (value: Core.FitStatus) : string =
    match value with
    | Core.FitStatus.Optimal -> "optimal"
    | Core.FitStatus.Converged -> "converged"
    | Core.FitStatus.IterationLimit -> "iteration-limit"
    | _ -> "skipped"

let private ranges (lags: int list) : (int * int) list =
    List.foldBack
        (fun lag later ->
            match later with
            | (first, last) :: rest when first = lag + 1 -> (lag, last) :: rest
            | _ -> (lag, lag) :: later)
        lags
        []

let listed (lags: int list) : string =
    let parts =
        ranges lags
        |> List.map (fun (first, last) -> if first = last then string (first + 1) else $"{first + 1}-{last + 1}")

    match parts with
    | [ only ] -> (if lags.Length = 1 then "lag " else "lags ") + only
    | _ -> "lags " + String.concat ", " (List.take (parts.Length - 1) parts) + " and " + List.last parts

let unitOf (frequency: Frequency) (lags: int) : string option =
    match frequency, lags with
    | Frequency.Weekdays, 5
    | Frequency.Daily, (5 | 7) -> Some "week"
    | (Frequency.Weekdays | Frequency.Daily), (20 | 21 | 22 | 28 | 30)
    | Frequency.Weekly, 4 -> Some "month"
    | (Frequency.Weekdays | Frequency.Daily), (60 | 63 | 66 | 84 | 90)
    | Frequency.Weekly, (12 | 13)
    | Frequency.Monthly, 3 -> Some "quarter"
    | Frequency.Weekly, (48 | 52)
    | Frequency.Monthly, 12
    | Frequency.Quarterly, 4 -> Some "year"
    | _ -> None

/// The first lag and the count of lags under each inner node.
let private nodes (levels: int list list) : (int * int) list =
    let above (below: (int * int)[]) (sizes: int list) =
        [| for start, size in Seq.zip (List.scan (+) 0 sizes) sizes ->
               fst below[start], Array.sumBy snd below[start .. start + size - 1] |]

    match levels with
    | [] -> []
    | lowest :: _ ->
        levels
        |> List.scan above (Array.init (List.sum lowest) (fun lag -> lag, 1))
        |> List.tail
        |> List.collect List.ofArray

/// A group is named after a node that it fills, but for a first lag that stands apart.
let private manner (variable: VariableFinding) (lags: int list) : string =
    let fills (first: int, count: int) =
        ranges lags = [ first, first + count - 1 ]
        || (count >= 5 && ranges lags = [ first + 1, first + count - 1 ])

    match nodes variable.Levels |> List.filter fills |> List.tryPick (snd >> unitOf variable.Frequency) with
    | _ when lags.Length = 1 -> "alone"
    | Some unit -> "as one " + unit
    | None -> "together"

/// Each group's words with its lags, in order of its first lag.
let groups (variable: VariableFinding) : (string * int list) list =
    [ 0 .. variable.Groups.Length - 1 ]
    |> List.groupBy (Array.get variable.Groups)
    |> List.filter (fun (label, _) -> label <> 0)
    |> List.map (fun (_, lags) ->
        (if variable.Groups.Length = 1 then "lag 1" else listed lags + " " + manner variable lags), lags)

/// The lags that an average keeps although its best structure drops them.
let minor (variable: VariableFinding) : int list =
    [ for lag, weight in Array.indexed variable.LagWeights do
          if weight > 0.0 && variable.Groups[lag] = 0 then
              lag ]

/// Whether the sums that end in the period being forecast share one coefficient, and no other is kept.
let isBridge (variable: VariableFinding) : bool =
    variable.Span > 1
    && variable.Groups.Length >= variable.Span
    && variable.Groups
       |> Array.indexed
       |> Array.forall (fun (lag, label) -> label = (if lag < variable.Span then 1 else 0))

/// Such as "lag 1 alone, lags 2-5 as one week, lags 6-20 together".
let sentence (variable: VariableFinding) : string =
    let kept = groups variable
    let isSeparate = kept |> List.forall (fun (_, lags) -> lags.Length = 1)

    let dropped =
        [ for lag, label in Array.indexed variable.Groups do
              if label = 0 then
                  lag ]

    let parts =
        if isSeparate && kept.Length > 3 then
            [ listed (List.collect snd kept) + " each alone" ]
        else
            List.map fst kept

    let fate = if (minor variable).IsEmpty then "dropped" else "dropped in the best structure"

    match parts, dropped with
    | _ when isBridge variable ->
        $"fused to the bridge equation, which weighs its last {2 * variable.Span - 1} values as a triangle"
        + (if dropped.IsEmpty then "" else "; " + listed dropped + " " + fate)
    | [], _ -> fate
    | _, [] -> String.concat ", " parts
    | _ -> String.concat ", " parts + "; " + listed dropped + " " + fate
