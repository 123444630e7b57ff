# Times one peer, and prints the seconds that a call takes. The response is each file's first column.
# Usage: Rscript peers.R TASK PACKAGE TREES FILE...
arguments <- commandArgs(trailingOnly = TRUE)
if (!requireNamespace(arguments[2], quietly = TRUE)) quit(status = 3)
library(Matrix)

# Trees come as "20:5,4;12:4,3", the lags and the group sizes of each variable.
trees <- strsplit(strsplit(arguments[3], ";")[[1]], "[:,]")
sizes <- lapply(trees, function(tree) c(as.numeric(tree[-1]), 1))
nodes <- lapply(trees, function(tree) Reduce(`/`, as.numeric(tree), accumulate = TRUE))

tune <- function(data, post) {
  StarTime::startime_ic(data[, -1], data[, 1], nodes, sizes, post = post, K_in = 1000)
}

task <- switch(arguments[1],
  window = function(data) list(tune(data, TRUE), tune(data, FALSE)),
  grid = function(data) tune(data, FALSE),
  lasso = function(data) glmnet::glmnet(data[, -1], data[, 1], standardize = FALSE, intercept = FALSE),
  mcs = function(data) MCS::MCSprocedure(data, alpha = 0.05, B = 5000, statistic = "TR", verbose = FALSE)
)

# The quickest of the calls that fit in a second.
time <- function(file) {
  data <- as.matrix(read.csv(file))
  times <- c()
  while (sum(times) < 1) {
    start <- Sys.time()
    task(data)
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  min(times)
}

cat(mean(sapply(arguments[-(1:3)], time)))
