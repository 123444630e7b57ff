namespace StarTime

open System

/// One release's part in the move of a forecast. Only a model that forecasts its indicators has an expectation and a
/// weight; the others have NaN there.
type internal NewsItem =
    {
        Series: string
        /// The date of the value that was released.
        Observation: Day
        Expected: float
        Actual: float
        Weight: float
        Impact: float
    }

/// How a forecast moves when its fit is held fixed and its inputs become those of a later day.
type internal Update =
    {
        /// By series, the effect of new values for what was already known.
        Revisions: (string * float) list
        Releases: NewsItem list
        /// The forecast of the same fit from the later inputs.
        Updated: float
    }

/// A fitted model as a function of a panel, which has a row for each series and NaN where a value is not known.
/// The function is affine in the values that are.
[<NoComparison; NoEquality>]
type internal HeldPanel =
    {
        Names: string[]
        Values: float[][]
        /// The same series on the same axis, as they are known on another day. The rows may be longer.
        Read: Known -> float[][]
        /// Where a series' value is a mean over a period that was unfinished, and to which that other day has added.
        Forming: Known -> int -> int option
        /// The date of a series' value at a position.
        DayOf: int -> int -> Day
        /// The position at which a series' next value comes after one, or None if it could not matter.
        Next: int -> int -> int option
        Estimate: float[][] -> float
        /// For cells that a panel lacks: what each is expected to be, and its weight once all are out.
        News: float[][] -> (int * int)[] -> (float * float)[]
    }

/// News as Banbura and Modugno (2014) define it: a release moves a forecast by its weight times its surprise.
module internal News =
    let private latest (values: float[]) : int = Array.FindLastIndex(values, Predicate Double.IsFinite)

    let padded (length: int) (values: float[]) : float[] =
        Array.append values (Array.create (length - values.Length) nan)

    /// A value for a period before a series' latest restates its history, so it counts as a revision. One that is
    /// withdrawn stays as it was. A release inside an unfinished period surprises by what it does to that period's mean.
    let update (held: HeldPanel) (later: Known) : Update =
        let newer = held.Read later
        let length = max held.Values[0].Length newer[0].Length
        let panel, newer = Array.map (padded length) held.Values, Array.map (padded length) newer
        let edges = Array.map latest panel
        let estimate = ref (held.Estimate panel)

        let forming = Array.init panel.Length (held.Forming later)

        let effectOf (series: int) (values: float[]) =
            let before = estimate.Value
            panel[series] <- values
            estimate.Value <- held.Estimate panel
            estimate.Value - before

        let revise (series: int) =
            let restated =
                panel[series]
                |> Array.mapi (fun at old ->
                    if at <= edges[series] && Some at <> forming[series] && Double.IsFinite newer.[series].[at] then
                        newer.[series].[at]
                    else
                        old)

            if Array.forall2 (fun (old: float) now -> old.Equals now) panel[series] restated then
                None
            else
                Some(held.Names[series], effectOf series restated)

        let revisions = List.choose revise [ 0 .. panel.Length - 1 ]

        let cells =
            [| for series in 0 .. panel.Length - 1 do
                   for at in edges[series] + 1 .. length - 1 do
                       if Double.IsFinite newer.[series].[at] then
                           series, at |]

        let item (series: int, at: int) (expected: float, weight: float) =
            let actual = newer.[series].[at]

            { Series = held.Names[series]
              Observation = held.DayOf series at
              Expected = expected
              Actual = actual
              Weight = weight
              Impact = weight * (actual - expected) }

        let added =
            [ for series, place in Array.indexed forming do
                  for at in Option.toList place do
                      let expected, actual = panel.[series].[at], newer.[series].[at]

                      if abs (actual - expected) > 0.0 then
                          let effect = effectOf series (Array.updateAt at actual panel[series])
                          item (series, at) (expected, effect / (actual - expected)) ]

        let releases =
            if cells.Length = 0 then
                []
            else
                List.ofArray (Array.map2 item cells (held.News panel cells))

        for series, at in cells do
            panel.[series].[at] <- newer.[series].[at]

        { Revisions = revisions
          Releases = added @ releases
          Updated = held.Estimate panel }

    /// Each series' next value, with its expectation and the weight that it would have if it alone came out.
    let due (held: HeldPanel) : NewsItem list =
        [ for series, values in Array.indexed held.Values do
              for at in Option.toList (held.Next series (latest values)) do
                  let panel = held.Values |> Array.map (padded (max values.Length (at + 1)))
                  let expected, weight = (held.News panel [| series, at |])[0]

                  { Series = held.Names[series]
                    Observation = held.DayOf series at
                    Expected = expected
                    Actual = nan
                    Weight = weight
                    Impact = nan } ]
