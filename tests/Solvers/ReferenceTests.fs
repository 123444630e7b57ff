/// The command's grids against the authors' R package and an independent exact solution.
module StarTime.Tests.SolverReferenceTests

open System.IO
open System.Text.Json
open Expecto
open StarTime
open StarTime.Tests.Studies

let private expectCell (solver: string) (variant: string) (ours: JsonElement) (theirs: JsonElement) =
    let isExact = solver = "exact"
    let expected = theirs |> field (if variant = "simple" && not isExact then "consensus" else variant)
    let count = if isExact then "groups" else "iterations"
    Expect.equal ((field count ours).GetInt32()) ((field count theirs).GetInt32()) count
    Expect.equal (isAbsent (field "criterion" ours)) (isAbsent (field $"bic_{variant}" theirs)) "admissible"

    if not (isAbsent expected) then
        expectAllClose
            (if isExact then 1e-6 else 1e-8)
            (numbers (field "coefficients" ours))
            (numbers expected)
            "coefficients"

let private expectObjectives (study: string) (ours: JsonElement[]) (theirs: JsonElement[]) =
    let panel = Preparation.load (ReadContext.create (Path.GetDirectoryName study) None) (StudyFile.read [] study)
    let design = Studies.designAt 1 panel

    let problem: Problems.Problem =
        { X = Array.map design.Rows.Row design.Complete
          Y = Array.map design.Rows.Outcome design.Complete
          Trees = [| for block in design.Blocks -> block.Tree |] }

    for cell, expected in Array.zip ours theirs |> Array.filter (snd >> isAbsent >> not) do
        let lambdas = (field "lambda1" cell).GetDouble(), (field "lambda2" cell).GetDouble()
        let value = Problems.objective problem lambdas (numbers (field "coefficients" cell))
        expectClose 1e-10 value ((field "objective" expected).GetDouble()) "objective"

let private expectMatch (stem: string) =
    let reference = json (File.ReadAllText(stem + ".json"))

    for model in
        startime repository [ "fit"; stem + ".toml"; "--json"; "--grid" ]
        |> succeeded
        |> json
        |> field "models"
        |> items do
        let name = (field "name" model).GetString().Split '-'
        let expected = field name[0] reference
        let ours, theirs = items (field "grid" model), items (field "cells" expected)

        Expect.equal
            ((field "selected" model).GetInt32())
            ((expected |> field "selected" |> field name[1]).GetInt32())
            "selected"

        expectAllClose
            1e-12
            [ for cell in ours[..9] -> (field "lambda1" cell).GetDouble() ]
            (numbers (field "lambda1" reference))
            "lambda1"

        for cell, wanted in Array.zip ours theirs do
            if isAbsent wanted then
                Expect.isTrue (isAbsent (field "criterion" cell)) "inadmissible"
            else
                expectCell name[0] name[1] cell wanted

        if name = [| "exact"; "simple" |] then
            expectObjectives (stem + ".toml") ours theirs

[<Tests>]
let tests =
    testList
        "reference problems"
        [ for name in [ "synthetic-tall"; "synthetic-wide" ] do
              testCase name (fun () -> expectMatch (inRepository $"tests/Solvers/problems/{name}"))
          for name in [ "volatility-20"; "volatility-40"; "gdp-reduced"; "gdp-full" ] do
              referenceTest name (fun path -> expectMatch (path $"reference/solver/{name}")) ]
