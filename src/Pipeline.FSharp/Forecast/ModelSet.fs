namespace StarTime

open System.Collections.Generic

/// A study's models, ready to be fitted at one origin after another. It holds their workspaces, so it serves one thread.
/// Combinations are not among them: they are made from the others' forecasts.
[<Sealed>]
type internal ModelSet(study: Study, chosen: Model list, automaticCap: int -> float, reportsSteps: bool) =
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
                         AutomaticCap = automaticCap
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
    let private ofStudy (reportsSteps: bool) (study: Study) (firstRows: int) : ModelSet =
        ModelSet(study, study.Models, (fun columns -> Core.FitOptions.AutomaticCap(firstRows, columns)), reportsSteps)

    /// `firstRows`, the length of the first window, settles `cap = "auto"`.
    let create (study: Study) (firstRows: int) : ModelSet = ofStudy false study firstRows

    /// For fits whose grids are shown cell by cell.
    let shown (study: Study) (firstRows: int) : ModelSet = ofStudy true study firstRows

    let windowRule (study: Study) (rolling: int option) (needed: int) : WindowRule =
        { Rolling = rolling
          Needed = needed
          CountsPooledRows = study.Models |> List.exists (fun model -> model.Pooled && (Kinds.traits model).IsTuned) }
