# Data frames and time series as files for the program, which reads R's own format with every digit.

is_table <- function(x) {
  is.data.frame(x) || is.matrix(x) || inherits(x, c("ts", "zoo"))
}

# In the C locale, text in UTF-8 is not known to be so.
utf8 <- function(text) {
  unmarked <- Encoding(text) == "unknown" & validUTF8(text) & is.na(iconv(text, "", "UTF-8"))
  Encoding(text[unmarked]) <- "UTF-8"
  enc2utf8(text)
}

named_one <- function(name, item) {
  if (is.vector(item, "numeric")) {
    item <- as.matrix(item)
  }
  if (all(nzchar(name), is_table(item), NCOL(item) == 1, is.null(colnames(item)))) {
    item <- structure(item, dim = c(NROW(item), 1L), dimnames = list(rownames(item), name))
  }
  item
}

# Gives each series of a list that has no column name the name of its entry.
named_series <- function(data) {
  if (is.list(data) && !is_table(data) && !is.null(names(data))) Map(named_one, names(data), data) else data
}

# What a clock in each time's own zone shows. A time with no zone is in this session's, which the program cannot know.
clock_times <- function(times) {
  clock <- as.POSIXlt(times)
  seconds <- 86400 * as.numeric(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min + clock$sec
  .POSIXct(seconds, "UTC")
}

plain_column <- function(column) {
  if (inherits(column, "POSIXt")) {
    clock_times(column)
  } else if (is.character(column) || is.factor(column)) {
    utf8(as.character(column))
  } else if (is.logical(column)) {
    as.numeric(column)
  } else {
    column
  }
}

# The program reads these as the places of an undated series.
row_labels <- function(table) {
  as.character(seq_len(NROW(table)))
}

plain_frame <- function(frame) {
  nested <- names(frame)[vapply(frame, NCOL, 0) > 1]
  if (length(nested) > 0) {
    refuse("the column ", nested[1], " has several columns of its own; give each a place in the data frame")
  }
  columns <- structure(lapply(frame, plain_column), names = utf8(names(frame)))
  labels <- attr(frame, "row.names")
  if (!is.character(labels)) {
    labels <- if (all(vapply(columns, is.numeric, NA))) row_labels(frame) else .set_row_names(nrow(frame))
  }
  structure(columns, class = "data.frame", row.names = labels)
}

plain_table <- function(table) {
  if (inherits(table, "zoo")) {
    # An xts that was loaded from a file has not loaded the methods that read its times.
    loadNamespace(if (inherits(table, "xts")) "xts" else "zoo")
    times <- plain_column(zoo::index(table))
    table <- structure(zoo::coredata(table), index = if (!identical(times, seq_along(times))) times)
  }
  if (is.data.frame(table)) {
    return(plain_frame(table))
  }
  labels <- if (is.null(rownames(table))) row_labels(table) else rownames(table)
  names <- if (!is.null(colnames(table))) utf8(colnames(table))
  structure(table, dim = c(NROW(table), NCOL(table)), dimnames = list(labels, names))
}

write_table <- function(table, path) {
  saveRDS(plain_table(table), path, version = 2, compress = FALSE)
}
