# A call as the JSON that the program takes, with each table in a file beside it.

json_text <- function(text) {
  text <- gsub("([\"\\\\])", "\\\\\\1", utf8(text))
  for (code in 1:31) {
    text <- gsub(intToUtf8(code), sprintf("\\u%04x", code), text, fixed = TRUE)
  }
  sprintf("\"%s\"", text)
}

json_numbers <- function(numbers) {
  ifelse(is.finite(numbers), sprintf("%.17g", as.double(numbers)), "null")
}

json_array <- function(items) {
  structure(paste0("[", paste(items, collapse = ","), "]"), class = "startime_json")
}

json_object <- function(names, items) {
  paste0("{", paste0(json_text(names), ":", items, collapse = ","), "}")
}

json_values <- function(values, key) {
  if (anyNA(values) || is.numeric(values) && !all(is.finite(values))) {
    refuse(key, " has a value that is missing or not finite")
  }
  if (inherits(values, c("Date", "POSIXt"))) {
    json_text(format(values, "%Y-%m-%d"))
  } else if (is.logical(values)) {
    tolower(values)
  } else if (is.character(values) || is.factor(values)) {
    text <- as.character(values)
    json_text(ifelse(grepl("^~[/\\\\]", text), path.expand(text), text))
  } else if (is.numeric(values) && !is.object(values)) {
    json_numbers(values)
  } else {
    refuse(key, " cannot be a ", class(values)[1], "; give text, numbers, dates, a list or a table")
  }
}

# A vector of one is a single value, and anything with names is an object.
json <- function(value, key, file_of) {
  if (is.null(value)) {
    return("null")
  }
  if (inherits(value, "startime_json")) {
    return(unclass(value))
  }
  if (is_table(value)) {
    return(json_object("$file", json_text(file_of(value))))
  }
  is_list <- is.list(value) && !inherits(value, "POSIXlt")
  items <- if (is_list) json_items(value, key, file_of) else json_values(value, key)
  if (length(value) > 0 && !is.null(names(value))) {
    json_object(names(value), items)
  } else if (is_list || length(value) != 1) {
    unclass(json_array(items))
  } else {
    items
  }
}

json_items <- function(items, key, file_of) {
  keys <- if (is.null(names(items))) rep(key, length(items)) else names(items)
  vapply(seq_along(items), function(at) json(items[[at]], keys[at], file_of), "")
}

write_request <- function(request, path) {
  tables <- 0
  file_of <- function(table) {
    tables <<- tables + 1
    file <- file.path(dirname(path), paste0(tables, ".rds"))
    write_table(table, file)
    file
  }
  text <- json(c(list(caller = Sys.getpid()), request), "the call", file_of)
  writeBin(charToRaw(text), path)
}
