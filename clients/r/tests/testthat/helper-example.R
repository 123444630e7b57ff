# The tests take their expected values from the command, on the example's data.

in_own_folder <- function(test = parent.frame()) {
  folder <- file.path(tempfile(), "donn\u00e9es \u7d4c\u6e08")
  dir.create(folder, recursive = TRUE)
  withr::local_dir(folder, .local_envir = test)
  init(quiet = TRUE)
  writeLines(c(
    "horizon = 0",
    "source = [{ path = 'data/us-2016-06-29.csv', vintage = 2016-06-29 },",
    "  { path = 'data/us-2016-07-29.csv', vintage = 2016-07-29 }]",
    "target = { series = 'GDPC1', transform = 'dlog', scale = 400, lags = 1 }",
    "predictor = { series = ['PAYEMS', 'INDPRO'], transform = 'dlog', lags = 6, tree = [[1, 5], [2]] }",
    "model = [{ kind = 'startime', edge = 'complete' }, { kind = 'ar' }]",
    "backtest = { window = 100, from = 2012-01-01 }"
  ), "small.toml")
}

small <- list(
  horizon = 0,
  target = list(series = "GDPC1", transform = "dlog", scale = 400, lags = 1),
  predictor = list(series = c("PAYEMS", "INDPRO"), transform = "dlog", lags = 6, tree = list(c(1, 5), 2)),
  model = list(list(kind = "startime", edge = "complete"), list(kind = "ar")),
  backtest = list(window = 100, from = as.Date("2012-01-01"))
)

command <- function(...) {
  system2(program(), shQuote(c(...)), stdout = TRUE, stderr = FALSE)
}

command_json <- function(...) {
  as_json(jsonlite::fromJSON(command(..., "--json"), simplifyVector = FALSE))
}

hushed <- function(call) {
  suppressMessages(suppressWarnings(call, classes = "startime_warning"))
}

us <- function(day = "2016-07-29") {
  table <- read.csv(sprintf("data/us-%s.csv", day))
  table$Date <- as.Date(table$Date, "%m/%d/%y")
  table
}

# What JSON would hold of a result. Fields with no value are left out, so that both sides agree on them.
as_json <- function(value) {
  if (is.data.frame(value)) {
    value <- lapply(seq_len(nrow(value)), function(row) lapply(value, function(column) column[[row]]))
  }
  if (is.list(value) || length(value) > 1) {
    Filter(Negate(is.null), lapply(value, as_json))
  } else if (length(value) == 1 && !is.na(value) && !identical(value, "")) {
    if (is.numeric(value)) as.double(value) else as.character(value)
  }
}

# jsonlite reads decimals exactly, which read.csv does not always.
csv_as_json <- function(path) {
  exact <- function(column) {
    if (all(grepl("^[-+0-9.E]*$", column) & !grepl("^\\d{4}-", column))) {
      vapply(column, function(cell) if (nzchar(cell)) as.double(jsonlite::parse_json(cell)) else NA, 0)
    } else {
      column
    }
  }
  as_json(list2DF(lapply(read.csv(path, colClasses = "character"), exact)))
}
