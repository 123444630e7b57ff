/// Numbers and settings as a reader would say them.
module internal StarTime.Phrases

open System
open System.Globalization

let private fixedPoint (decimals: int) (value: float) : string =
    if Double.IsFinite value then
        (Math.Round(value, decimals) + 0.0).ToString("F" + string decimals, CultureInfo.InvariantCulture)
    else
        "–"

let private decimals (value: float) : int = max 0 (3 - int (floor (log10 (abs value))))

/// Four significant digits, or a dash for a missing value.
let number (value: float) : string =
    if value = 0.0 then
        "0"
    elif not (Double.IsFinite value) then
        "–"
    elif abs value < 1e-6 || abs value >= 1e7 then
        value.ToString("0.000e0", CultureInfo.InvariantCulture)
    else
        fixedPoint (decimals value) value

/// Three significant digits, for a narrow table.
let brief (value: float) : string =
    if value = 0.0 || not (Double.IsFinite value) || abs value >= 1e7 then number value
    elif abs value < 1e-4 then value.ToString("0.0e0", CultureInfo.InvariantCulture)
    else fixedPoint (Math.Clamp(decimals value - 1, 0, 5)) value

/// A format with one count of decimals for all, which gives the largest of the values four digits.
let alike (values: float list) : float -> string =
    let largest = values |> List.fold (fun most value -> max most (abs value)) 0.0
    if largest >= 1e-6 && largest < 1e7 then fixedPoint (decimals largest) else number

let ratio (value: float) : string =
    if abs value < 100.0 then fixedPoint 3 value else number value

let percent (share: float) : string =
    if Double.IsFinite share then fixedPoint 0 (100.0 * share) + "%" else "–"

/// With a decimal, which a small difference or a coverage needs.
let finePercent (share: float) : string =
    if Double.IsFinite share then fixedPoint 1 (100.0 * share) + "%" else "–"

/// A level that the user chose, such as 90% or 97.5%.
let level (share: float) : string =
    (100.0 * share).ToString("0.###", CultureInfo.InvariantCulture) + "%"

let pValue (value: float) : string = if value < 0.001 then "<0.001" else fixedPoint 3 value

let counted (count: int) (noun: string) : string =
    count.ToString("N0", CultureInfo.InvariantCulture) + " " + noun + (if count = 1 then "" else "s")

let capital (text: string) : string = text.Substring(0, 1).ToUpperInvariant() + text.Substring 1

let setting (setting: BacktestCase) : string =
    match setting.AsOf with
    | None -> $"window {setting.Window}, horizon {setting.Horizon}"
    | Some 0 -> $"window {setting.Window}, on the period's last day"
    | Some days ->
        let side = if days < 0 then "before" else "after"
        $"""window {setting.Window}, {counted (abs days) "day"} {side} the period's end"""

let loss (name: string) : string =
    match name with
    | "squared"
    | "absolute" -> name + " error"
    | "qlike" -> "QLIKE loss"
    | own -> own + " loss"
