test_that("a nowcast has the fields of the JSON in its order", {
  in_own_folder()
  flags <- c("--as-of", "2016-07-29", "--since", "2016-06-29", "--quantiles", "0.1,0.9", "--set", "target.scale=100")
  expected <- command_json("nowcast", "small.toml", flags)
  result <- hushed(nowcast(
    "small.toml",
    as_of = as.POSIXct("2016-07-29 23:30", "America/New_York"), since = "2016-06-29", quantiles = c(0.1, 0.9),
    set = list(target.scale = 100)
  ))

  expect_identical(names(result), names(expected$nowcasts[[1]]))
  expect_identical(as_json(result), expected$nowcasts)
  expect_s3_class(result$date, "Date")
  expect_identical(result$last_observation[[1]]$PAYEMS, as.Date("2016-06-01"))
  expect_identical(capture.output(result), command("nowcast", "small.toml", flags))
})

test_that("a scenario is the command's", {
  in_own_folder()
  expected <- command_json("nowcast", "small.toml", "--assume", "PAYEMS:2016-07=144500")
  result <- hushed(nowcast("small.toml", assume = c("PAYEMS:2016-07" = 144500)))
  expect_identical(as_json(result), expected$nowcasts)
  expect_identical(as_json(result$scenario), expected$scenario)
})

test_that("a list with a ts, an xts and a data frame fits as the file does", {
  in_own_folder()
  expected <- command_json("fit", "small.toml", "--set", "source={path='data/us-2016-07-29.csv'}")$models
  data <- list(
    GDPC1 = ts(as.numeric(na.omit(us()$GDPC1)), start = 1985, frequency = 4),
    PAYEMS = xts::xts(us()$PAYEMS, zoo::as.yearmon(us()$Date)),
    us()[c("Date", "INDPRO")]
  )
  result <- hushed(fit(small, data))
  expect_equal(result$forecast, vapply(expected, function(model) model$forecast, 0), tolerance = 1e-12)
  expect_equal(
    subset(result$lags, model == "startime" & variable == "INDPRO")$coefficient,
    unlist(expected[[1]]$variables[[2]]$coefficients),
    tolerance = 1e-12
  )
})

test_that("frames may be vintages, and take the place of a file's sources", {
  in_own_folder()
  expected <- command_json("nowcast", "small.toml", "--as-of", "2016-07-01")$nowcasts
  releases <- function(day) inspect(sprintf("data/us-%s.csv", day), values = TRUE, quiet = TRUE)
  sources <- lapply(c("2016-06-29", "2016-07-29"), function(day) list(data = releases(day), vintage = day))
  expect_identical(as_json(hushed(nowcast(small, sources, "2016-07-01"))), expected)

  unlink(c("data/README.md", "data/simulated-variance.csv"))
  long <- inspect("data", releases = TRUE, quiet = TRUE)
  unlink("data", recursive = TRUE)
  expect_identical(as_json(hushed(nowcast("small.toml", long, "2016-07-01"))), expected)
})

test_that("inference is the command's", {
  in_own_folder()
  expected <- command_json("infer", "small.toml", "--variable", "PAYEMS", "--variable", "INDPRO", "--level", "0.9")
  result <- hushed(infer("small.toml", variable = c("PAYEMS", "INDPRO"), level = 0.9))
  expect_identical(as_json(result), expected$effects)
  expect_identical(as_json(result$tests), expected$tests)
})

test_that("a tracker is the command's", {
  in_own_folder()
  command("track", "small.toml", "--out", "shell", "--from", "2016-06-29")
  result <- hushed(track("small.toml", out = "suivi \u00e9", from = "2016-06-29"))
  expect_identical(as_json(result), csv_as_json("shell/track.csv"))
  expect_identical(as_json(result$news), csv_as_json("shell/news.csv"))
  expect_s3_class(result$as_of, "Date")
  expect_true(file.exists(result$page))
})

test_that("a run on a frame is the command's, and verifies", {
  in_own_folder()
  command("run", "small.toml", "--out", "shell", "--set", "source={path='data/us-2016-07-29.csv'}")
  values <- inspect("data/us-2016-07-29.csv", values = TRUE, quiet = TRUE)
  result <- hushed(run(small, "out", values))
  expect_identical(as_json(result), csv_as_json("shell/accuracy.csv"))
  expect_identical(as_json(result$forecasts), csv_as_json("shell/forecasts.csv"))
  expect_identical(hushed(run(small, "out", values))$value, result$value)
  expect_match(command("verify", "out"), "identical", all = FALSE, ignore.case = TRUE)
})

test_that("init writes a study of frames", {
  in_own_folder()
  study <- init(us()[c("Date", "GDPC1", "PAYEMS")], target = "PAYEMS", out = "own", quiet = TRUE)
  expect_identical(command_json("fit", study)$models[[1]]$target, "PAYEMS")
})

test_that("a selection from a result is a plain data frame", {
  in_own_folder()
  result <- hushed(nowcast("small.toml"))
  for (derived in list(result[1, ], head(result), subset(result, model == "ar"), rbind(result, result))) {
    expect_identical(class(derived), "data.frame")
  }
  expect_identical(result[, "model"], c("startime", "ar"))
  expect_identical(result[2, "forecast", drop = FALSE]$forecast, result$forecast[2])
  expect_identical(names(result[c("date", "model")]), c("date", "model"))
  expect_output(print(as.data.frame(result)), "contributions")
  write.csv(result[1:2, ], "nowcast.csv")
  expect_equal(read.csv("nowcast.csv")$forecast, result$forecast)
  expect_match(read.csv("nowcast.csv")$last_observation[1], "^PAYEMS=2016-06-01 INDPRO=")
})

test_that("figures show in Jupyter, in knitr and in the viewer", {
  in_own_folder()
  result <- hushed(fit("small.toml", figures = "drawn"))
  figure <- result$figures[[1]]
  saved <- file.path("drawn", paste0(names(result$figures)[1], ".svg"))
  expect_identical(charToRaw(repr::repr_svg(figure)), readBin(saved, "raw", 1e6))

  images <- function(page) regmatches(page, gregexpr("(?<=svg\\+xml,)[^\"]+", page, perl = TRUE))[[1]]
  expect_identical(charToRaw(URLdecode(images(repr::repr_html(result))[1])), readBin(saved, "raw", 1e6))
  expect_identical(repr::repr_text(result), result$summary)
  expect_length(images(knitr::knit(text = "```{r}\nresult\nfigure\n```", quiet = TRUE)), 5)

  viewed <- NULL
  withr::local_options(viewer = function(page) viewed <<- page)
  plot(result)
  expect_length(images(paste(readLines(viewed, warn = FALSE), collapse = "")), length(result$figures))
})
