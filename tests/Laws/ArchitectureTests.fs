/// The order of the pipeline's folders, and what each may reach.
module StarTime.Tests.ArchitectureTests

open System
open System.Collections.Generic
open System.IO
open System.Reflection
open System.Text.RegularExpressions
open Expecto
open StarTime

let private root = inRepository "src/Pipeline.FSharp"

let private layout =
    "Input Time Study Ingest Known Align Models Forecast Evaluate Tasks Report Runs Script Host".Split ' '
    |> List.ofArray

let private compiled =
    [ for item in Xml.Linq.XDocument.Load(Path.Combine(root, "Pipeline.FSharp.fsproj")).Descendants "Compile" ->
          item.Attribute("Include").Value ]

/// Each run of equal neighbours, once.
let private stretches (names: string list) =
    names.Head
    :: [ for one, next in List.pairwise names do
             if one <> next then
                 next ]

let private foldersAt (depth: int) =
    [ for file in compiled ->
          let parts = file.Split '/'
          if parts.Length > depth then String.Join('/', parts[.. depth - 1]) else "" ]

/// The files of some folders whose code, comments aside, has a pattern.
let private filesWith (pattern: string) (folders: string list) =
    compiled
    |> List.filter (fun file ->
        List.contains (file.Split('/')[0]) folders
        && Regex.IsMatch(Regex.Replace(File.ReadAllText(Path.Combine(root, file)), "//.*", ""), pattern))

/// Every type that a value of some type holds, takes or returns, at any depth.
let private reachable (start: Type) =
    let seen = HashSet<Type>()

    let own =
        BindingFlags.Instance
        ||| BindingFlags.Public
        ||| BindingFlags.NonPublic
        ||| BindingFlags.DeclaredOnly

    let rec visit (found: Type) =
        if not (isNull found) && seen.Add found then
            visit (found.GetElementType())
            Array.iter visit found.GenericTypeArguments

            if found.Assembly = typeof<Study>.Assembly then
                Array.iter visit (found.GetNestedTypes own)
                found.GetFields own |> Array.iter (_.FieldType >> visit)
                found.GetMethods own |> Array.iter (_.ReturnType >> visit)

    visit start
    seen

let private seeing =
    [ typeof<Archive>; typeof<Dataset>; typeof<Publication>; typeof<Actuals>; typeof<TimeSeries> ]

[<Tests>]
let tests =
    testList
        "architecture"
        [ test "each folder compiles in one stretch, in the layout's order" {
              Expect.equal (stretches (foldersAt 1)) layout "the folders"
          }

          test "each subfolder compiles in one stretch" {
              let subfolders = stretches (foldersAt 2) |> List.filter ((<>) "")
              Expect.contains subfolders "Ingest/Cells" "the subfolders"
              Expect.equal subfolders (List.distinct subfolders) "the subfolders"
          }

          test "no stage from alignment to evaluation names the whole of the data, or reads a source" {
              let whole = @"\b(Archive|Dataset|Publication|Sources\.read\w*)\b"
              Expect.isEmpty (filesWith whole [ "Align"; "Models"; "Forecast"; "Evaluate" ]) "the files that do"
              Expect.isNonEmpty (filesWith whole [ "Tasks" ]) "the search finds it where it is"
          }

          test "nothing that those stages are handed leads to the whole of the data" {
              for handed in [ typeof<Known>; typeof<Designs>; typeof<Origin>; typeof<ModelKind>; typeof<Track> ] do
                  Expect.isEmpty (List.filter (reachable handed).Contains seeing) $"what {handed.Name} leads to"

              Expect.all seeing (reachable typeof<Schedule>).Contains "the search finds them where they are"
          }

          test "only the list of kinds asks which kind a model is" {
              Expect.equal (filesWith @"(?i:model|_)\.Kind\b" layout) [ "Models/Kinds.fs" ] "the files that ask"
          } ]
