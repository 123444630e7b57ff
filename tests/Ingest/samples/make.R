# Writes the R samples: run it in this folder with Rscript.
frame <- data.frame(date = seq(as.Date("2020-01-01"), by = "month", length.out = 3), A = c(1.125, NA, 3), N = 1:3)
saveRDS(frame, "frame-xz.rds", compress = "xz")
saveRDS(frame, "frame-bzip2.rds", compress = "bzip2", version = 2)

code <- compiler::cmpfun(function(x) for (i in 1:3) if (x > i) print(x + i))
loop <- new.env()
loop$self <- loop
nested <- list(about = "ours", tables = list(frame = frame))
quarters <- ts(c(4, 5), start = c(2000, 4), frequency = 4)
tokyo <- data.frame(time = as.POSIXct("2020-01-06", tz = "Asia/Tokyo") + 86400 * 0:1, series = factor("T"), value = c(6, 7))
save(code, loop, nested, quarters, tokyo, file = "workspace.RData")
