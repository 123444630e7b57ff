/// `startime infer` and `Stage.infer`, on studies whose truth is known.
module StarTime.Tests.InferCommandTests

open System
open System.Threading
open Expecto
open StarTime
open StarTime.Tests.Studies

let private months = 400
let private claims = noise 1 months

/// Output follows the sum of the last quarter's claims, and not the noise.
let private output =
    noise 2 months |> Array.mapi (fun month error -> error + Array.sum claims[month - 3 .. month - 1])

let private toml (target: string) (more: string) =
    $"""
target = {{ series = {target}, lags = 2 }}
predictor = [{{ series = ["claims", "noise"], lags = 12, tree = [3, 4] }}]
{more}
"""

let private monthly (name: string) (values: float[]) = dated name Frequency.Monthly "1980-01-01" values

let private inferOn (study: string) (targets: (string * float[]) list) =
    let series =
        [ for name, values in ("claims", claims) :: ("noise", noise 3 months) :: targets -> monthly name values ]

    Inferring.run (archiveOf study series) (Inferring.request 0.95 []) CancellationToken.None

let private withStudy (body: Scratch -> (string list -> Finished) -> unit) =
    use scratch = new Scratch()
    let other = noise 3 months

    let rows =
        [ for month in 0 .. months - 1 ->
              FormattableString.Invariant
                  $"{Day.iso (DateOnly(1980, 1, 1).AddMonths month).DayNumber},{output[month]},{claims[month]},{other[month]}" ]

    scratch.Write("data.csv", String.Join('\n', "date,output,claims,noise" :: rows)) |> ignore
    scratch.Write("study.toml", toml "\"output\"" "source = [{ path = \"data.csv\" }]") |> ignore
    body scratch (fun flags -> startime scratch.Root ("infer" :: "study.toml" :: flags))

let private lagsOf (entry: Text.Json.JsonElement) = field "lags" entry |> numbers |> Array.map int

