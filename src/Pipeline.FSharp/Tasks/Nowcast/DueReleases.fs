namespace StarTime

/// A value that is still to come, and what a model would make of it.
type internal DueRelease =
    {
        Item: NewsItem
        Frequency: Frequency
        /// By the series' usual delay.
        On: Day
        /// The expected value in the series' own units, or NaN if its transform cannot be undone.
        ExpectedLevel: float
        /// Its weight times the usual spread of its series, by which releases can be ranked.
        Sway: float
    }

module internal DueReleases =
    /// The series that a name in the results stands for.
    let inputOf (panel: Panel) (target: int) (name: string) : Input option =
        panel.Predictors
        |> List.tryFind (fun predictor -> predictor.Name = name)
        |> Option.bind (fun predictor -> Panel.inputFor predictor target)
        |> Option.orElse (Panel.allInputs panel |> List.tryFind (fun input -> input.Series = name))

    /// The next release of each series that a model forecasts, soonest first.
    let ofModel (archive: Archive) (nowcast: PeriodNowcast) (model: string) : DueRelease list =
        let known = nowcast.Designs.Known

        [ for item in Attribution.due nowcast model do
              for input in Option.toList (inputOf known.Panel nowcast.Origin.Target item.Series) do
                  let series = known.Series input
                  let slot = Regular.slotHolding series item.Observation

                  { Item = item
                    Frequency = series.Frequency
                    On = Regular.endOf series slot + (archive.Publication input).UsualDelay nowcast.Origin.Day
                    Sway = abs item.Weight * Core.Reshaping.InterquartileRange series.Values
                    ExpectedLevel =
                      ReportedScale.toLevel input series
                      |> Option.fold (fun _ way -> (ReportedScale.direct way series slot 1).Point item.Expected) nan } ]
        |> List.sortBy (fun due -> due.On, due.Item.Series)
