namespace StarTime

open System

/// What a model learns from: one target's window, or the windows of a pool.
[<NoComparison; NoEquality>]
type internal Training =
    {
        Windows: Core.StandardWindow[]
        /// `Core.Pooling.Join` of the windows. Models that are given the same sample share their solved grid.
        Sample: Core.Sample
        /// The true coefficients, which only a simulation knows.
        Truth: float[] option
    }

/// How the training rows at an origin are chosen.
type internal WindowRule =
    {
        /// The length of a rolling window. With none, a window holds every known row.
        Rolling: int option
        /// With fewer known rows than this, there is no forecast.
        Needed: int
        /// Some pooled model has a criterion, so a pool's effective number of rows is worth working out.
        CountsPooledRows: bool
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Windows =
    /// The training rows of a window: one fewer for each period by which outcomes lag the forecast beyond the first.
    let rows (window: int) (horizon: int) : int = window - max horizon 1 + 1

    let scaling (standardize: Standardize) : Core.Standardize =
        match standardize with
        | Standardize.Series -> Core.Standardize.Series
        | Standardize.Columns -> Core.Standardize.Columns
        | Standardize.None -> Core.Standardize.None

/// Cuts standardised windows from the designs of some targets, sliding their cross-products. It serves one thread.
[<Sealed>]
type internal Windows(standardize: Standardize, designs: Design[], rule: WindowRule, ahead: int, halfLife: float option)
    =
    // A target joins a pool once its own mean and deviation can be told.
    static let fewestPooledRows = 10

    let cutters =
        designs
        |> Array.map (fun design -> lazy (Core.SlidingWindow(design.Training, Windows.scaling standardize)))

    let periods =
        lazy
            (let first = designs[0].Training.Periods

             match
                 designs
                 |> Array.filter (fun design ->
                     not (ReadOnlySpan(first).SequenceEqual(ReadOnlySpan design.Training.Periods)))
             with
             | [||] -> first
             | others ->
                 others |> Array.collect _.Training.Periods |> Array.append first |> Array.distinct |> Array.sort)

    // By whether they have an intercept.
    let last: (Day * Core.StandardWindow option[] * Lazy<Training>) option[] = [| None; None |]

    // Every target of a pool asks.
    let mutable uncut = Int32.MinValue, false

    let weights (design: Design) (first: int) (count: int) (newest: Day) : float[] =
        let number = design.Target.Calendar.Ended

        let ages () =
            Array.sub design.Training.Periods first count |> Array.map (fun last -> number newest - number last)

        halfLife |> Option.map (fun periods -> Core.RowWeights.Halving(ages (), periods)) |> Option.toObj

    // In a pool, a target that has fallen silent is not yet known to resume, so nothing is filled in after its last value.
    let heardThrough (target: Regular) (knownThrough: Day) : Day =
        let known = Periods.countThrough target.Ends knownThrough

        if designs.Length > 1 && target.Gaps = Gaps.Fill && known > 0 then
            Regular.endOf target (Array.FindLastIndex(target.Levels, known - 1, Predicate Double.IsFinite))
        else
            knownThrough

    let cut (knownThrough: Day) (intercept: bool) : Core.StandardWindow option[] =
        let known = Periods.countThrough periods.Value knownThrough
        let length = min known (defaultArg rule.Rolling known)
        let before = if length = known then Int32.MinValue else periods.Value[known - length - 1]

        designs
        |> Array.mapi (fun place design ->
            let first = Design.knownRows design before
            let count = Design.knownRows design (heardThrough design.Target knownThrough) - first

            if count < max 2 (min length fewestPooledRows) then
                None
            else
                Some(
                    cutters[place]
                        .Value.Cut(first, count, intercept, weights design first count periods.Value[known - 1])
                ))

    let join (windows: Core.StandardWindow option[]) : Training =
        let present = Array.choose id windows

        // A target that never moves would only pull the pool's coefficients towards zero.
        let members =
            match present |> Array.filter (fun window -> not (Array.last window.Flat)) with
            | [||] -> present
            | moving -> moving

        { Windows = members
          Sample = Core.Pooling.Join(members, ahead - 1, rule.CountsPooledRows)
          Truth = None }

    member _.Designs: Design[] = designs

    /// Whether the rolling window is that of whole series, although these were cut before `since`: every target that
    /// was cut, and some target, still has a row before it, or else has ended by then.
    member _.IsUncut(knownThrough: Day, since: Day) : bool =
        let reachesBack (before: Day) (design: Design) =
            let days = design.Target.Days

            Design.knownRows design before > 0
            || days.Length = 0
            || days[0] >= since
            || Array.last days <= before

        if fst uncut <> knownThrough then
            let spare = Periods.countThrough periods.Value knownThrough - rule.Rolling.Value
            uncut <- knownThrough, spare > 0 && Array.forall (reachesBack periods.Value[spare - 1]) designs

        snd uncut

    /// Every target's rows in the latest periods, over by a day, that any of them has. A target with too few is None.
    member _.At(knownThrough: Day, intercept: bool) : Core.StandardWindow option[] * Lazy<Training> =
        let place = if intercept then 1 else 0

        match last[place] with
        | Some(day, windows, training) when day = knownThrough -> windows, training
        | _ ->
            let windows = cut knownThrough intercept
            let training = lazy (join windows)
            last[place] <- Some(knownThrough, windows, training)
            windows, training