[<Tests>]
let tests =
    testList
        "startime infer"
        [ test "JSON has every node, with the sums of least squares on the data's scale" {
              withStudy (fun _ infer ->
                  let found = infer [ "--json"; "--variable"; "claims" ] |> succeeded |> json
                  let effects, tests = items (field "effects" found), items (field "tests" found)
                  let other = noise 3 months
                  let before (count: int) (month: int) (values: float[]) = Array.rev values[month - count .. month - 1]

                  let x =
                      [| for month in 12 .. months - 1 ->
                             Array.concat [ before 12 month claims; before 12 month other; before 2 month output ] |]

                  let slopes = leastSquares x output[12..]
                  Expect.equal (effects.Length, tests.Length) (17, 22) "entries"

                  for effect in effects do
                      let lags = lagsOf effect

                      expectClose
                          1e-9
                          ((field "estimate" effect).GetDouble())
                          (Array.sum slopes[lags[0] .. lags[1]])
                          "estimate"

                  let names (entry: Text.Json.JsonElement) =
                      [ for property in entry.EnumerateObject() -> property.Name ]

                  let shared = [ "target"; "variable"; "lags" ]

                  Expect.containsAll
                      (names effects[0])
                      (shared @ [ "estimate"; "standard_error"; "lower"; "upper"; "p_value" ])
                      "effect"

                  Expect.containsAll (names tests[0]) (shared @ [ "p_value"; "adjusted_p_value" ]) "test"

                  Expect.equal
                      [ for test in tests[..1] -> string (field "hypothesis" test), lagsOf test ]
                      [ "no-effect", [| 1; 12 |]; "equal-lags", [| 1; 12 |] ]
                      "the root")
          }

          test "the words say at which level a variable matters" {
              withStudy (fun _ infer ->
                  let text = infer [] |> succeeded
                  Expect.stringContains text "claims matters; its quarterly sums are enough" "claims"
                  Expect.stringContains text "noise shows no effect" "noise"
                  Expect.isGreaterThan (infer [ "--all-nodes" ] |> succeeded |> String.length) text.Length "every node")
          }

          test "LaTeX has stars, and errors in parentheses" {
              withStudy (fun _ infer ->
                  Expect.isMatch
                      (infer [ "--latex" ] |> succeeded)
                      @"claims & 1--12 & [0-9.]+(\{\*\}){3} & .*\n &  & \([0-9.]+\)"
                      "rows")
          }

          test "one horizon draws effects by lag, and several the impulse response" {
              withStudy (fun scratch infer ->
                  let flags = [ "--json"; "--variable"; "claims"; "--figures"; "figures" ]
                  infer flags |> succeeded |> ignore

                  let effects =
                      infer (flags @ [ "--horizon"; "1,2,3,4,5" ]) |> succeeded |> json |> field "effects" |> items

                  expectAllClose
                      0.3
                      [ for effect in effects do
                            if lagsOf effect = [| 1; 1 |] then
                                (field "estimate" effect).GetDouble() ]
                      [ 1.0; 1.0; 1.0; 0.0; 0.0 ]
                      "the response"

                  for name, axis in [ "effects", "Lag"; "response", "Horizon" ] do
                      let svg = Xml.Linq.XDocument.Load(scratch.Path $"figures/{name}-1-output-claims.svg")
                      Expect.stringContains svg.Root.Value axis "the axis"
                      Expect.stringContains svg.Root.Value "95% interval" "the band")
          }

          test "a wrong call ends with status 2 and its cause" {
              withStudy (fun _ infer ->
                  for flags, words in
                      [ [ "--variable"; "claim" ], "the nearest is \"claims\""
                        [ "--level"; "95" ], "between 0 and 1"
                        [ "--controls"; "some" ], "auto, all or selected"
                        [ "--json"; "--latex" ], "one of them"
                        [ "--horizon"; "380" ], "output at horizon 380: 9 dates are too few" ] do
                      let finished = infer flags
                      Expect.equal finished.Status 2 words
                      Expect.stringContains finished.Errors words "the message")
          }

          test "a script gets the same findings as frames" {
              withStudy (fun scratch _ ->
                  let inferred =
                      Study.read (scratch.Path "study.toml")
                      |> Stage.ingest
                      |> Stage.transform
                      |> Stage.align
                      |> Stage.infer 0.95 [ "claims" ]

                  Expect.equal (inferred.Effects.RowCount, inferred.Tests.RowCount) (17, 22) "rows"
                  Expect.stringContains (List.exactlyOne inferred.Findings) "its quarterly sums are enough" "words")
          }

          test "it warns of a short sample and of a series that wanders, and only then" {
              let warnings (values: float[]) =
                  (inferOn (toml "\"output\"" "") [ "output", values ]).Warnings

              Expect.isEmpty (warnings output) "a sound study"
              warns "the sample is short" (warnings output[..49])
              warns "output looks integrated" (warnings (Array.scan (+) 0.0 (noise 4 (months - 1))))
          }

          test "a step dummy is tested without being called integrated" {
              let step = "{ name = \"step\", dummy = [[2000-01-01, 2020-01-01]] }"
              let study = (toml "\"output\"" "").Replace("predictor = [", $"predictor = [{step}, ")

              let found =
                  inferOn
                      study
                      [ "output", output |> Array.mapi (fun month value -> if month < 240 then value else value + 2.0) ]

              let block, dummy = found.Results.Head.Variables.Head
              Expect.equal block.Name "step" "its name"
              expectClose 0.5 dummy.Effects[0].Estimate 2.0 "its effect"
              Expect.all found.Warnings (fun warning -> not (warning.Contains "step")) "warnings"
          }

          test "estimated gaps come with a warning" {
              let patchy = monthly "claims" claims |> keeping ((<>) (day "1990-03-01"))

              let archive =
                  archiveOf
                      (toml "\"output\"" "gaps = \"estimate\"")
                      [ patchy; monthly "noise" (noise 3 months); monthly "output" output ]

              let found = Inferring.run archive (Inferring.request 0.95 [ "claims" ]) CancellationToken.None
              Expect.isGreaterThanOrEqual found.Results.Head.Dates (months - 12) "the gap costs no row"
              warns "estimated values of claims count" found.Warnings
          }

          test "a predictor that has stopped is named, and not taken for unknown" {
              let stopped = monthly "claims" claims |> keeping ((>) (day "2005-01-01"))

              let archive =
                  archiveOf
                      (toml "\"output\"" "gaps = \"estimate\"")
                      [ stopped; monthly "noise" (noise 3 months); monthly "output" output ]

              let infer (variables: string list) =
                  Inferring.run archive (Inferring.request 0.95 variables) CancellationToken.None

              warns "neither tested nor controlled for: claims" (infer [ "noise" ]).Warnings

              match Problem.catch (fun () -> infer [ "claims" ]) with
              | Error problem -> Expect.stringStarts problem.Cause "claims has stopped" "the cause"
              | Ok _ -> failtest "it was tested"
          }

          test "a pool has one result for all its targets, and names those that it leaves out" {
              let pooled = toml "[\"a\", \"b\", \"c\"]" "model = [{ kind = \"startime\", pooled = true }]"
              let found = inferOn pooled [ "a", output; "b", Array.map ((*) 8.0) output; "c", Array.create months 1.0 ]
              Expect.equal (List.exactlyOne found.Results).Targets [ "a"; "b" ] "targets"
              Expect.equal (InferenceSheets.effects found).Rows (2 * (17 + 17 + 3)) "rows"
              warns "c is left out of the pool" found.Warnings
              warns "b varies 8 times as much as a" found.Warnings
          } ]
