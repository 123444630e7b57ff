# Runs the program for one request, and passes on what it says.

program <- function() {
  name <- if (.Platform$OS.type == "windows") "startime.exe" else "startime"
  system.file("program", name, package = "startimer", mustWork = TRUE)
}

fail <- function(message, class = NULL) {
  stop(errorCondition(message, class = c(class, "startime_error")))
}

refuse <- function(...) {
  fail(paste0(...), "startime_input_error")
}

# On Windows a pipe may or may not go through a shell, so the line holds nothing that a shell would read differently.
command_line <- function(command) {
  if (.Platform$OS.type == "windows") {
    paste0("\"", utils::shortPathName(program()), "\" ", command)
  } else {
    paste("exec", shQuote(program()), command, "2>&1 </dev/null")
  }
}

# Shows notes and progress as they come, and returns the other events by kind.
listen <- function(connection) {
  events <- list()
  shown <- ""
  # A notebook shows nothing of R's standard error.
  screen <- if (isTRUE(getOption("jupyter.in_kernel"))) stdout() else stderr()
  show <- function(progress) {
    if (progress != shown) {
      cat("\r", formatC(progress, width = -nchar(shown)), if (!nzchar(progress)) "\r", sep = "", file = screen)
      utils::flush.console()
      shown <<- progress
    }
  }
  on.exit(show(""))

  while (length(line <- readLines(connection, 1, encoding = "UTF-8", warn = FALSE)) > 0) {
    # Anything but an event is the system's word on a program that could not start, or that crashed.
    kind <- if (grepl("^[a-z]+\t", line)) sub("\t.*", "", line) else "error"
    text <- unescaped(sub("^[a-z]+\t", "", line))
    if (kind == "progress") {
      show(text)
      # R notices an interrupt while it sleeps, but not while it reads.
      Sys.sleep(0.001)
    } else if (kind == "note") {
      show("")
      message("note: ", text)
    } else {
      events[[kind]] <- c(events[[kind]], text)
    }
  }
  events
}

converse <- function(command, request) {
  Sys.setenv(STARTIME_REQUEST = request)
  connection <- tryCatch(pipe(command_line(command), "r"), finally = Sys.unsetenv("STARTIME_REQUEST"))
  on.exit({
    # After an interrupt: the program ends when its request is withdrawn, and closing waits for that.
    unlink(request)
    close(connection)
  })
  listen(connection)
}

call_program <- function(command, request) {
  folder <- tempfile("startime-", tempdir(check = TRUE))
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  path <- file.path(normalizePath(folder), "request.json")
  write_request(request, path)
  events <- converse(command, path)

  for (text in events$warning) {
    warning(warningCondition(text, class = "startime_warning"))
  }
  if (!identical(events$status, "0")) {
    text <- if (is.null(events$error)) paste("startime", command, "ended before it had finished") else events$error
    fail(paste(text, collapse = "\n"), if (identical(events$status, "2")) "startime_input_error")
  }
  read_reply(file.path(folder, "reply"))
}
