// How often the intervals of `startime infer` cover, and how often its tests reject, beside the intervals of a Post
// fit that ignores its own selection. docs/accuracy.md describes the designs and the columns.
//
//     dotnet fsi pipelines/inference-coverage.fsx [ROWS [REPLICATIONS [DESIGN…]]]
#I "../src/Cli.FSharp/bin/scripts"
#r "StarTime.Pipeline.dll"

open System
open StarTime

let arguments = List.tail (List.ofArray fsi.CommandLineArgs)

let count place usual =
    match List.tryItem place arguments |> Option.map (fun (text: string) -> text, Int32.TryParse text) with
    | None -> usual
    | Some(_, (true, value)) -> value
    | Some(text, _) -> failwith $"the rows and the replications are whole numbers, not \"{text}\""

let rows, replications = count 0 200, count 1 500
let chosen = if arguments.Length > 2 then List.skip 2 arguments else InferenceCoverage.designs

let percent (rate: float) =
    if Double.IsNaN rate then "" else sprintf "%.1f" (100.0 * rate)

// CSV in percent, a line as each design ends.
for place, design in List.indexed chosen do
    let measures = InferenceCoverage.measure rows replications design

    if place = 0 then
        printfn "design,%s" (String.Join(",", List.map fst measures))

    printfn "%s,%s" design (String.Join(",", List.map (snd >> percent) measures))
