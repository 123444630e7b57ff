/// A first study as TOML, with comments that say why each thing was chosen.
module internal StarTime.Cli.StarterText

open System
open System.IO
open StarTime
open StarTime.Ingest
open StarTime.Cli.StarterPlan

let private sourceLines (folder: string) (source: Source) : string list =
    let relative (path: string) =
        let inside = Path.GetRelativePath(folder, path)
        let isFar = Path.IsPathRooted path && inside.StartsWith("..", StringComparison.Ordinal)
        (if isFar then path else inside).Replace(Path.DirectorySeparatorChar, '/')

    let located =
        match source.Location with
        | Location.Path path -> { source with Location = Location.Path(relative path) }
        | _ -> source

    ""
    :: "[[source]]"
    :: [ for key, node in Source.table.Entries located -> $"{key} = {Toml.show node.Value}" ]

let private span (frequency: Frequency) (days: Day[]) : string =
    $"{Day.label frequency days[0]} to {Day.label frequency (Array.last days)}"

let private gapLines (choice: Choice) : string list =
    [ match List.collect Summary.gaps choice.Covers |> List.distinct with
      | [] -> ()
      | gaps when Frequency.isDaily choice.Series.Frequency ->
          $"gaps = \"fill\" # carries the last value over {Wording.some gaps}; if the market was shut, write \"closed\""
      | gaps -> $"gaps = \"fill\" # carries the last value over {Wording.some gaps}; \"drop\" leaves those rows out" ]

let private variableLines (header: string) (names: string) (choice: Choice) : string list =
    let series = choice.Series

    let lackLogs =
        [ if List.contains choice.Transform [ Transform.Log; Transform.DLog; Transform.DLog2 ] then
              for one in choice.Covers do
                  if Array.min one.Values <= 0.0 then
                      one.Name ]

    [ header
      $"series = {names} # {Frequency.name series.Frequency}, {span series.Frequency series.Days}"
      $"transform = {Toml.quote (Transform.name choice.Transform)} # {choice.Reason}"
      if List.contains choice.Transform [ Transform.DLog; Transform.DLog2; Transform.DGrowth ] then
          "scale = 100 # growth in percent"
      $"lags = {choice.Lags}"
      if not choice.Tree.IsEmpty then
          "tree = [" + String.Join(", ", choice.Tree) + "]"
      if not lackLogs.IsEmpty then
          $"invalid = \"missing\" # some values of {Wording.some lackLogs} have no logarithm"
      yield! gapLines choice ]

let private predictorLines (choice: Choice) : string list =
    variableLines "[[predictor]]" (Toml.quote choice.Series.Name) choice

let private delayLines (plan: Plan) (choice: Choice) : string list =
    [ if ofUnknownDelay plan |> List.exists (fun one -> one.Name = choice.Series.Name) then
          let usual =
              match Frequency.months choice.Series.Frequency with
              | None -> 5
              | Some 1 -> 15
              | Some _ -> 30

          $"# delay = {usual} # days from the end of a period to its release; 0 until you set it" ]

/// What is said of the delays that the user has to give, or nothing.
let unknownDelays (plan: Plan) : string list =
    [ match ofUnknownDelay plan with
      | [] -> ()
      | some ->
          $"the files do not say when {Wording.some (List.map _.Name some)} came out; "
          + "set `delay` in the study, or a backtest or tracker will use figures before their release" ]

let private targetLines (plan: Plan) : string list =
    match plan.Panel with
    | None ->
        "" :: variableLines "[target]" (Toml.quote plan.Target.Series.Name) plan.Target
        @ delayLines plan plan.Target
    | Some(like, companions) ->
        let names = "[" + String.Join(", ", [ for one in like.Members -> Toml.quote one.Name ]) + "]"

        [ yield!
              [ ""
                $"# These {like.Members.Length} series look alike, so one pooled model is fitted to them all." ]
          yield! variableLines "[target]" names plan.Target
          yield! [ ""; "[[predictor]]"; "target_mean = \"market\" # the mean of the targets" ]

          for ending, choice in List.zip like.Endings companions do
              let pattern = Toml.quote ("{target}" + ending)

              if
                  plan.Target.Transform = Transform.Log
                  && choice.Transform = Transform.Level
                  && Array.min choice.Series.Values < 0.0
              then
                  for transform, why in
                      [ "negative", "a fall often matters more than a rise"; "abs", "the size of a move" ] do
                      yield!
                          [ ""
                            "[[predictor]]"
                            $"series = {pattern}"
                            $"name = {Toml.quote (transform + ending)}"
                            $"transform = \"{transform}\" # {why}"
                            yield! gapLines choice ]
              else
                  yield! "" :: variableLines "[[predictor]]" pattern choice ]

