namespace StarTime

open System

/// What is done to a series before it is lagged. The first seven are FRED-MD's codes 1 to 7.
[<RequireQualifiedAccess>]
type Transform =
    | Level
    | Diff
    | Diff2
    | Log
    | DLog
    | DLog2
    | DGrowth
    /// Growth on the same period a year before, as a fraction.
    | YearOnYear
    /// The difference from the same period a year before.
    | YearOnYearDiff
    | Sqrt
    | Log1p
    | Abs
    | Square
    /// The lesser of the value and 0.
    | Negative
    /// The greater of the value and 0.
    | Positive
    /// One after another.
    | Chain of Transform list
    | Own of Own<Deedle.Series<DateTime, float> -> Deedle.Series<DateTime, float>>

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Transform =
    /// The spelling in study files, starting with codes 1 to 7 in their order.
    let names: (string * Transform) list =
        [ "none", Transform.Level
          "diff", Transform.Diff
          "diff2", Transform.Diff2
          "log", Transform.Log
          "dlog", Transform.DLog
          "dlog2", Transform.DLog2
          "dgrowth", Transform.DGrowth
          "yoy", Transform.YearOnYear
          "yoy-diff", Transform.YearOnYearDiff
          "sqrt", Transform.Sqrt
          "log1p", Transform.Log1p
          "abs", Transform.Abs
          "square", Transform.Square
          "negative", Transform.Negative
          "positive", Transform.Positive ]

    let rec name (transform: Transform) : string =
        match transform with
        | Transform.Own own -> own.Label
        | Transform.Chain all -> String.concat ", " (List.map name all)
        | _ -> names |> List.find (snd >> (=) transform) |> fst

    let ofName (name: string) : Transform option = names |> List.tryFind (fst >> (=) name) |> Option.map snd

    let rec steps (transform: Transform) : Transform list =
        match transform with
        | Transform.Chain all -> List.collect steps all
        | Transform.Level -> []
        | _ -> [ transform ]

    /// One transform and then another. Steps that add up to one of the seven codes are that code.
    let andThen (first: Transform) (second: Transform) : Transform =
        let join (earlier: Transform list) (step: Transform) =
            match earlier, step with
            | Transform.Diff :: rest, Transform.Diff -> Transform.Diff2 :: rest
            | Transform.Log :: rest, Transform.Diff -> Transform.DLog :: rest
            | Transform.Log :: rest, Transform.Diff2
            | Transform.DLog :: rest, Transform.Diff -> Transform.DLog2 :: rest
            | _ -> step :: earlier

        match List.rev (List.fold join [] (steps first @ steps second)) with
        | [] -> Transform.Level
        | [ only ] -> only
        | all -> Transform.Chain all

    let codec: Codec<Transform> =
        let codes = List.take 7 names |> List.mapi (fun index (_, transform) -> string (index + 1), transform)

        let own (transform: Transform) =
            if transform.IsOwn then Some("transform " + name transform) else None

        let listed = Codec.oneOrMore (Codec.orOwn own (Codec.choice (names @ codes)))

        { Read = listed.Read >> List.fold andThen Transform.Level
          Write = fun transform -> listed.Write(if transform.IsChain then steps transform else [ transform ]) }
