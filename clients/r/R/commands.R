# A function for each command. Further arguments are the command's options, with _ for -.

ask <- function(command, study, data, options) {
  call_program(command, list(study = study, data = named_series(data), options = named_options(options)))
}

named_options <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("each further argument needs a name, as in quiet = TRUE")
  }
  options
}

fit <- function(study, data = NULL, ...) {
  as_result(ask("fit", study, data, list(...)))
}

nowcast <- function(study, data = NULL, as_of = NULL, ...) {
  as_result(ask("nowcast", study, data, list(as_of = as_of, ...)))
}

infer <- function(study, data = NULL, ...) {
  as_result(ask("infer", study, data, list(...)))
}

track <- function(study, out, data = NULL, ...) {
  as_result(ask("track", study, data, list(out = out, ...)))
}

run <- function(study, out = NULL, data = NULL, ...) {
  as_result(ask("run", study, data, list(out = out, ...)))
}

inspect <- function(file, ...) {
  options <- list(...)
  listed <- as_result(ask("inspect", NULL, file, options))
  if (isTRUE(options[["values"]]) || isTRUE(options[["releases"]])) as.data.frame(listed) else listed
}

init <- function(files = NULL, ...) {
  options <- list(...)
  reply <- ask("init", NULL, files, options)
  if (!isTRUE(options[["quiet"]])) {
    message(reply$summary)
  }
  invisible(reply$path)
}
