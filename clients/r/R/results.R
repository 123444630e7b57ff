# A result is a data frame that prints as the command's summary, and has the rest of the reply as further parts.

as_figures <- function(texts) {
  Map(function(name, svg) structure(svg, name = name, class = "startime_figure"), names(texts), texts)
}

as_result <- function(reply) {
  reply$figures <- as_figures(reply$figures)
  structure(reply$table, parts = reply[names(reply) != "table"], class = c("startime_result", "startime_shown", "data.frame"))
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
