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

# Gives each series of a list that has no column name the name of its entry.
named_series <- function(data) {
  if (!is.list(data) || is_table(data) || is.null(names(data))) {
    return(data)
  }
  Map(function(name, item) {
    if (is.numeric(item) && !is.object(item) && is.null(dim(item))) {
      item <- as.matrix(item)
    }
    if (nzchar(name) && is_table(item) && NCOL(item) == 1 && is.null(colnames(item))) {
      attr(item, "dim") <- c(NROW(item), 1L)
      attr(item, "dimnames") <- list(rownames(item), name)
    }
    item
  }, names(data), data)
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

plain_frame <- function(frame) {
  nested <- names(frame)[vapply(frame, NCOL, 0) > 1]
  if (length(nested) > 0) {
    refuse("the column ", nested[1], " has several columns of its own; give each a place in the data frame")
  }
  row_names <- if (is.character(attr(frame, "row.names"))) rownames(frame)
  structure(
    lapply(frame, plain_column),
    names = utf8(names(frame)), class = "data.frame",
    row.names = if (is.null(row_names)) .set_row_names(nrow(frame)) else row_names
  )
}

plain_table <- function(table) {
  if (inherits(table, "zoo")) {
    # An xts that was loaded from a file has not loaded the methods that read its times.
    loadNamespace(if (inherits(table, "xts")) "xts" else "zoo")
    values <- as.matrix(zoo::coredata(table))
    names <- if (is.null(colnames(values))) make.unique(rep("data", ncol(values)), "_") else colnames(values)
    table <- structure(data.frame(zoo::index(table), values, row.names = NULL), names = c("date", names))
  }
  if (is.data.frame(table)) {
    return(plain_frame(table))
  }
  if (!is.null(colnames(table))) {
    colnames(table) <- utf8(colnames(table))
  }
  table
}

write_table <- function(table, path) {
  saveRDS(plain_table(table), path, version = 2, compress = FALSE)
}
