test_that("wrong input is named", {
  in_own_folder()
  expect_refusal <- function(call, message) expect_error(call, message, class = "startime_input_error")
  months <- as.Date(c("2020-01-01", "2020-02-01", "2020-02-01"))

  expect_refusal(fit("absent \u00e9.toml"), "^absent \u00e9.toml: there is no such study file$")
  expect_refusal(nowcast("small.toml", sinse = "2016-06-29"), "no argument \"sinse\"; the nearest is since$")
  expect_refusal(nowcast("small.toml", as_of = as.Date(NA)), "^as_of has a value that is missing")
  expect_refusal(nowcast("small.toml", as_of = zoo::as.yearmon(2016)), "^as_of cannot be a yearmon")
  expect_refusal(fit("small.toml", NULL, TRUE), "needs a name")
  expect_refusal(fit(small, list(gdp = data.frame(months, x = 1:3))), "^gdp, row 3: .* 2 on row 2 and 3 on row 3")
  expect_refusal(fit(modifyList(small, list(target = list(lag = 3))), us()), "^the study's target.lag: .*lags")
})

test_that("warnings and notes are the command's, and quiet hides the notes", {
  in_own_folder()
  said <- system2(program(), c("fit", "study.toml"), stdout = TRUE, stderr = TRUE)
  heard <- evaluate_promise(fit("study.toml"))
  expect_identical(paste("warning:", heard$warnings), grep("^warning: ", said, value = TRUE))
  expect_identical(trimws(heard$messages), grep("^note: ", said, value = TRUE))
  expect_gt(length(heard$messages), 0)
  expect_length(evaluate_promise(fit("study.toml", quiet = TRUE))$messages, 0)
})

test_that("progress shows, and an interrupt stops the program", {
  skip_on_os("windows") # There is no signal to send.
  in_own_folder()
  saved <- function() length(list.files("out/units", recursive = TRUE))

  # The session stays alive after the interrupt, and only it is signalled, as by the button of an editor.
  session <- callr::r_session$new()
  withr::defer(session$kill())
  session$call(function() {
    long <- list(simulation = list(design = "ar-1", n = 50, replications = 1e7), model = list(kind = "ols"))
    sink(file("said", "w"), type = "message")
    on.exit(flush(stderr()))
    tryCatch(startimer::run(long, "out", threads = 1), interrupt = function(condition) "interrupted")
  })
  deadline <- Sys.time() + 120
  while (saved() < 5 && Sys.time() < deadline) {
    Sys.sleep(0.1)
  }
  expect_gte(saved(), 5)

  tools::pskill(session$get_pid(), tools::SIGINT)
  expect_identical(session$poll_process(20000), "ready")
  expect_identical(session$read()$result, "interrupted")
  before <- saved()
  Sys.sleep(4) # Time for several units.
  expect_identical(saved(), before)
  expect_match(readLines("said", warn = FALSE), "study [", fixed = TRUE, all = FALSE)
})
