/// What looks like a mistake in a study's series, although it can be fitted.
module internal StarTime.Cautions

open System

let private predictorSeries (information: Information) : Regular list = information.Predictors |> List.collect _.Value

let identical (panel: Panel) (information: Information) : string list =
    let single =
        if panel.Targets.Length = 1 && Panel.ownLags panel.Targets[0] > 0 then
            [ information.Targets[0].Value ]
        else
            []

    let fingerprint (series: Regular) =
        let mutable hash = HashCode()
        hash.AddBytes(Runtime.InteropServices.MemoryMarshal.AsBytes(ReadOnlySpan series.Values))
        hash.ToHashCode()

    let isSame (one: Regular) (other: Regular) =
        one.Days = other.Days && Array.forall2 (fun (a: float) b -> a.Equals b) one.Values other.Values

    [ for _, alike in predictorSeries information @ single |> List.groupBy fingerprint do
          match alike |> List.filter (isSame alike.Head) with
          | _ :: _ :: _ as same ->
              String.Join(" and ", List.map (fun (series: Regular) -> series.Name) same)
              + " are identical, so a fit cannot tell their effects apart"
          | _ -> () ]
