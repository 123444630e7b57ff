/// Sizes past which input is refused before anything is allocated. All are far above real use.
module internal StarTime.Limits

let fileBytes: int64 = 1L <<< 30
let unpackedBytes: int64 = 1L <<< 30
let studyBytes: int64 = 1L <<< 22
let nesting: int = 64
let lags: int = 100_000
let columns: int = 1_000_000
let gridCells: int = 100_000
let resamples: int = 1_000_000
let replications: int = 10_000_000
let rows: int = 100_000_000

let days: int = 36_525

let horizon: int = 100_000
let cells: int64 = 250_000_000L
