/// Someone else's forecasts, dated by the period that they are for.
module internal StarTime.OutsideKind

open System

let series: Key<string> =
    Key.create "series" Codec.text "" "the series that holds the forecasts"
    |> Key.checkedBy (
        Check.that (String.IsNullOrWhiteSpace >> not) "an outside model needs the series of its forecasts"
    )

let delay: Key<int> =
    Key.create "delay" Codec.whole 0 "the days from a period's end until its forecast is out"
    |> Key.checkedBy (Check.within -Limits.days Limits.days)

let scale: Key<float> =
    Key.create "scale" Codec.number 1.0 "a factor that puts the forecasts on the target's scale"
    |> Key.checkedBy (Check.number "a number other than 0" (fun factor -> factor <> 0.0))

let private variable (model: Model) : Variable =
    { Variable.selecting (Selection.Series [ Model.get series model ]) with
        Transform = Some Transform.Level
        Scale = Model.get scale model
        Delay = Some(Model.get delay model)
        Gaps = Some Gaps.Drop }

let private prepare (context: ModelContext) : Origin -> Attempt<Fitted> =
    let forecastAt (origin: Origin) =
        let known = origin.Known.Value
        let input = (known.Panel.Outside |> List.find (fst >> (=) context.Model.Name) |> snd)[origin.Target]
        let own = known.Series input
        let slot = Periods.countThrough own.Ends (own.Calendar.LastDay origin.Period) - 1

        input.Series,
        (if slot >= 0 && own.Ends[slot] = own.Calendar.LastDay origin.Period then
             own.Values[slot]
         else
             nan)

    fun origin ->
        match forecastAt origin with
        | name, forecast when Double.IsNaN forecast -> Attempt.Skipped $"{name} has no forecast for the period yet"
        | name, forecast ->
            let update (later: Origin) =
                Some(snd (forecastAt later))
                |> Option.filter Double.IsFinite
                |> Option.map (fun now ->
                    { Revisions =
                        [ if now <> forecast then
                              name, now - forecast ]
                      Releases = []
                      Updated = now })

            // Its errors in training are not ours to know, so a logarithm is turned back with no correction.
            Attempt.Fitted
                { Fitted.plain forecast (lazy 0.0) with
                    Explanation = Some { Contributions = (fun () -> []); Update = update; Due = fun () -> [] }
                    Publisher = Some name }

let private idle (model: Model) (_: Study) : string list =
    [ if Model.get delay model = 0 then
          $"{model.Name} has delay = 0, so unless its file has vintages each forecast counts as out only when its period ends" ]

let kind: ModelKind =
    { ModelKind.create "outside" [ Key.any series; Key.any delay; Key.any scale ] (Method.Fits prepare) with
        Traits = fun model -> { Traits.none with Reads = Some(variable model); IdleSettings = idle model } }
