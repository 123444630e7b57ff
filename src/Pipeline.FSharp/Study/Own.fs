namespace StarTime

open System

/// A function from a script, with the name that output gives it.
[<ReferenceEquality>]
type Own<'Function> = internal { Label: string; Apply: 'Function }

[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Own =
    /// Calls the function, and says whose failure it is if it fails.
    let guard (kind: string) (own: Own<'Function>) (call: 'Function -> 'T) : 'T =
        try
            call own.Apply
        with failure when not (failure :? OperationCanceledException) ->
            failwith $"the script's own {kind} {own.Label} failed: {failure.Message}"
