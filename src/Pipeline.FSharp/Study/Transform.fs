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
    | Own of Own<Deedle.Series<DateTime, float> -> Deedle.Series<DateTime, float>>

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Transform =
    /// The spelling in study files, in the order of codes 1 to 7.
    let names: (string * Transform) list =
        [ "none", Transform.Level
          "diff", Transform.Diff
          "diff2", Transform.Diff2
          "log", Transform.Log
          "dlog", Transform.DLog
          "dlog2", Transform.DLog2
          "dgrowth", Transform.DGrowth ]

    let name (transform: Transform) : string =
        match transform with
        | Transform.Own own -> own.Label
        | _ -> names |> List.find (snd >> (=) transform) |> fst

    let ofName (name: string) : Transform option = names |> List.tryFind (fst >> (=) name) |> Option.map snd

    let codec: Codec<Transform> =
        let codes = names |> List.mapi (fun index (_, transform) -> string (index + 1), transform)

        Codec.choice (names @ codes)
        |> Codec.orOwn (function
            | Transform.Own own -> Some("transform " + own.Label)
            | _ -> None)
