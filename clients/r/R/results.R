# A result is a data frame that prints as the command's summary, and has the rest of the reply as further parts.

as_figures <- function(texts) {
  Map(function(name, svg) structure(svg, name = name, class = "startime_figure"), names(texts), texts)
}

as_result <- function(reply) {
  reply$figures <- as_figures(reply$figures)
  parts <- reply[names(reply) != "table"]
  structure(reply$table, parts = parts, class = c("startime_result", "startime_shown", "data.frame"))
}

as.data.frame.startime_result <- function(x, ...) {
  as.data.frame(structure(x, parts = NULL, class = "data.frame"), ...)
}

`$.startime_result` <- function(x, name) {
  if (name %in% names(x)) .subset2(x, name) else attr(x, "parts")[[name]]
}

# The summary would not be true of a selection, or of several results together.
`[.startime_result` <- function(x, ...) {
  as.data.frame(x)[...]
}

rbind.startime_result <- function(...) {
  do.call(rbind, lapply(list(...), function(x) if (inherits(x, "startime_result")) as.data.frame(x) else x))
}

# A column with several values in each cell.
as_cells <- function(items) {
  structure(items, class = c("startime_cells", "AsIs"))
}

`[.startime_cells` <- function(x, ...) {
  as_cells(unclass(x)[...])
}

# write.csv puts no quotes around such a column, so its text must hold no separator.
as.character.startime_cells <- function(x, ...) {
  words <- function(cell) {
    unlist(if (is.list(cell)) lapply(cell, words) else as.character(cell))
  }
  vapply(unclass(x), function(cell) {
    all <- words(cell)
    gsub("[,;\"[:space:]]+", " ", paste0(names(all), if (!is.null(names(all))) "=", all, collapse = " "))
  }, "")
}
