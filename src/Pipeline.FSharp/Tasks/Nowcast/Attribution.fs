namespace StarTime

open System

/// Why a nowcast moved between two dates. The parts add up to the new figure.
type internal Change =
    {
        Previous: float
        News: NewsItem list
        /// By series.
        Revised: (string * float) list
        Refit: float
    }

    /// The impact of each series' releases.
    member this.Releases: (string * float) list =
        [ for series, items in this.News |> List.groupBy _.Series -> series, List.sumBy _.Impact items ]

    member this.Revisions: float = List.sumBy snd this.Revised

/// What each variable adds to a nowcast, why the nowcast moved, and what could move it next.
module internal Attribution =
    let private weightedSum (parts: (float * (string * float) list) list) : (string * float) list =
        [ for weight, named in parts do
              for name, effect in named -> name, weight * effect ]
        |> List.groupBy fst
        |> List.map (fun (name, effects) -> name, List.sumBy snd effects)

    /// A combination expects of a release the value that would leave its forecast where it is.
    let private weightedNews (parts: (float * NewsItem list) list) : NewsItem list =
        let combined (items: (float * NewsItem) list) =
            let sum (number: NewsItem -> float) =
                items |> List.sumBy (fun (share, item) -> share * number item)

            let weight, first = sum _.Weight, snd items.Head

            { first with
                Weight = weight
                Impact = sum _.Impact
                Expected =
                    if items |> List.forall (fun (_, item) -> item.Expected = first.Expected) then
                        first.Expected
                    elif weight = 0.0 then
                        sum _.Expected / List.sumBy fst items
                    else
                        sum (fun item -> item.Weight * item.Expected) / weight }

        [ for share, items in parts do
              for item in items -> share, item ]
        |> List.groupBy (fun (_, item) -> item.Series, item.Observation, string item.Actual, Double.IsNaN item.Weight)
        |> List.map (snd >> combined)

    let private explained (nowcast: PeriodNowcast) (model: string) (part: Explanation -> 'T) : (float * 'T) list =
        [ for weight, fitted in nowcast.Members model do
              for explanation in Option.toList fitted.Explanation -> weight, part explanation ]

    let contributions (nowcast: PeriodNowcast) (model: string) : (string * float) list =
        weightedSum (explained nowcast model _.Contributions())

    /// Each series' next value, with what is expected of it and its weight.
    let due (nowcast: PeriodNowcast) (model: string) : NewsItem list = weightedNews (explained nowcast model _.Due())

    /// An outside forecast that joins a combination is a release, of which the combination's own forecast was expected.
    let private joined (earlier: PeriodNowcast) (later: PeriodNowcast) (model: string) (held: float) : NewsItem list =
        let before = earlier.Members model |> List.choose (snd >> _.Publisher)

        [ for weight, fitted in later.Members model do
              for series in Option.toList fitted.Publisher |> List.except before ->
                  { Series = series
                    Observation = later.Origin.Period
                    Expected = held
                    Actual = fitted.Mean
                    Weight = weight
                    Impact = weight * (fitted.Mean - held) } ]

    /// The earlier fits are held fixed while their inputs become the later ones. Refitting is the step from there to
    /// the later forecast. None unless the model has a forecast at both dates.
    let change (earlier: PeriodNowcast) (later: PeriodNowcast) (model: string) : Change option =
        let before, after = PeriodNowcast.forecast earlier model, PeriodNowcast.forecast later model

        let updates =
            [ for weight, fitted in earlier.Members model ->
                  weight,
                  fitted.Explanation
                  |> Option.bind (fun explanation -> explanation.Update later.Origin)
                  |> Option.defaultValue { Revisions = []; Releases = []; Updated = fitted.Mean } ]

        if Double.IsNaN(before + after) then
            None
        else
            let held = updates |> List.sumBy (fun (weight, update) -> weight * update.Updated)
            let outside = joined earlier later model held

            Some
                { Previous = before
                  News = weightedNews [ for weight, update in updates -> weight, update.Releases ] @ outside
                  Revised = weightedSum [ for weight, update in updates -> weight, update.Revisions ]
                  Refit = after - (held + List.sumBy _.Impact outside) }
