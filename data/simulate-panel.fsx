// Writes simulated-panel.csv. Run it with: dotnet fsi data/simulate-panel.fsx
open System
open System.Globalization
open System.IO

let random = Random 2024

let normal () : float =
    sqrt (-2.0 * log (1.0 - random.NextDouble())) * cos (2.0 * Math.PI * random.NextDouble())

let stocks: string list = [ "A"; "B"; "C"; "D"; "E"; "F" ]

/// The log variance of the market and of each stock beside it, and each stock's standardised return.
type State = { Market: float; Own: float list; Shocks: float list }

/// A fall raises the next day's variance.
let step (state: State) : State =
    let common = normal ()

    { Market = 0.98 * state.Market + 0.12 * normal ()
      Own =
        List.map2 (fun own shock -> 0.8 * own - 0.2 * (min shock 0.0 + 0.4) + 0.12 * normal ()) state.Own state.Shocks
      Shocks = [ for _ in stocks -> 0.6 * common + 0.8 * normal () ] }

/// Realized variance has noise and jumps, bipower variation only noise, and implied volatility knows the market.
let line (day: DateOnly) (state: State) : string =
    let weekday = if day.DayOfWeek = DayOfWeek.Monday then -0.15 else 0.0

    let ofStock (own: float) (shock: float) =
        let variance = exp (state.Market + own + weekday)
        let smooth = variance * exp (0.3 * normal ())
        let jump = if random.NextDouble() < 0.08 then 1.5 * variance * random.NextDouble() else 0.0
        [ smooth * exp (0.1 * normal ()) + jump; sqrt variance * shock; smooth ]

    let values =
        List.concat (List.map2 ofStock state.Own state.Shocks)
        @ [ 16.0 * exp (state.Market / 2.0 + 0.03 * normal ()) ]

    String.Join(
        ',',
        day.ToString("O", CultureInfo.InvariantCulture)
        :: [ for value in values -> value.ToString("G4", CultureInfo.InvariantCulture) ]
    )

let days: DateOnly list =
    [ 0..1460 ]
    |> List.map (DateOnly(2016, 1, 4).AddDays)
    |> List.filter (fun day -> day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday)

let calm: float list = [ for _ in stocks -> 0.0 ]

let states: State list =
    List.scan (fun state _ -> step state) { Market = 0.0; Own = calm; Shocks = calm } days |> List.tail

let header: string =
    String.Join(',', "date" :: [ for stock in stocks -> $"{stock},{stock}_return,{stock}_bpv" ] @ [ "implied" ])

File.WriteAllText(
    Path.Combine(__SOURCE_DIRECTORY__, "simulated-panel.csv"),
    String.Join('\n', header :: List.map2 line days states) + "\n"
)
