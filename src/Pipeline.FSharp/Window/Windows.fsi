namespace StarTime

/// The Window stage: which rows a fit trains on, standardised. One instance serves one thread.
[<Sealed>]
type internal Windows =
    /// `rows` is the length of a rolling window; with none, a window holds every known row.
    new: study: Study * designs: Design[] * rows: int option -> Windows

    /// One target's latest rows among those whose period is over by a day. None if it has too few for any fit.
    member Own: target: int * knownThrough: Day * intercept: bool -> Core.StandardWindow option

    /// Every target's rows in the latest periods that any of them has. A target with too few is None.
    member Pooled: knownThrough: Day * intercept: bool -> Core.StandardWindow option[]

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Windows =
    /// The training rows of a window: one fewer for each period by which outcomes lag the forecast beyond the first.
    val rows: window: int -> horizon: int -> int

    /// How many training rows are known when the periods up to a day are.
    val known: Design -> knownThrough: Day -> int

    val scaling: Standardize -> Core.Standardize
