/// `track.csv` and `news.csv`.
module internal StarTime.TrackerSheets

let parts: (string * NewsPart) list =
    [ "release", NewsPart.Release; "revision", NewsPart.Revision; "refit", NewsPart.Refit ]

let private leading (estimate: 'Row -> TrackedEstimate) : (string * ('Row -> Cell)) list =
    [ "target", (fun row -> Cell.Text (estimate row).Target)
      "date", (fun row -> Cell.Date (estimate row).Date)
      "as_of", (fun row -> Cell.Date (estimate row).AsOf)
      "model", (fun row -> Cell.Text (estimate row).Model) ]

/// `risks` are the further columns that the study asks for.
let estimates (risks: string list) (all: TrackedEstimate list) : Sheet =
    Sheet.ofRows
        "track.csv"
        (List.toArray all)
        [ yield! leading id
          "forecast", (fun row -> Cell.Number row.Band.Forecast)
          "lower", (fun row -> Cell.Number row.Band.Lower)
          "upper", (fun row -> Cell.Number row.Band.Upper)
          for name in risks do
              name, (fun row -> Cell.Number (Map row.Risks).[name]) ]

let news (all: TrackedEstimate list) : Sheet =
    Sheet.ofRows
        "news.csv"
        [| for estimate in all do
               for row in estimate.News -> estimate, row |]
        [ yield! leading fst
          "part", (fun (_, row) -> Cell.Text(Words.spell parts row.Part))
          "series", (fun (_, row) -> Cell.Text row.Item.Series)
          "category", (fun (_, row) -> Cell.Text row.Category)
          "observation",
          (fun (_, row) -> if row.Part.IsRelease then Cell.Date row.Item.Observation else Cell.Number nan)
          "expected", (fun (_, row) -> Cell.Number row.Item.Expected)
          "actual", (fun (_, row) -> Cell.Number row.Item.Actual)
          "weight", (fun (_, row) -> Cell.Number row.Item.Weight)
          "impact", (fun (_, row) -> Cell.Number row.Item.Impact) ]
