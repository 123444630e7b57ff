/// A short command spends most of its time loading code, not fitting. While the first core reads the arguments, the
/// study and the data, a second one loads the later stages by fitting a few made-up values.
module internal StarTime.WarmUp

open System
open System.Threading

let private series (name: string) (frequency: Frequency) (count: int) : TimeSeries =
    { Name = name
      File = name
      Frequency = frequency
      Days = Array.init count (fun index -> Periods.shift frequency index (Day.ofDate (DateOnly(2000, 1, 1))))
      Values = Array.init count (fun index -> 2.0 + sin (float (index * index)))
      Releases = [||]
      Code = None }

let private rehearse () : unit =
    Security.Cryptography.SHA256.HashData(ReadOnlySpan<byte>.Empty) |> ignore

    let variable (name: string) =
        { Variable.selecting (Selection.Series [ name ]) with Lags = Some 2 }

    let study =
        { Defaults.study "" with
            Target = Some(variable "y")
            Predictors = [ variable "x" ]
            Horizons = [ 0 ] }

    let data = [ series "y" Frequency.Quarterly 20; series "x" Frequency.Monthly 61 ]
    let panel = Preparation.panel study { Series = data; Inputs = []; Notes = [] }

    Fitting.run panel 0 CancellationToken.None
    |> fst
    |> List.collect (FitText.lines panel false)
    |> ignore

let start () : unit =
    if Environment.ProcessorCount > 1 then
        Thread(ThreadStart rehearse, IsBackground = true).Start()
