/// The core against its peers. Each of our times starts, as theirs do, from the rows of the design.
module internal StarTime.Bench.Solvers

open System
open System.Runtime.Intrinsics
open System.Threading
open StarTime.Core
open StarTime.Bench.Measure
open StarTime.Bench.Workloads

let private search (problem: Problem) (solver: Solver) (isLasso: bool) : PenaltySearch =
    let forest = Forest [| for lags, sizes in problem.Trees -> LagTree.Uniform(lags, List.toArray sizes) |]
    PenaltySearch(forest, FitOptions(Solver = solver), isLasso)

let private tune (problem: Problem) (solver: Solver) (isLasso: bool) (variants: bool list) () : unit =
    let shared, sample =
        search problem solver isLasso, StarTime.Core.Sample(Regression.OfRows(problem.X, problem.Y), null)

    for post in variants do
        shared.Choose(sample, FitOptions(Post = post), CancellationToken.None) |> ignore

let fitWide () : unit = tune (wide ()) Solver.Exact false [ true ] ()

let private name (solver: Solver) : string = if solver = Solver.Exact then "exact" else "ADMM"

let private size (problem: Problem) : string = $"{problem.Y.Length} × {problem.X[0].Length:N0}"

let window (windows: Problem list) (peer: Result<float, string>) : unit =
    // The runtime compiles its quickest code only after many calls.
    for solver in [ Solver.Exact; Solver.Admm ] do
        quickest 1 2.0 (tune windows.Head solver false [ true; false ]) |> ignore

        let ours =
            windows
            |> List.averageBy (fun problem -> quickest 5 0.2 (tune problem solver false [ true; false ]))

        against $"One tuned window, {size windows.Head}, {name solver}" ours peer

let grids (scratch: string) : unit =
    for problem in [ gdpReduced (); gdpFull () ] do
        let peer = Peers.grid scratch problem

        for solver in [ Solver.Exact; Solver.Admm ] do
            against
                $"One grid, {size problem}, {name solver}"
                (quickest 5 2.0 (tune problem solver false [ false ]))
                peer

let lassoPaths (scratch: string) (tall: Problem) : unit =
    for problem in [ tall; gdpFull () ] do
        let ours = quickest 5 2.0 (tune problem Solver.Exact true [ false ])
        against $"Lasso path, {size problem}, against glmnet" ours (Peers.lassoPath scratch problem)

let wideFit (scratch: string) : unit =
    let problem = wide ()
    let ours = quickest 3 1.0 (tune problem Solver.Exact false [ true ])
    against $"Tuned fit, {size problem}, against glmnet's lasso" ours (Peers.lassoPath scratch problem)
    peakMegabytes Environment.ProcessPath [ "wide-fit" ] |> memory "The same, peak memory"

let confidenceSet (scratch: string) : unit =
    let all = losses ()
    let ours = quickest 5 2.0 (fun () -> ConfidenceSet.PValues(all, true, 5000, 0, 1) |> ignore)
    against "Confidence set, 5,000 resamples of 1216 × 5" ours (Peers.confidenceSet scratch all)

/// Multiply-adds a second when nothing else is done: twelve independent sums, all in registers.
let private peakRate () : float =
    let rounds = 2_000_000

    let spin () =
        let factor = Vector512.Create 0.5
        let mutable a, b, c, d = factor, factor * 2.0, factor * 3.0, factor * 4.0
        let mutable e, f, g, h = factor * 5.0, factor * 6.0, factor * 7.0, factor * 8.0
        let mutable i, j, k, l = factor * 9.0, factor * 10.0, factor * 11.0, factor * 12.0

        for _ in 1..rounds do
            a <- Vector512.MultiplyAddEstimate(a, factor, factor)
            b <- Vector512.MultiplyAddEstimate(b, factor, factor)
            c <- Vector512.MultiplyAddEstimate(c, factor, factor)
            d <- Vector512.MultiplyAddEstimate(d, factor, factor)
            e <- Vector512.MultiplyAddEstimate(e, factor, factor)
            f <- Vector512.MultiplyAddEstimate(f, factor, factor)
            g <- Vector512.MultiplyAddEstimate(g, factor, factor)
            h <- Vector512.MultiplyAddEstimate(h, factor, factor)
            i <- Vector512.MultiplyAddEstimate(i, factor, factor)
            j <- Vector512.MultiplyAddEstimate(j, factor, factor)
            k <- Vector512.MultiplyAddEstimate(k, factor, factor)
            l <- Vector512.MultiplyAddEstimate(l, factor, factor)

        GC.KeepAlive(Vector512.Sum(a + b + c + d + e + f + g + h + i + j + k + l))

    float rounds * 12.0 * 8.0 / quickest 5 1.0 spin

/// The multiply-adds of the ADMM's matrix products, over the time of the whole grid, beside the processor's peak.
let admmKernel (problems: Problem list) : unit =
    let peak = peakRate ()

    for problem in problems do
        let rows, columns = problem.Y.Length, problem.X[0].Length
        let loss = Regression.OfRows(problem.X, problem.Y)

        let solve () =
            (search problem Solver.Admm false).Solve(loss, CancellationToken.None)

        let iterations = solve().Cells |> Array.sumBy _.Iterations

        let rate =
            float iterations * float (if columns > rows then 2 * rows * columns else columns * columns)
            / quickest 3 1.0 (solve >> ignore)

        row
            $"ADMM grid, {size problem}, matrix arithmetic"
            $"%.0f{2e-9 * rate} GFLOP/s"
            $"peak %.0f{2e-9 * peak}"
            $"%.0f{100.0 * rate / peak}%%"
