/// The delay of a series whose study gives none. It is the one thing that is taken from later data.
module internal StarTime.Delays

/// A target with no stated delay is taken to be out within this many days.
let private longestUsual: int = 183

/// How far a series lags its first vintage, or else the newest period among the study's series in its file. A series is
/// future-dated, and does not count, if its delay is negative or it runs past the day when a target's next figure is due.
let infer (panel: Panel) (publicationOf: Input -> Publication) : Input -> int =
    let due =
        lazy
            (panel.Targets
             |> Seq.map (fun target ->
                 let publication = publicationOf target
                 let calendar = snd (Array.last publication.Calendars.Value)
                 let next = calendar.LastDay(calendar.Shift(1, Array.last publication.Series.Days))
                 next + max 0 (defaultArg target.Variable.Delay longestUsual))
             |> Seq.max)

    let edges =
        lazy
            (Panel.inputs panel
             |> List.filter (fun input -> input.Variable.Delay |> Option.forall (fun days -> days >= 0))
             |> List.map publicationOf
             |> List.groupBy _.Series.File
             |> List.map (fun (file, all) -> file, all |> List.map _.FirstEdge |> List.distinct)
             |> dict)

    fun input ->
        let publication = publicationOf input
        let own = publication.FirstEdge

        match publication.FirstVintage with
        | Some first -> first - own
        | None ->
            let others =
                edges.Value[publication.Series.File]
                |> List.filter (fun edge -> edge <= due.Value || own > due.Value)

            let newest = List.fold max own others

            // Where gaps are estimated, a series that is over a year behind has stopped, and was as late as any before.
            if
                newest - own > 366
                && input.Variable.Gaps = Some Gaps.Estimate
                && Frequency.perYear publication.Series.Frequency > 1
            then
                newest - (others |> List.filter (fun edge -> newest - edge <= 366) |> List.min)
            else
                newest - own

/// The delays that the study leaves open and that matter from a day on, for the user to check.
let notes (panel: Panel) (publicationOf: Input -> Publication) (earliest: Day) : string list =
    let inferred =
        Panel.inputs panel
        |> List.filter (fun input ->
            input.Variable.Delay.IsNone && Option.forall ((<) earliest) (publicationOf input).FirstVintage)
        |> List.distinctBy _.Series
        |> List.groupBy (fun input -> (publicationOf input).Delay)
        |> List.collect (fun (delay, inputs) ->
            if inputs.Length > 8 then
                [ $"{inputs.Head.Series} and {inputs.Length - 1} more {delay}" ]
            else
                [ for input in inputs -> $"{input.Series} {delay}" ])

    [ if not inferred.IsEmpty then
          "inferred delays, in days from the end of a period, are assumed to have always held (set `delay` to change one): "
          + String.concat ", " inferred ]
