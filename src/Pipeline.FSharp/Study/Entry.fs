/// Builds the values of a study file.
module internal StarTime.Entry

open StarTime.Toml

let node (value: Value) : Node = { Value = value; Place = Nowhere }
let table (entries: (string * Value) list) : Value = Table [ for key, value in entries -> key, node value ]
let whole (number: int) : Value = Whole(int64 number)
let word (choices: (string * 'T) list) (value: 'T) : Value = Text(Keys.spell choices value)
let many (write: 'T -> Value) (values: 'T list) : Value = Items(List.map (write >> node) values)

let oneOrMany (write: 'T -> Value) (values: 'T list) : Value =
    match values with
    | [ only ] -> write only
    | _ -> many write values

/// Stands for a default that follows from the data or from other keys.
let auto: Value = Text "auto"

let orAuto (write: 'T -> Value) (value: 'T option) : Value = value |> Option.map write |> Option.defaultValue auto

/// An entry, or none.
let given (key: string) (write: 'T -> Value) (value: 'T option) : (string * Value) list =
    [ for present in Option.toList value -> key, write present ]
