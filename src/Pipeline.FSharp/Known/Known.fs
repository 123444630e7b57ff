namespace StarTime

/// The study's series, transformed, as they stood at one time. Nothing in it leads to later data.
[<NoComparison; NoEquality>]
type internal Known =
    {
        Panel: Panel
        Targets: Lazy<Regular>[]
        /// For a target, each predictor's series, or its ready columns.
        Predictors: int -> Lazy<Regular list>[]
        /// Any of the study's series.
        Series: Input -> Regular
        /// What had been published by a day. For a day that is not before its own, this same view.
        Earlier: Day -> Known
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Known =
    let target (known: Known) (index: int) : Regular = known.Targets[index].Value

    /// Each predictor's series for a target, or the first of its ready columns.
    let predictors (known: Known) (target: int) : Regular list =
        [ for series in known.Predictors target -> series.Value.Head ]

    /// Every series once, targets first.
    let all (known: Known) : Regular list =
        [ for target in known.Targets -> target.Value
          for series in Seq.init known.Targets.Length known.Predictors |> Seq.distinctBy box |> Seq.concat do
              yield! series.Value ]
        |> List.distinctBy _.Name
