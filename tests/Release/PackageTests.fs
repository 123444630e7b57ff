module StarTime.Tests.PackageTests

open System.IO
open System.IO.Compression
open Expecto

let private tool folder arguments =
    execute (Path.Combine(installed.Value.Tool, "startime")) folder [] arguments |> succeeded

[<Tests>]
let tests =
    testSequenced
    <| testList
        "release.packages"
        [ test "each has a README and the licence, and the libraries their XML docs" {
              for name, docs in [ "StarTime.Core", true; "StarTime.Pipeline", true; "StarTime.Cli", false ] do
                  use package =
                      ZipFile.OpenRead(
                          Directory.GetFiles(installed.Value.Feed, name + ".?.*.nupkg") |> Array.exactlyOne
                      )

                  let entries = [ for entry in package.Entries -> entry.FullName ]
                  use specification = new StreamReader(package.GetEntry(name + ".nuspec").Open())
                  Expect.contains entries "README.md" name
                  Expect.stringContains (specification.ReadToEnd()) ">MIT</license>" name
                  Expect.equal (List.contains $"lib/net10.0/{name}.xml" entries) docs name
          }

          test "outside the checkout, the tool writes a study and runs it" {
              use scratch = new Scratch()
              tool scratch.Root [ "init" ] |> ignore
              tool scratch.Root [ "run"; "study.toml" ] |> ignore

              Expect.isNonEmpty
                  (Directory.GetFiles(scratch.Root, "report.html", SearchOption.AllDirectories))
                  "a report"
          }

          test "outside the checkout, the tool runs a copied script" {
              use scratch = new Scratch()
              File.Copy(inRepository "pipelines/own-model.fsx", scratch.Path "mine.fsx")
              tool scratch.Root [ "run"; "mine.fsx"; "--out"; "out" ] |> ignore
              Expect.stringContains (File.ReadAllText(scratch.Path "out/accuracy.csv")) "weekly-mean" "its own model"
          }

          test "a C# program needs only the core" {
              let program =
                  """using StarTime.Core;
var random = new Random(1);
double[][] x = [.. Enumerable.Range(0, 400).Select(_ => Enumerable.Range(0, 6).Select(_ => random.NextDouble() - 0.5).ToArray())];
double[] y = [.. x.Select(row => row[0] + row[1] + row[2] + 0.1 * (random.NextDouble() - 0.5))];
Console.Write(string.Join(" ", Estimators.StarTime(x, y, [LagTree.Uniform(6, 3)]).Labels));"""

              Expect.equal (runCSharp program) "1 1 1 0 0 0" "groups"
          } ]
