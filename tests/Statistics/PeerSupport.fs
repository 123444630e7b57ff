/// Reading the R packages' recorded output.
module StarTime.Tests.Statistics.PeerSupport

open System.IO
open System.Text.Json.Nodes
open StarTime.Tests

let peer (resolve: string -> string) (file: string) =
    JsonNode.Parse(File.ReadAllText(resolve $"reference/peers/{file}"))

let field (name: string) (node: JsonNode) = node[name]
let number name node = (field name node).GetValue<float>()
let whole name node = (field name node).GetValue<int>()
let text name node = (field name node).GetValue<string>()
let items name node = (field name node).AsArray() |> Seq.toArray
let numbers name node = items name node |> Array.map _.GetValue<float>()
let texts name node = items name node |> Array.map _.GetValue<string>()

let columns (resolve: string -> string) (file: string) (names: string[]) =
    let rows = csvRows (File.ReadAllText(resolve $"reference/peers/{file}"))
    names |> Array.map (fun name -> rows |> Array.map (fun row -> float row[name]))
