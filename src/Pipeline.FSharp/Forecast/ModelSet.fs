namespace StarTime

open System.Collections.Generic

/// A study's models, ready to be fitted at one origin after another. It holds their workspaces, so it serves one thread.
/// Combinations are not among them: they are made from the others' forecasts.
[<Sealed>]
type internal ModelSet(study: Study, chosen: Model list, automaticCap: Model -> int -> float, reportsSteps: bool) =
    let shared = Dictionary<obj, obj>()

    let models, fits =
        [| for model in chosen do
               match (Kinds.ofModel model).Method with
               | Method.Fits prepare ->
                   model,
                   prepare
                       { Study = study
                         Model = model
                         Traits = Kinds.traits model
                         AutomaticCap = automaticCap model
                         ReportsSteps = reportsSteps
                         Shared = shared }
               | _ -> () |]
        |> Array.unzip

    member _.Models: Model[] = models

    /// The one loop: every model's fit at each origin in turn. Origins that follow one another in time are cheapest.
    member _.Over(origins: (Origin * 'T) seq) : (Origin * 'T * Attempt<Fitted>[]) seq =
        seq {
            for origin, purpose in origins do
                origin.Cancel.ThrowIfCancellationRequested()
                origin, purpose, fits |> Array.map (fun fit -> Attempt.guarded (fun () -> fit origin))
        }

    member this.At(origin: Origin) : Attempt<Fitted>[] =
        let _, _, attempts = Seq.exactlyOne (this.Over [ origin, () ])
        attempts

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ModelSet =
    /// `firstRows`, the length of the first window, settles `cap = "auto"`.
    let create (study: Study) (firstRows: int) : ModelSet =
        ModelSet(study, study.Models, (fun _ columns -> Core.FitOptions.AutomaticCap(firstRows, columns)), false)

    /// For windows of all the rows of a pool's longest target, up to some number. A model that estimates missing values
    /// may have more of them than the others. `reportsSteps` is for fits whose grids are shown cell by cell.
    let onSamples (reportsSteps: bool) (designs: Designs) (pool: int[]) (mostRows: int) : ModelSet =
        let study = designs.Known.Panel.Study

        let rowsOf (design: int -> Result<Design, string>) =
            lazy (pool |> Array.map (design >> Result.map _.Training.Rows >> Result.defaultValue 0) |> Array.max)

        let completed, declared = rowsOf designs.Frame, rowsOf designs.Declared

        let cap (model: Model) (columns: int) =
            let rows = if (Kinds.traits model).Completes then completed else declared
            Core.FitOptions.AutomaticCap(min mostRows rows.Value, columns)

        ModelSet(study, study.Models, cap, reportsSteps)

    let windowRule (study: Study) (rolling: int option) (needed: int) : WindowRule =
        { Rolling = rolling
          Needed = needed
          CountsPooledRows = study.Models |> List.exists (fun model -> model.Pooled && (Kinds.traits model).IsTuned) }
