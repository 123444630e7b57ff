seen <- function(data) inspect(data, values = TRUE, quiet = TRUE)
days <- function(data) format(seen(data)$date)

test_that("no digit is lost", {
  set.seed(1)
  values <- c(rnorm(3000) * 10^sample(-290:290, 3000, TRUE), 0, 0.1 + 0.2)
  expect_identical(seen(data.frame(date = as.Date("2000-01-01") + seq_along(values), x = values))$value, values)
})

test_that("a time belongs to the day of its own zone, or else of the session's", {
  expected <- c("2021-03-12", "2021-03-13", "2021-03-14", "2021-03-15")
  clock <- paste(expected, c("00:30", "23:30", "23:30", "00:30"))
  for (zone in c("Asia/Tokyo", "America/Los_Angeles")) {
    withr::local_timezone(zone)
    for (times in list(as.POSIXct(clock), as.POSIXct(clock, "Europe/Paris"), as.Date(expected))) {
      expect_identical(days(data.frame(times, x = 1:4 / 3)), expected)
      expect_identical(days(xts::xts(1:4 / 3, times)), expected)
    }
  }
})

test_that("a ts, an mts and a zoo keep their periods and names", {
  quarters <- c("2019-10-01", "2020-01-01", "2020-04-01")
  expect_identical(days(ts(1:3 / 7, start = c(2019, 4), frequency = 4)), quarters)
  expect_identical(days(zoo::zoo(1:3 / 7, zoo::as.yearqtr(as.Date(quarters)))), quarters)
  expect_identical(days(ts(c(1L, NA, 3L), start = 2001)), c("2001-01-01", "2003-01-01"))

  listed <- inspect(list(deaths = cbind(mdeaths, fdeaths), gas = UKgas, airmiles, xts::as.xts(nottem)), quiet = TRUE)
  expect_identical(listed$series, c("mdeaths", "fdeaths", "gas", "table_3", "table_4"))
  expect_identical(listed$frequency, c("monthly", "monthly", "quarterly", "annual", "monthly"))
  expect_identical(format(listed$last), c("1979-12-01", "1979-12-01", "1986-10-01", "1960-01-01", "1939-12-01"))
})

test_that("a missing value shifts no undated row", {
  gapped <- c(1.5, NA, 3.5, 4.5)
  for (data in list(ts(gapped), data.frame(x = gapped), list(x = gapped), cbind(x = gapped), zoo::zoo(gapped))) {
    expect_identical(seen(data)$date, c(1L, 3L, 4L))
  }
  expect_identical(inspect(ts(sin(1:3000)), quiet = TRUE)$frequency, "undated")
})

test_that("names come back as they were", {
  in_own_folder()
  names <- c("BIP, real", "the \"old\" one", "\u56fd\u5185", "100%25", "=A1", "007", iconv("\u00e9", "UTF-8", "latin1"))
  set.seed(2)
  series <- ts(matrix(rnorm(60 * length(names)), 60, dimnames = list(NULL, names)), start = 2000, frequency = 12)
  study <- list(target = list(series = names, lags = 1), model = list(kind = "ar"), backtest = list(window = 50))
  expect_identical(hushed(run(study, "r\u00e9sultats", series))$target, names)
  expect_identical(inspect(list("a/b: \\" = series[, 1]))$series, "a/b: \\")
})
