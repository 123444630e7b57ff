namespace StarTime

open System.Threading
open Deedle

/// The effects and tests of `startime infer`.
[<Sealed>]
type Inferred internal (inferences: Inferences) =
    let level = inferences.Request.Level

    /// A row for each target, horizon, variable and node of its tree, with the sum of those lags' coefficients.
    member _.Effects: Frame<int, string> = (SheetFrames.ofSheets [ InferenceSheets.effects inferences ])["effects"]

    /// A row for each test of no effect or of equal lags.
    member _.Tests: Frame<int, string> = (SheetFrames.ofSheets [ InferenceSheets.tests inferences ])["tests"]

    /// A sentence for each target, horizon and variable.
    member _.Findings: string list =
        [ for result in inferences.Results do
              for variable in result.Variables ->
                  InferenceWords.title result + ": " + InferenceWords.sentence level result variable ]

    /// What makes the results doubtful, such as a short sample or a series that looks integrated.
    member _.Warnings: string list = inferences.Warnings

    /// The tables that `startime infer --latex` prints.
    member _.Latex: string = InferenceTables.latex (InferenceWords.reached level) inferences

    /// Saves the figures as SVG, and returns their paths.
    member _.SaveFigures(folder: string) : string list = InferenceFigures.write folder inferences

/// Simulations of how often the intervals cover and the tests reject.
[<RequireQualifiedAccess>]
module InferenceCoverage =
    /// The paper's six designs, and then harder ones.
    let designs: string list = List.ofSeq Core.CoverageDesign.Named.Keys

    /// Each measure's name and rate for 95% intervals and 5% tests, or NaN where the design has no such case.
    let measure (rows: int) (replications: int) (design: string) : (string * float) list =
        if not (List.contains design designs) then
            Problem.refuse $"""there is no design "{design}"; there are {String.concat ", " designs}"""

        if rows < 30 || replications < 1 then
            Problem.refuse $"a simulation needs 30 rows and a replication, not {rows} and {replications}"

        let study = Core.CoverageStudy(Core.CoverageDesign.Named[design], rows, replications, 1, CancellationToken.None)
        [ for struct (name, rate) in study.Measures -> name, rate ]
