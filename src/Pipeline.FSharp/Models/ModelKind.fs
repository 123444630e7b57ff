namespace StarTime

open System.Collections.Generic

/// What other stages may know of a model. None of them asks for its kind.
type internal Traits =
    {
        /// It uses no predictor unless it is given some, and is the plain rival in a verdict.
        IsBenchmark: bool
        /// It has coefficients on lags, so a simulation can score it.
        HasCoefficients: bool
        /// It keeps some lags and drops others.
        Selects: bool
        /// It chooses among fits by a criterion.
        IsTuned: bool
        /// It chooses by the true coefficients, so it is no contender.
        IsOracle: bool
        /// The fewest own lags that it needs.
        OwnLags: int
        /// The last lag of each group that it takes the mean of.
        Grouping: int list
        /// The fits that it holds at once.
        GridCells: int64
        /// It estimates what its indicators lack, so none of them cuts its sample.
        Completes: bool
        /// Outcomes further than this many interquartile ranges from their median are not trained on.
        Trim: float option
        /// A series that it reads for itself.
        Reads: Variable option
        /// Its settings that are valid but change nothing.
        IdleSettings: Study -> string list
    }

/// What a model is prepared with, once for a stretch of origins on one thread.
[<NoComparison; NoEquality>]
type internal ModelContext =
    {
        Study: Study
        Model: Model
        Traits: Traits
        /// The `cap = "auto"` of a fit on so many columns.
        AutomaticCap: int -> float
        /// The solver's steps are shown, so it must walk its grid in the usual order.
        ReportsSteps: bool
        /// Where the models of a study leave work that others can use too.
        Shared: Dictionary<obj, obj>
    }

/// A weighted mean of other models' forecasts.
[<NoComparison; NoEquality>]
type internal Blend =
    {
        Members: string list
        /// Its weights depend on past errors.
        Learns: bool
        /// Its intervals learn from the errors of periods that are not trained on, and so stay wide after a crisis.
        HeedsExcluded: bool
        /// From each member's forecasts, its errors in the order in which they came out, and the number of errors known
        /// at each date, to its weight at each date.
        Weigh: float[][] -> float[][] -> int[] -> float[][]
    }

/// How a kind of model comes by its forecasts.
[<RequireQualifiedAccess; NoComparison; NoEquality>]
type internal Method =
    /// From what is known at each origin.
    | Fits of (ModelContext -> Origin -> Attempt<Fitted>)
    | Combines of (Model -> Blend)
    /// It is shorthand for other models, which follow from the calendars of the series and take its place.
    | StandsFor of (Known -> Model -> Model list)

/// A kind of model.
[<NoComparison; NoEquality>]
type internal ModelKind =
    {
        Name: string
        /// Its keys, with those that all kinds have.
        Table: Lazy<KeyTable<Model>>
        /// What concerns several of its keys, or the rest of the study.
        Check: Rules -> Study -> Model -> unit
        Traits: Model -> Traits
        /// The columns that it adds to `forecasts.csv`.
        Columns: string list
        Method: Method
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Traits =
    let none: Traits =
        { IsBenchmark = false
          HasCoefficients = false
          Selects = false
          IsTuned = false
          IsOracle = false
          OwnLags = 0
          Grouping = []
          GridCells = 1L
          Completes = false
          Trim = None
          Reads = None
          IdleSettings = fun _ -> [] }

    /// Whether a model may use a predictor.
    let allows (traits: Traits) (model: Model) (predictor: string) : bool =
        match model.Predictors with
        | Some names -> List.contains predictor names
        | None -> not traits.IsBenchmark

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ModelKind =
    let create (name: string) (keys: AnyKey list) (method: Method) : ModelKind =
        { Name = name
          Table = lazy (Model.table name keys)
          Check = fun _ _ _ -> ()
          Traits = fun _ -> Traits.none
          Columns = []
          Method = method }

    /// A model of this kind with every default, named after it.
    let model (kind: ModelKind) : Model = kind.Table.Value.Default

    /// The work that the study's models share under a key, which the first to ask creates.
    let shared (context: ModelContext) (key: 'Key) (create: unit -> 'T) : 'T =
        if not (context.Shared.ContainsKey(box key)) then
            context.Shared[box key] <- box (create ())

        unbox context.Shared[box key]
