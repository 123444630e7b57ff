/// How far two computations of the same result are apart.
module internal StarTime.Runs.Comparison

open System
open System.Globalization
open Sylvan.Data.Csv
open StarTime

/// Processors round differently. Numbers agree when they differ by this share of the largest of their kind, or less.
let tolerance: float = 1e-6

/// The largest relative difference, and where it is.
type Gap = { Size: float; Where: string }

let none: Gap = { Size = 0.0; Where = "" }
let larger (one: Gap) (other: Gap) : Gap = if other.Size > one.Size then other else one
let private mismatch (where: string) : Gap = { Size = infinity; Where = where }

let private relative (scale: float) (old: float) (now: float) : float =
    if old.Equals now then
        0.0
    elif Double.IsFinite old && Double.IsFinite now then
        abs (old - now) / max scale (max (abs old) (abs now))
    else
        infinity

let private ofNumbers (where: int -> string) (old: float[]) (now: float[]) : Gap =
    let scale = old |> Array.filter Double.IsFinite |> Array.fold (fun largest value -> max largest (abs value)) 0.0
    let sizes = Array.map2 (relative scale) old now

    if Array.forall ((=) 0.0) sizes then
        none
    else
        let worst = Array.IndexOf(sizes, Array.max sizes)

        { Size = sizes[worst]
          Where = $"{where worst} was {old[worst]} and is {now[worst]}" }

let private ofTracks (old: Track) (now: Track) : Gap =
    let at (what: string) (row: int) =
        $"{what} for {old.Target} in {Day.label old.Frequency old.Dates[row]}"

    if old.Dates <> now.Dates || old.Models.Length <> now.Models.Length then
        mismatch $"{old.Target} has other dates or models"
    else
        List.zip old.Models now.Models
        |> List.map (fun (before, after) ->
            ofNumbers (at $"the forecast of {before.Model}") before.Forecasts after.Forecasts)
        |> List.fold larger (ofNumbers (at "the actual value") old.Actuals now.Actuals)

let private ofRows (old: SimulationRow) (now: SimulationRow) : Gap =
    let scores (row: SimulationRow) = [| row.Mse; row.Ari; row.F1 |] |> Array.map fst

    Array.zip3 [| "MSE"; "ARI"; "F1" |] (scores old) (scores now)
    |> Array.map (fun (score, before, after) ->
        ofNumbers (fun _ -> $"the {score} of {old.Model} in {old.Dgp}") [| before |] [| after |])
    |> Array.reduce larger

let private pairwise (compare: 'T -> 'T -> Gap) (old: 'T seq) (now: 'T seq) : Gap =
    let ended (items: 'T seq) = Seq.append (Seq.map Some items) [ None ]

    Seq.zip (ended old) (ended now)
    |> Seq.map (function
        | Some before, Some after -> compare before after
        | None, None -> none
        | _ -> mismatch "there are more or fewer results")
    |> Seq.fold larger none

let ofResults (old: Collected) (now: Collected) : Gap =
    match old, now with
    | Collected.Tracks before, Collected.Tracks after -> pairwise ofTracks before after
    | Collected.Simulated before, Collected.Simulated after -> pairwise ofRows before after
    | _ -> mismatch "the kind of study differs"

let private number (text: string) : float option =
    match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
    | true, value -> Some value
    | _ -> None

/// Compares by column name, since a later release may add columns.
let ofTables (oldPath: string) (newPath: string) : Gap =
    let options () =
        CsvDataReaderOptions(Delimiter = ',', MaxBufferSize = (1 <<< 26))

    try
        use old = CsvDataReader.Create(new IO.StreamReader(SharedFile.openRead oldPath), options ())
        use now = CsvDataReader.Create(newPath, options ())
        let places = Array.init old.FieldCount (fun column -> now.GetOrdinal(old.GetName column))
        let scales = Array.zeroCreate<float> places.Length
        let mutable gap, line, more = none, 1, true

        while more do
            line <- line + 1

            match old.Read(), now.Read() with
            | true, true ->
                for column in 0 .. places.Length - 1 do
                    let before, after = old.GetString column, now.GetString places[column]

                    let size =
                        match number before, number after with
                        | Some one, Some other ->
                            scales[column] <- Double.MaxNumber(scales[column], abs one)
                            relative scales[column] one other
                        | _ -> if before = after then 0.0 else infinity

                    if size > gap.Size then
                        gap <-
                            { Size = size
                              Where = $"line {line}: {old.GetName column} was {before} and is {after}" }
            | oldHasMore, newHasMore ->
                more <- false

                if oldHasMore || newHasMore then
                    gap <- larger gap (mismatch $"line {line}: only one of the two tables goes on")

        gap
    with
    | :? IndexOutOfRangeException
    | :? FormatException
    | :? CsvMissingHeadersException -> mismatch "its columns are not those of the rerun"
