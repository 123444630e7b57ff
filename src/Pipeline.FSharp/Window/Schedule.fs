namespace StarTime

open System
open System.Collections.Concurrent

/// A unit of a backtest: some targets, a setting and a block of origins.
type internal Stretch =
    {
        /// One target, or all of them when a model is pooled.
        Group: int[]
        Setting: Setting
        /// The block's keys: for horizons the last days whose outcomes are known, for as-of offsets the dates forecast.
        First: Day
        Last: Day
        Origins: int
        /// How many consecutive units make up this group's tracks under this setting.
        Pieces: int
    }

/// A backtest cut into units, the same way whatever the thread count.
[<NoComparison; NoEquality>]
type internal Schedule =
    {
        Panel: Panel
        Backtest: Backtest
        Latest: Information
        /// By target, horizon and own lags.
        Design: int -> int -> int -> Design
        History: Lazy<Day -> (string list * Day) option -> Information>
        Stretches: Stretch[]
        Notes: string list
    }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Schedule =
    /// Neighbouring units share designs, and forgetting them now and then keeps memory flat as targets grow.
    let private recentDesigns (panel: Panel) (latest: Information) (groupSize: int) : int -> int -> int -> Design =
        let cache = ConcurrentDictionary<struct (int * int * int), Lazy<Design>>()

        fun target horizon ownLags ->
            if cache.Count > 16 * groupSize + 16 then
                cache.Clear()

            let build = lazy (Alignment.design panel latest (Edge.atHorizon panel target horizon) target ownLags 0)
            cache.GetOrAdd(struct (target, horizon, ownLags), build).Value

    /// A period is scored if it is within the backtest's bounds and was published, not filled in.
    let private isScored (backtest: Backtest) (target: Regular) (span: int) (slot: int) : bool =
        backtest.From |> Option.forall (fun date -> target.Days[slot] >= Day.ofDate date)
        && backtest.To |> Option.forall (fun date -> target.Days[slot] <= Day.ofDate date)
        && Array.FindIndex(target.Levels, slot - span + 1, span, Predicate Double.IsNaN) < 0
        && Double.IsFinite target.Values[slot]

    /// The rows that are forecast at a horizon, each with the last day whose outcome is then known.
    let rowsAtHorizon
        (schedule: Schedule)
        (setting: Setting)
        (design: Design)
        (first: Day)
        (last: Day)
        : struct (int * Day)[] =
        let needed = Windows.rows setting.Window setting.Horizon
        let keys = design.Training.Periods
        let earliest = if keys.Length < needed then Int32.MaxValue else max first keys[needed - 1]

        [| for row in design.Complete do
               let slot = design.Slots[row]
               let knownThrough = Regular.endOf schedule.Panel.Study design.Target (slot - max setting.Horizon 1)

               if
                   knownThrough >= earliest
                   && knownThrough <= last
                   && isScored schedule.Backtest design.Target design.Rows.Response.Lags slot
               then
                   struct (row, knownThrough) |]

    /// The slots that may be forecast as of some day. Whether a window is full by then is only known at that day.
    let slotsAsOf (schedule: Schedule) (setting: Setting) (target: int) : int[] =
        let series = schedule.Latest.Targets[target].Value

        [| series.First + setting.Window .. series.Days.Length - 1 |]
        |> Array.filter (isScored schedule.Backtest series 1)

    /// What is known when a target's slot is forecast at an offset, if that fills the window.
    let situation
        (schedule: Schedule)
        (setting: Setting)
        (group: int[])
        (target: int)
        (slot: int)
        : Result<Information * Edge * Design, string> =
        let panel = schedule.Panel
        let series = schedule.Latest.Targets[target].Value
        let hidden = [ for other in group -> panel.Targets[other].Series.Name ], series.Days[slot]
        let information = schedule.History.Value (series.Ends[slot] + setting.AsOf.Value) (Some hidden)

        Edge.ragged panel information target series.Days[slot] None
        |> Result.bind (fun edge ->
            let design = Alignment.design panel information edge target (Blocks.ownLags panel.Targets[target]) edge.Own

            if design.Training.Rows >= setting.Window then
                Ok(information, edge, design)
            else
                Error $"it has {design.Training.Rows} rows to train on at its last origin")

    /// A target's keys under a setting and what was done about its gaps, or why it has no forecast.
    let private survey
        (schedule: Schedule)
        (setting: Setting)
        (group: int[])
        (target: int)
        : Result<Day[] * string list, string> =
        let input = schedule.Panel.Targets[target]

        let bounds =
            if schedule.Backtest.From.IsSome || schedule.Backtest.To.IsSome then
                ", and from and to bound the dates"
            else
                ""

        if setting.AsOf.IsSome then
            let series = schedule.Latest.Targets[target].Value

            match slotsAsOf schedule setting target with
            | [||] -> Error $"it has {series.Days.Length - series.First} periods{bounds}"
            | slots ->
                situation schedule setting group target (Array.last slots)
                |> Result.map (fun (_, _, design) -> Array.map (Array.get series.Days) slots, design.Notes)
        else
            let design = schedule.Design target setting.Horizon (Blocks.ownLags input)

            match rowsAtHorizon schedule setting design Int32.MinValue Int32.MaxValue with
            | [||] ->
                Error $"its {input.Series.Days.Length} values give {design.Training.Rows} rows with every lag{bounds}"
            | rows -> Ok(rows |> Array.map (fun (struct (_, knownThrough)) -> knownThrough), design.Notes)

    /// Short blocks where one origin is slow, so that even a small study keeps every core busy.
    let private blockLength (panel: Panel) (setting: Setting) (group: int[]) : int =
        let input = panel.Targets[group[0]]
        let columns = Blocks.declared panel input |> List.sumBy _.Tree.Lags

        if setting.AsOf.IsSome || (columns > 45 && not (Frequency.isDaily input.Series.Frequency)) then
            16
        elif group.Length > 1 then
            128
        else
            256

    let private describe (setting: Setting) : string =
        match setting.AsOf with
        | Some offset -> $"window {setting.Window} as of day {offset}"
        | None -> $"window {setting.Window} and horizon {setting.Horizon}"

    let private cut (schedule: Schedule) (groups: int[][]) (settings: Setting list) : Stretch[] * string list =
        let panel = schedule.Panel
        let notes = ResizeArray<string>()
        let shortfalls = Collections.Generic.Dictionary<Setting, string>()

        let stretches (group: int[]) (setting: Setting) =
            let keys (target: int) =
                match survey schedule setting group target with
                | Ok(keys, gaps) ->
                    notes.AddRange gaps
                    keys
                | Error reason ->
                    let text = $"{panel.Targets[target].Series.Name} has no forecast at {describe setting}: {reason}"
                    shortfalls.TryAdd(setting, text) |> ignore
                    notes.Add text
                    [||]

            let all =
                if group.Length = 1 then
                    keys group[0]
                else
                    group |> Array.collect keys |> Array.distinct |> Array.sort

            let blocks = Array.chunkBySize (blockLength panel setting group) all

            [| for block in blocks ->
                   { Group = group
                     Setting = setting
                     First = block[0]
                     Last = Array.last block
                     Origins = block.Length
                     Pieces = blocks.Length } |]

        let all =
            [| for group in groups do
                   for setting in settings do
                       yield! stretches group setting |]

        for setting in settings do
            if not (all |> Array.exists (fun stretch -> stretch.Setting = setting)) then
                Origin.refuse panel.Study.Origin "backtest.window" shortfalls[setting]

        all, notes |> Seq.distinct |> Seq.toList

    let create (panel: Panel) (latest: Information) : Schedule =
        let study = panel.Study

        let backtest =
            study.Backtest
            |> Option.defaultWith (fun () ->
                Origin.refuse study.Origin "backtest" "a run needs a [backtest] with a window, or a [simulation]")

        let groups = Panel.groups panel

        let settings =
            [ for window in backtest.Windows do
                  if backtest.AsOf.IsEmpty then
                      for horizon in study.Horizons -> { Window = window; Horizon = horizon; AsOf = None }
                  else
                      for offset in backtest.AsOf -> { Window = window; Horizon = 0; AsOf = Some offset } ]

        let schedule =
            { Panel = panel
              Backtest = backtest
              Latest = latest
              Design = recentDesigns panel latest groups[0].Length
              History = lazy (Information.history panel)
              Stretches = [||]
              Notes = [] }

        let stretches, notes = cut schedule groups settings
        let hasVintages = Panel.inputs panel |> List.exists (fun input -> input.Series.Releases.Length > 0)

        { schedule with
            Stretches = stretches
            Notes =
                [ yield! notes
                  if not backtest.AsOf.IsEmpty then
                      yield! Cautions.discontinued panel latest

                      yield!
                          Publication.delayNotes
                              panel
                              ((stretches |> Array.minBy _.First).First + List.min backtest.AsOf)
                  elif hasVintages then
                      "a backtest over horizons trains on the latest vintage; as_of would use the data of each day" ] }
