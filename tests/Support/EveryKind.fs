/// A valid model of each registered kind, so that a test covers a new kind with no edit.
module StarTime.Tests.EveryKind

open StarTime

/// The keys without which a kind is refused or has no forecast. They may name the other kinds, and a series "survey"
/// that is out at least 100 days before its periods end.
let private needed =
    Map
        [ "combination", [ "members", "[\"ar\", \"random-walk\"]" ]
          "outside", [ "series", "\"survey\""; "delay", "-100" ] ]

let names = Kinds.all |> List.map _.Name

/// The `[[model]]` of a kind, at its defaults but for these keys.
let table (kind: string) (keys: (string * string) list) =
    keys @ defaultArg (needed.TryFind kind) []
    |> List.distinctBy fst
    |> List.map (fun (key, value) -> $"{key} = {value}\n")
    |> String.concat ""
    |> (+) $"[[model]]\nkind = \"{kind}\"\n"

/// One model of each kind, named after it.
let tables = names |> List.map (fun kind -> table kind []) |> String.concat ""
