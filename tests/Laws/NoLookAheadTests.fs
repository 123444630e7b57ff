/// The look-ahead law over generated histories and every kind of model. STARTIME_HISTORIES raises their number.
module StarTime.Tests.NoLookAheadTests

open System
open System.IO
open System.Text.RegularExpressions
open Expecto
open StarTime
open StarTime.Tests.Histories

let private count =
    match Int32.TryParse(Environment.GetEnvironmentVariable "STARTIME_HISTORIES") with
    | true, asked -> max 3 asked
    | _ -> 3

let private study (random: Random) (plan: Plan) (horizon: string) (asOf: string) =
    let keys (role: Role) =
        $"lags = {role.Lags}\ndelay = {role.Delay}\ntransform = \"{role.Transform}\""

    let quoted (roles: Role list) =
        String.Join(", ", [ for role in roles -> $"\"{role.Name}\"" ])

    [ horizon
      "gaps = " + pick random [ "'fill'"; "'fill'"; "'drop'" ]
      for role in plan.Targets @ plan.Predictors do
          $"[[source]]\npath = \"{role.Name}.csv\""
      $"[target]\nseries = [{quoted plan.Targets}]\n{keys plan.Targets.Head}"
      for role in plan.Predictors do
          $"[[predictor]]\nseries = \"{role.Name}\"\n{keys role}"
      if plan.Targets.Length > 1 then
          "[[predictor]]\ntarget_mean = \"mean\"\nlags = 1"
      $"[backtest]\nwindow = 18\nfrom = {iso (startOf plan.Months 30)}\n{asOf}"
      "expanding = " + pick random [ "true"; "false" ]
      "actual = " + pick random [ "'latest'"; "'first'"; "2" ]
      "[evaluation]\ninterval = 0.8"
      EveryKind.tables
      EveryKind.table "ols" [ "name", "'pooled'"; "pooled", "true" ]
      EveryKind.table "combination" [ "name", "'learning'"; "members", "['ar', 'pooled']"; "weights", "'past-errors'" ] ]
    |> String.concat "\n"

let private write (folder: string) (toml: string) (history: History) =
    Directory.CreateDirectory folder |> ignore
    File.WriteAllText(Path.Combine(folder, "study.toml"), toml)

    for role, notices in history do
        File.WriteAllText(Path.Combine(folder, role.Name + ".csv"), csv role notices)

let private load (toml: string) (history: History) =
    use scratch = new Scratch()
    write scratch.Root toml history
    Preparation.load (ReadContext.create scratch.Root None) (StudyFile.read [] (scratch.Path "study.toml"))

/// One model's output at one origin.
type private Output =
    {
        Model: string
        /// The target, the period and the origin.
        Key: string * int * int
        /// The forecast, its bounds, and its members' weights.
        Numbers: float list
        /// The rest of what it says.
        Text: string
    }

let private backtest (plan: Plan) (archive: Archive) =
    let study, work = archive.Panel.Study, Work.ofSchedule (Schedule.ofArchive archive)

    let tracks =
        match
            work.Collect(Array.init work.Units.Length (work.Compute Threading.CancellationToken.None) |> Array.get)
        with
        | Collected.Tracks tracks -> tracks
        | Collected.Simulated _ -> Seq.empty

    [ for fitted in tracks do
          let track = IntervalsAndCombinations.apply study fitted

          for row, origin in Array.indexed track.Origins do
              if origin <= plan.Cutoff then
                  let weights = IntervalsAndCombinations.weights study fitted row

                  for model in track.Models ->
                      { Model = model.Model
                        Key = track.Target, track.Dates[row], origin
                        Numbers =
                          [ model.Forecasts[row]; model.Lower[row]; model.Upper[row] ]
                          @ List.map snd (weights model.Model)
                        Text = $"{track.Target} in {iso track.Dates[row]} on {iso origin}" } ]

let private nowcast (since: int option) (plan: Plan) (archive: Archive) =
    let found = Studies.nowcastsOf (Some(iso plan.Cutoff)) (Option.map iso since) archive

    [ for estimate in found.Estimates ->
          use json = new MemoryStream()
          NowcastJson.write json archive.Panel { found with Estimates = [ estimate ] }

          { Model = estimate.Model
            Key = estimate.Target, estimate.Date, plan.Cutoff
            Numbers = [ estimate.Band.Forecast; estimate.Band.Lower; estimate.Band.Upper ]
            Text = Text.Encoding.UTF8.GetString(json.ToArray()).ReplaceLineEndings "" } ]

/// A backtest lists only the periods that get an outcome, however late.
let private lacksOutcome (plan: Plan) (history: History) (target: string, period: int, _: int) =
    let role, notices = history |> List.find (fun (role, _) -> role.Name = target)

    let isLacking (wanted: int) =
        notices |> List.forall (fun notice -> notice.Period <> wanted || notice.Figure.IsNone)

    isLacking period
    || (role.Transform <> "none"
        && isLacking (DateOnly.FromDayNumber(period).AddMonths(-plan.Months).DayNumber))

