namespace StarTime

open System
open System.Threading

/// A study's models, ready to be fitted to the targets of one group. It holds their workspaces, so it serves one thread.
[<Sealed>]
type internal Fleet(panel: Panel, target: int, firstRows: int) =
    let input = panel.Targets[target]
    let declared = Blocks.ownLags input

    // A random walk estimates nothing that targets could share.
    let models =
        [| for model in panel.Study.Models do
               if not model.Kind.IsCombination then
                   { model with Pooled = model.Pooled && not model.Kind.IsRandomWalk } |]

    let ownLags = models |> Array.map (Estimation.ownLags declared)

    let estimators =
        let blocks = ownLags |> Array.distinct |> Array.map (fun lags -> lags, Blocks.ofTarget panel input lags) |> dict

        Seq.map2 (fun model lags -> model, blocks[lags]) models ownLags
        |> Seq.toList
        |> Estimation.create firstRows
        |> List.toArray

    member _.Study: Study = panel.Study
    member _.Models: Model[] = models

    /// A benchmark that needs more own lags than the study declares gets a design of its own, so that adding it
    /// changes no other model's rows.
    member _.OwnLags: int[] = ownLags

    member _.Estimators: (CancellationToken -> Training -> Attempt<Estimate>)[] = estimators

/// Fits a fleet at one origin after another, on the designs of a group of targets.
/// `designs` gives them for a number of own lags; `ahead` is how many periods a forecast lies past the last outcome.
[<Sealed>]
type internal Forecaster(fleet: Fleet, designs: int -> Design[], rows: int option, ahead: int) =
    let models = fleet.Models

    let windows =
        let byLags =
            fleet.OwnLags
            |> Array.distinct
            |> Array.map (fun lags -> lags, Windows(fleet.Study, designs lags, rows))
            |> dict

        fleet.OwnLags |> Array.map (fun lags -> byLags[lags])

    let designsOf = fleet.OwnLags |> Array.map designs

    // Each model trains on the windows of the first model that cuts them the same way.
    let leaders =
        let cut (index: int) =
            fleet.OwnLags[index], models[index].Intercept, models[index].Pooled

        models
        |> Array.mapi (fun index _ -> Seq.init models.Length id |> Seq.find (fun other -> cut other = cut index))

    let isTuned =
        models
        |> Array.exists (fun model -> model.Pooled && (Estimation.selects model || model.Kind.IsRidge))

    let training (members: Core.StandardWindow[]) =
        { Windows = members
          Sample = Core.Pooling.Join(members, ahead - 1, isTuned)
          Truth = None }

    // A target that never moves would only pull the pool's coefficients towards zero.
    let moving (members: Core.StandardWindow[]) =
        match members |> Array.filter (fun window -> not (Array.last window.Flat)) with
        | [||] -> members
        | some -> some

    let tooFew = Attempt.Skipped "too few rows are known to train on"
    let mutable pooledAt = Int32.MinValue
    let pools: (Core.StandardWindow option[] * Lazy<Training>)[] = Array.zeroCreate models.Length
    let pooledFits = Array.create models.Length tooFew

    let fitPools (knownThrough: Day) (cancellation: CancellationToken) =
        for index, model in Array.indexed models do
            if model.Pooled then
                if leaders[index] = index then
                    let members = windows[index].Pooled(knownThrough, model.Intercept)
                    pools[index] <- members, lazy (training (moving (Array.choose id members)))

                let members, pool = pools[leaders[index]]

                pooledFits[index] <-
                    if Array.exists Option.isSome members then
                        fleet.Estimators[index] cancellation pool.Value
                    else
                        tooFew

        pooledAt <- knownThrough

    /// Each model's fit for one target of the group, on the periods that are over by a day.
    member _.Train(target: int, knownThrough: Day, cancellation: CancellationToken) : Attempt<Trained>[] =
        if pooledAt <> knownThrough then
            fitPools knownThrough cancellation

        let own: Training option[] = Array.zeroCreate models.Length

        models
        |> Array.mapi (fun index model ->
            if leaders[index] = index && not model.Pooled then
                own[index] <-
                    windows[index].Own(target, knownThrough, model.Intercept)
                    |> Option.map (fun window -> training [| window |])

            let window, attempt =
                match own[leaders[index]] with
                | _ when model.Pooled -> (fst pools[leaders[index]])[target], pooledFits[index]
                | Some single -> Some single.Windows[0], fleet.Estimators[index] cancellation single
                | None -> None, tooFew

            match window, attempt with
            | Some window, Attempt.Fitted estimate ->
                Attempt.Fitted { Estimate = estimate; Window = window; Design = designsOf.[index].[target] }
            | _, Attempt.Failed reason -> Attempt.Failed reason
            | _, Attempt.Skipped reason -> Attempt.Skipped reason
            | None, _ -> Attempt.Skipped "it has too few rows in the pooled window")
