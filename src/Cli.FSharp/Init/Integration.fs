/// Whether a series needs a transform before it is modelled, and which.
module internal StarTime.Cli.Integration

open System
open System.Globalization
open StarTime
open StarTime.Core

let private reason (found: IntegrationOrder) (subject: string) : string =
    let shown (p: float) = "p = " + p.ToString("0.000", CultureInfo.InvariantCulture)

    let verdict =
        match found.Order with
        | 0 when found.Levels <= IntegrationOrder.Size -> $"no unit root in {subject} ({shown found.Levels})"
        | 0 -> $"undecided, and there is too little persistence in {subject} to difference"
        | _ when found.Levels <= IntegrationOrder.Size ->
            $"a close call ({shown found.Levels}), and {subject} is very persistent"
        | 1 when found.Changes <= IntegrationOrder.Size ->
            $"a unit root in {subject} ({shown found.Levels}), none in its changes ({shown found.Changes})"
        | 1 -> $"a unit root in {subject} is not rejected, and its changes need no second difference"
        | _ -> $"a unit root in {subject} ({shown found.Levels}) and in its changes ({shown found.Changes})"

    "bootstrap augmented Dickey-Fuller test: " + verdict

let private tested (values: float[]) (isPositive: bool) : Transform * string =
    let inLevels () =
        let found = IntegrationOrder.Of values
        [ Transform.Level; Transform.Diff; Transform.Diff2 ][found.Order], reason found "the level"

    if isPositive then
        let found = IntegrationOrder.Of(ReadOnlySpan(Array.map log values))

        let suits =
            if found.Order = 0 then
                IntegrationOrder.SwingsInLogs values
            else
                IntegrationOrder.WandersInLogs values

        if suits then
            [ Transform.Log; Transform.DLog; Transform.DLog2 ][found.Order], reason found "the logarithm"
        else
            inLevels ()
    else
        inLevels ()

/// The file's own code if it can be applied, or else what a unit root test suggests; and the reason.
let propose (series: TimeSeries) : Transform * string =
    let isPositive =
        series.Values |> Array.forall (fun value -> value > 0.0)
        && series.Releases |> Array.forall (fun release -> release.Value > 0.0)

    let applies (code: int) =
        code <= 3 || isPositive || code = 7 && not (Array.contains 0.0 series.Values)

    match series.Code with
    | Some code when applies code -> snd Transform.names[code - 1], $"the file's own code, {code}"
    | _ when series.Values.Length < IntegrationOrder.Shortest -> Transform.Level, "too few values for a unit root test"
    | Some code ->
        let transform, why = tested series.Values false
        transform, $"the file's code {code} needs positive values; {why}"
    | None -> tested series.Values isPositive
