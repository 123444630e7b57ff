# Writes the R samples: run it in this folder with Rscript.
frame <- data.frame(date = seq(as.Date("2020-01-01"), by = "month", length.out = 3), A = c(1.125, NA, 3), N = 1:3)
saveRDS(frame, "frame-xz.rds", compress = "xz")
saveRDS(frame, "frame-bzip2.rds", compress = "bzip2", version = 2)

code <- compiler::cmpfun(function(x) for (i in 1:3) if (x > i) print(x + i))
loop <- new.env()
loop$self <- loop
nested <- list(about = "ours", tables = list(frame = frame))
quarters <- ts(c(4, 5), start = c(2000, 4), frequency = 4)
tokyo <- data.frame(
  time = as.POSIXct("2020-01-06", tz = "Asia/Tokyo") + 86400 * 0:1, series = factor("T"), value = c(6, 7)
)
save(code, loop, nested, quarters, tokyo, file = "workspace.RData")

# Times, and the classes of packages that need not be installed.
at <- function(times, zone) data.frame(date = as.POSIXct(times, tz = zone), x = seq_along(times))
unzoned <- function(frame) {
  attr(frame$date, "tzone") <- ""
  frame
}
period <- function(days, kind) {
  index <- structure(as.numeric(as.Date(days)), class = c(kind, "vctrs_vctr"))
  structure(list(when = index, x = seq_along(days)), class = c("tbl_ts", "data.frame"), row.names = seq_along(days))
}
week <- paste0("2020-01-", 6:10)
saveRDS(list(
  old = at(c("1871-01-01", "1871-02-01"), "America/New_York"),
  closes = unzoned(at(paste(week, "17:30"), "Europe/Berlin")),
  midnights = unzoned(at(week, "Asia/Tokyo")),
  doubtful = unzoned(at(c("2020-01-07", "2020-01-08"), "Europe/Moscow")),
  quarters = period(c("2020-02-01", "2020-05-01"), "yearquarter"),
  months = period(c("2020-02-01", "2020-03-01"), "yearmonth"),
  weeks = period(c("2020-01-06", "2020-01-13"), "yearweek"),
  weekly = ts(1:2, start = c(2020, 2), frequency = 52),
  trading = ts(1:2, start = 2020, frequency = 260),
  rmetrics = structure(matrix(1:2, dimnames = list(NULL, "x")), FinCenter = "Zurich", class = "timeSeries",
                       positions = as.numeric(as.POSIXct(c("2020-01-01", "2020-02-01"), tz = "Europe/Zurich")))
), "times.rds")

saveRDS(frame, "frame-zstd.rds", compress = FALSE)
system("zstd -q --rm frame-zstd.rds && mv frame-zstd.rds.zst frame-zstd.rds")
