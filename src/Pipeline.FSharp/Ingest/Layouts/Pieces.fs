/// Joins the pieces of one series that several tables hold.
module internal StarTime.Ingest.Pieces

open System
open StarTime

/// One series from parts that share no period, such as a file for each year.
let consecutive (parts: TimeSeries list) : TimeSeries option =
    let ordered = parts |> List.sortBy (fun one -> one.Days[0])

    let follows (one: TimeSeries, next: TimeSeries) =
        Array.last one.Days < next.Days[0]
        && one.Frequency = next.Frequency
        && one.Releases.Length + next.Releases.Length = 0

    if List.forall follows (List.pairwise ordered) && not (Headings.isValue ordered.Head.Name) then
        Some
            { ordered.Head with
                FormerNames = ordered |> List.collect _.FormerNames |> List.distinct
                Days = ordered |> List.map _.Days |> Array.concat
                Values = ordered |> List.map _.Values |> Array.concat }
    else
        None

let private firstVintage (series: TimeSeries) : Day = series.Releases |> Seq.map _.From |> Seq.min
let private lastVintage (series: TimeSeries) : Day = series.Releases |> Seq.map _.From |> Seq.max

/// Whether a piece opens by giving again most of the figures with which the one before it closed.
let private restates (one: TimeSeries, next: TimeSeries) : bool =
    let standing, start = dict (Seq.zip one.Days one.Values), firstVintage next

    let again =
        next.Releases
        |> Array.filter (fun release -> release.From = start && standing.ContainsKey release.Day)

    let same = again |> Array.filter (fun release -> standing[release.Day] = release.Value)
    same.Length > 0 && 2 * same.Length >= again.Length

/// None if the two give a period different values on one day.
let private merged (one: TimeSeries) (next: TimeSeries) : TimeSeries option =
    let start = firstVintage next

    // What a later piece of the whole history does not give again was withdrawn.
    let isWhole = lastVintage one < start && restates (one, next) && next.Releases[0].Day <= one.Days[0]

    let close (release: Release) =
        if isWhole then { release with Until = min release.Until (start - 1) } else release

    let add (joined: Release list option) (release: Release) =
        match joined with
        | Some(last :: rest) when last.Day = release.Day && last.Until >= release.From - 1 ->
            if last.Value = release.Value then
                Some({ last with Until = release.Until; Repeats = last.Repeats + release.Repeats } :: rest)
            elif last.From < release.From && (last.Until = Vintages.stillValid || last.Until < release.From) then
                Some(release :: { last with Until = release.From - 1 } :: rest)
            else
                None
        | _ -> joined |> Option.map (fun releases -> release :: releases)

    Array.append (Array.map close one.Releases) next.Releases
    |> Array.sortBy (fun release -> release.Day, release.From)
    |> Array.fold add (Some [])
    |> Option.map (fun releases -> Vintages.withReleases (Array.ofList (List.rev releases)) next)

/// One series from the pieces of a real-time table that was cut between its vintages or between its periods.
/// Any series may be headed "value", so under that heading the pieces must restate or adjoin one another, or have like names.
let ofRealTime (haveLikeNames: bool) (pieces: TimeSeries list) : TimeSeries option =
    if pieces |> List.exists (fun one -> one.Releases.Length = 0) then
        None
    else
        let byVintage, byPeriod =
            List.sortBy firstVintage pieces, pieces |> List.sortBy (fun one -> one.Releases[0].Day)

        let isCut (follows: TimeSeries * TimeSeries -> bool) (ordered: TimeSeries list) =
            List.forall follows (List.pairwise ordered)

        let isOfVintages = byVintage |> isCut (fun (one, next) -> lastVintage one < firstVintage next)
        let isOfPeriods = byPeriod |> isCut (fun (one, next) -> (Array.last one.Releases).Day <= next.Releases[0].Day)

        let adjoin (one: TimeSeries, next: TimeSeries) =
            Spacing.slot one.Frequency next.Releases[0].Day
            - Spacing.slot one.Frequency (Array.last one.Releases).Day
                =
                1

        let areOne =
            not (Headings.isValue pieces.Head.Name)
            || isOfVintages && isCut restates byVintage
            || isCut adjoin byPeriod
            || haveLikeNames
               && (isOfPeriods || pieces |> List.exists (fun one -> firstVintage one < lastVintage one))

        // One period shows no frequency.
        let frequencies =
            pieces |> List.filter (fun one -> one.Days.Length > 1) |> List.map _.Frequency |> List.distinct

        if areOne && (isOfVintages || isOfPeriods) && frequencies.Length <= 1 then
            let ordered = if isOfVintages then byVintage else byPeriod

            List.fold
                (fun whole next -> whole |> Option.bind (fun one -> merged one next))
                (Some ordered.Head)
                ordered.Tail
            |> Option.map (fun whole ->
                { whole with Frequency = defaultArg (List.tryHead frequencies) whole.Frequency })
        else
            None
