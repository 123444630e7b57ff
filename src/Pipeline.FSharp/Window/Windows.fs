namespace StarTime

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Windows =
    let rows (window: int) (horizon: int) : int = window - max horizon 1 + 1

    let known (design: Design) (knownThrough: Day) : int = Periods.countThrough design.Training.Periods knownThrough

    let scaling (standardize: Standardize) : Core.Standardize =
        match standardize with
        | Standardize.Series -> Core.Standardize.Series
        | Standardize.Columns -> Core.Standardize.Columns
        | Standardize.None -> Core.Standardize.None

[<Sealed>]
type internal Windows(study: Study, designs: Design[], rows: int option) =
    // A target joins a pool once its own mean and deviation can be told.
    [<Literal>]
    let FewestPooledRows = 10

    let cutters () =
        designs
        |> Array.map (fun design -> lazy (Core.SlidingWindow(design.Training, Windows.scaling study.Standardize)))

    let own = cutters ()
    let pooled = cutters ()
    let calendar = lazy (designs |> Array.collect _.Training.Periods |> Array.distinct |> Array.sort)

    member _.Own(target: int, knownThrough: Day, intercept: bool) : Core.StandardWindow option =
        let known = Windows.known designs[target] knownThrough
        let count = min known (defaultArg rows known)
        if count < 2 then None else Some(own[target].Value.Cut(known - count, count, intercept))

    member _.Pooled(knownThrough: Day, intercept: bool) : Core.StandardWindow option[] =
        let known = Periods.countThrough calendar.Value knownThrough
        let periods = min known (defaultArg rows known)
        let before = if periods = known then System.Int32.MinValue else calendar.Value[known - periods - 1]

        designs
        |> Array.mapi (fun target design ->
            let first = Windows.known design before
            let count = Windows.known design knownThrough - first

            if count < max 2 (min periods FewestPooledRows) then
                None
            else
                Some(pooled[target].Value.Cut(first, count, intercept)))