/// What is said of strong seasons, or nothing.
let seasonality (plan: Plan) : string option =
    match seasonal plan with
    | [] -> None
    | some ->
        let names =
            Wording.some
                [ for choice in some ->
                      $"{choice.Series.Name} ({Phrases.percent choice.Seasonal.Value} of its variation)" ]

        let remedy =
            if (Seasons.dummiesFor plan.Target.Series.Frequency).IsSome then
                "the study has calendar dummies; "
            else
                ""

        Some $"strong seasonality in {names}: {remedy}transform = \"yoy\" would take changes on the year before instead"

let private dummyLines (plan: Plan) : string list =
    [ if plan.Panel.IsSome || (seasonality plan).IsSome then
          ""
          yield! seasonality plan |> Option.map (fun words -> $"# {Phrases.capital words}.") |> Option.toList

          for season in Option.toList (Seasons.dummiesFor plan.Target.Series.Frequency) do
              yield! [ "[[predictor]]"; $"calendar = \"{season}\""; "weight = 0 # never dropped" ] ]

/// Days from the end of a period, spread over it.
let private asOfDays (plan: Plan) : int list =
    match Frequency.months plan.Target.Series.Frequency with
    | _ when plan.Horizon > 0 -> []
    | None -> [ -3; 0 ]
    | Some 1 -> [ -20; -10; 0 ]
    | Some months -> [ -20 * months; -10 * months; 0 ]

let private backtestLines (plan: Plan) : string list =
    let periods, frequency, days = plan.Periods, plan.Target.Series.Frequency, asOfDays plan
    let window = min 1000 (periods.Length * 2 / 3)

    let targets, companions =
        plan.Panel |> Option.fold (fun _ (like, own) -> like.Members.Length, plan.Target :: own) (1, [])

    let columns = plan.Target :: plan.Predictors @ companions |> List.sumBy _.Lags
    // A first run should be short, and a fit costs about the square of its columns.
    let forecasts = max 8 (2_000_000 / columns / columns / max 1 (4 * days.Length) / max 1 (targets / 8))

    [ ""
      "[backtest]"
      $"window = {window} # of about {periods.Length} periods that all series cover, {span frequency periods}"
      if not days.IsEmpty then
          if outgrowsPredictors plan then
              "expanding = false # a window of all the target's periods would be too long for some predictors"
          else
              "expanding = true"

          $"""as_of = [{String.Join(", ", days)}] # days from the end of the period; give a series its `delay` if it comes out late"""
      if periods.Length - window > forecasts && not frequency.IsUndated then
          $"from = {Day.iso periods[periods.Length - forecasts]} # keeps a first run short; remove it to test on all periods" ]

let private modelLines (plan: Plan) : string list =
    [ ""
      "[[model]]"
      "kind = \"auto\" # the set-up that the benchmarks favour for these frequencies"
      if plan.Panel.IsSome then
          "pooled = true"
      ""
      "[[model]]"
      (if Frequency.isDaily plan.Target.Series.Frequency && plan.Target.Lags >= 20 then
           "kind = \"har\""
       else
           "kind = \"ar\"")
      + " # the rival to beat"
      "intercept = true" ]

let study (folder: string) (sources: Source list) (plan: Plan) : string =
    [ if plan.Target.Series.Frequency.IsUndated then
          "# Try it with startime fit or startime run."
      else
          "# Try it with startime fit, startime nowcast, startime track or startime run."
      "# A tree lists group sizes from the bottom up: [5, 4] joins days into weeks, and weeks into months."
      if plan.Horizon = 0 then
          "horizon = 0 # a nowcast: the faster series of the target's own period are used"
      else
          "horizon = 1 # periods ahead"
      yield! List.collect (sourceLines folder) sources
      yield! targetLines plan
      for choice in plan.Predictors do
          yield! "" :: predictorLines choice @ delayLines plan choice
      yield! dummyLines plan
      for choice, reason in plan.LeftOut do
          yield! [ ""; $"# Left out: {reason}." ]
          yield! predictorLines choice |> List.map ((+) "# ")
      yield! modelLines plan @ backtestLines plan ]
    |> List.map (fun line -> line + "\n")
    |> String.Concat
