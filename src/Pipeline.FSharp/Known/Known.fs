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
        /// A series that has vintages, as it stood on an earlier day.
        Vintage: Day -> Input -> Regular option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Known =
    let target (known: Known) (index: int) : Regular = known.Targets[index].Value

    /// Each predictor's series for a target, or the first of its ready columns.
    let predictors (known: Known) (target: int) : Regular list =
        [ for series in known.Predictors target -> series.Value.Head ]

    /// Every series once, targets first. Dummies are not series.
    let all (known: Known) : Regular list =
        [ for target in known.Targets do
              target.Value
          for index, predictor in List.indexed known.Panel.Predictors do
              if not (Panel.isDummy predictor) then
                  for target in 0 .. (if predictor.Feed.IsPerTarget then known.Targets.Length - 1 else 0) do
                      yield! (known.Predictors target).[index].Value ]
        |> List.distinctBy _.Name