/// In a backtest over horizons a model stops where a predictor's file does, but goes on through a gap or a holiday.
let private isPastSomeEnd (plan: Plan) (history: History) (_: string, _: int, origin: int) =
    history
    |> List.exists (fun (role, notices) ->
        List.contains role plan.Predictors && (List.last notices).On - min 0 role.Delay < origin)

/// One use of a history.
[<NoComparison; NoEquality>]
type private Task =
    {
        Name: string
        IsDelayed: bool
        /// A study, and its outputs up to the cutoff.
        Choose: Random -> Plan -> string * (Archive -> Output list)
        /// Whether a history may lack an origin, or some model's forecast there.
        MayOmit: Plan -> History -> string * int * int -> bool
    }

let private firstDifference (omits: (string * int * int -> bool) list) (outputs: Output list list) =
    // For each origin, the models that have a forecast there.
    let keys =
        [ for found in outputs ->
              found
              |> List.groupBy _.Key
              |> List.map (fun (key, all) -> key, [ for one in all -> Double.IsFinite one.Numbers.Head ])
              |> Map ]

    let isCompared (output: Output) =
        keys[0].TryFind output.Key = keys[1].TryFind output.Key
        || not (omits |> List.exists (fun omit -> omit output.Key))

    let compared (own: int) = outputs[own] |> List.filter isCompared |> List.map Some

    // Sums slide from one origin to the next, so they round differently once an origin is left out.
    let isSame (one: float) (other: float) =
        one.Equals other || (keys[0] <> keys[1] && abs (one - other) <= 1e-12)

    let show (output: Output) =
        $"{output.Model}, {output.Text}: {String.Join(' ', output.Numbers)}"

    Seq.zip (compared 0 @ [ None ]) (compared 1 @ [ None ])
    |> Seq.tryFind (function
        | Some one, Some other ->
            { one with Numbers = [] } <> { other with Numbers = [] }
            || one.Numbers.Length <> other.Numbers.Length
            || not (List.forall2 isSame one.Numbers other.Numbers)
        | one, other -> one.IsSome || other.IsSome)
    |> Option.map (fun (one, other) -> $"{Option.map show one}\n  {Option.map show other}")

/// The models that have a forecast in a history, each with whether it has an interval, and what another future changes.
let private trial (task: Task) (seed: int) =
    let random = Random seed
    let plan = plan random task.IsDelayed
    let toml, compute = task.Choose random plan
    let original = history random plan
    let both = [ original; withOtherFuture random plan original ]

    // Some histories are too short for any forecast. Any other refusal fails the test.
    let outputs (one: History) =
        try
            compute (load toml one)
        with :? InputException as refusal when Regex.IsMatch(refusal.Problem.Cause, "has no forecast|be estimated") ->
            []

    let models, breach =
        match Problem.catch (fun () -> List.map outputs both) with
        | Error problem -> [], Some(string problem)
        | Ok found ->
            [ for output in found.Head do
                  if Double.IsFinite output.Numbers.Head then
                      output.Model, Double.IsFinite output.Numbers[1] ],
            firstDifference (List.map (task.MayOmit plan) both) found

    List.distinct models,
    [ for words in Option.toList breach do
          let kept = Path.Combine(AppContext.BaseDirectory, "histories", $"{task.Name}-{seed}")
          List.iteri (fun index -> write (Path.Combine(kept, string index)) toml) both
          $"{kept}, cut off on {iso plan.Cutoff}:\n  {words}" ]

let private expectLaw (task: Task) =
    let models, breaches = List.init count (trial task) |> List.unzip
    let found = List.concat breaches

    if not found.IsEmpty then
        failtestf "%d of %d histories break the law\n%s" found.Length count (String.Join('\n', List.truncate 25 found))

    let withIntervals = models |> List.filter (List.exists snd)
    Expect.isGreaterThan (2 * withIntervals.Length) count "most histories have intervals to compare"
    let forecasting = List.concat models |> List.map fst |> List.distinct
    Expect.containsAll forecasting ("learning" :: EveryKind.names) "the kinds that have forecasts to compare"

let private asOf (random: Random) = $"as_of = {random.Next(-70, 40)}"

[<Tests>]
let tests =
    testList
        "what is published after a day changes nothing dated up to it"
        [ test "in a backtest as of dates" {
              expectLaw
                  { Name = "as-of"
                    IsDelayed = true
                    Choose = fun random plan -> study random plan "" (asOf random), backtest plan
                    MayOmit = lacksOutcome }
          }

          test "in a backtest over horizons of unrevised data" {
              expectLaw
                  { Name = "horizon"
                    IsDelayed = false
                    Choose = fun random plan -> study random plan $"horizon = {random.Next 4}" "", backtest plan
                    MayOmit = fun plan history key -> lacksOutcome plan history key || isPastSomeEnd plan history key }
          }

          test "in a nowcast" {
              expectLaw
                  { Name = "nowcast"
                    IsDelayed = true
                    Choose =
                      fun random plan ->
                          study random plan "" (pick random [ ""; asOf random ]),
                          nowcast (pick random [ None; None; Some(plan.Cutoff - random.Next 40) ]) plan
                    MayOmit = fun _ _ _ -> false }
          } ]
