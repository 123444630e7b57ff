namespace StarTime

/// The lag columns that a model asks for, where they differ from those that its study declares.
type internal LagColumns =
    {
        /// A benchmark that needs more own lags than the study declares gets a design of its own, so that adding it
        /// changes no other model's rows.
        LeastOwnLags: int
        OwnLags: int option
        /// In place of the target's `weight`.
        OwnWeight: float option
        /// Each indicator's lags cover this many periods of the target, with the calendar's tree.
        Cover: int option
        /// Faster indicators are summed over the length of the target's period.
        Span: bool
    }

/// A model's columns, and how their rows are cut. Models that agree on it share their windows.
type internal LagShape =
    {
        Columns: LagColumns
        /// Indicators are forecast to the end of the period, instead of shifted.
        Completes: bool
        /// Outcomes further than this many interquartile ranges from their median are not trained on.
        Trim: float option
        HalfLife: float option
        Intercept: bool
        Pooled: bool
        /// The predictors that the model may use, if not all.
        Allowed: string list option
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal LagShape =
    /// The columns that the study declares.
    let declared: LagShape =
        { Columns =
            { LeastOwnLags = 0
              OwnLags = None
              OwnWeight = None
              Cover = None
              Span = false }
          Completes = false
          Trim = None
          HalfLife = None
          Intercept = false
          Pooled = false
          Allowed = None }

    let allows (shape: LagShape) (predictor: Predictor) : bool =
        shape.Allowed |> Option.forall (List.contains predictor.Name)
