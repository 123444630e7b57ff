/// What a command hands to the Python and R packages: a tree of typed values, with a line of fields for each node.
module internal StarTime.Cli.ClientReply

open System
open System.IO
open StarTime

[<RequireQualifiedAccess>]
type Kind =
    | Text
    | Whole
    | Number
    | Date
    | Flag

type Value =
    | Nothing
    | Scalar of Cell
    /// The kind tells the type of a column in which every cell is missing.
    | Vector of Kind * Cell[]
    | Sequence of Value[]
    | Record of (string * Value) list
    | Frame of rows: int * columns: (string * Value) list

let missing: Cell = Cell.Number nan

let text (words: string) : Value = Scalar(Cell.Text words)

let kindOf (cell: Cell) : Kind option =
    match cell with
    | Cell.Text _ -> Some Kind.Text
    | Cell.Whole _ -> Some Kind.Whole
    | Cell.Date _ -> Some Kind.Date
    | Cell.Flag _ -> Some Kind.Flag
    | Cell.Number number -> if Double.IsNaN number then None else Some Kind.Number

/// Text that holds no tab and no end of line.
let escaped (words: string) : string =
    words.Replace("%", "%25").Replace("\t", "%09").Replace("\n", "%0A").Replace("\r", "%0D")

/// R reads some decimals one bit off, but hexadecimals exactly.
let private hexadecimal (number: float) : string =
    let bits = BitConverter.DoubleToInt64Bits number
    let exponent, fraction = int (bits >>> 52) &&& 0x7FF, bits &&& 0xFFFFFFFFFFFFFL
    let whole = if exponent = 0 then fraction else fraction ||| (1L <<< 52)
    let power = if whole = 0L then 0 else max exponent 1 - 1075
    String.Concat((if bits < 0L then "-0x" else "0x"), whole.ToString "x", "p", string power)

let private epoch: Day = Day.ofDate (DateOnly(1970, 1, 1))

let private field (cell: Cell) : string =
    match cell with
    | Cell.Text words -> escaped words
    | Cell.Whole whole -> string whole
    | Cell.Date day -> string (day - epoch)
    | Cell.Number number
    | Cell.Flag number -> if Double.IsFinite number then hexadecimal number else ""

let private kindName (kind: Kind) : string =
    match kind with
    | Kind.Text -> "text"
    | Kind.Whole -> "whole"
    | Kind.Number -> "number"
    | Kind.Date -> "date"
    | Kind.Flag -> "flag"

/// A line has the node's shape, one detail, and then its cells or its children's names. The children follow it.
let rec write (output: TextWriter) (value: Value) : unit =
    let line (shape: string) (detail: string) (fields: string seq) =
        for word in Seq.append [ shape; detail ] fields do
            output.Write word
            output.Write '\t'

        output.Write '\n'

    let named (shape: string) (detail: string) (children: (string * Value) list) =
        line shape detail (List.map (fst >> escaped) children)
        List.iter (snd >> write output) children

    match value with
    | Nothing -> line "nothing" "" []
    | Scalar cell -> line "scalar" (kindName (defaultArg (kindOf cell) Kind.Number)) [ field cell ]
    | Vector(kind, cells) -> line "vector" (kindName kind) (Seq.map field cells)
    | Record fields -> named "record" "" fields
    | Frame(rows, columns) -> named "frame" (string rows) columns
    | Sequence items ->
        line "sequence" (string items.Length) []
        Array.iter (write output) items
