# Writes sandwich.json: simulated data, and what lm and the package sandwich make of them.
#
#     Rscript sandwich.R
library(sandwich)
set.seed(17)
rows <- 60
lags <- 3

draw <- function(shared) {
  a <- embed(as.numeric(arima.sim(list(ar = 0.6), rows + 3)), 4)
  b <- 100 * embed(rnorm(rows + 1), 2) + 50 * a[, 1:2]
  x <- round(cbind(a, b), 3)
  errors <- (shared + as.numeric(arima.sim(list(ar = 0.4), rows))) * (0.5 + abs(a[, 1]))
  list(x = x, y = round(rnorm(1) + drop(x %*% c(0.5, 0.5, 0.2, 0, 0.002, 0)) + errors, 3))
}

# The nodes of the trees [2, 2] and [2], each before its children.
nodes <- list(1:4, 1:2, 1, 2, 3:4, 3, 4, 5:6, 5, 6)
array <- function(values) paste0("[", paste(values, collapse = ","), "]")
numbers <- function(values) array(sprintf("%.15g", values))

findings <- function(fit, covariance) {
  b <- coef(fit)[2:7]
  v <- covariance[2:7, 2:7]
  wald <- function(r) pchisq(drop(t(r %*% b) %*% solve(r %*% v %*% t(r), r %*% b)), nrow(r), lower.tail = FALSE)
  sprintf('{"estimates":%s,"errors":%s,"no_effect":%s,"equal_lags":%s}',
    numbers(sapply(nodes, function(n) sum(b[n]))),
    numbers(sapply(nodes, function(n) sqrt(sum(v[n, n])))),
    numbers(sapply(nodes, function(n) wald(diag(6)[n, , drop = FALSE]))),
    numbers(sapply(Filter(function(n) length(n) > 1, nodes), function(n) wald(diff(diag(6)[n, ])))))
}

shared <- rnorm(rows)
targets <- list(draw(shared), draw(shared))
single <- lm(y ~ x, targets[[1]])

# The second target starts ten dates late.
late <- 11:rows
x <- rbind(targets[[1]]$x, targets[[2]]$x[late, ])
y <- c(targets[[1]]$y, targets[[2]]$y[late])
target <- factor(rep(1:2, c(rows, length(late))))
date <- c(1:rows, late)
pooled <- lm(y ~ x + target)

writeLines(c(
  sprintf('{"sandwich":"%s","lags":%d,', packageVersion("sandwich"), lags),
  sprintf('"x":%s,', array(apply(x, 1, numbers))),
  sprintf('"y":%s,', numbers(y)),
  sprintf('"single":%s,', findings(single, NeweyWest(single, lag = lags, prewhite = FALSE, adjust = FALSE))),
  sprintf('"pooled":%s}', findings(
    pooled, vcovPL(pooled, cluster = target, order.by = date, lag = lags, adjust = FALSE)
  ))
), "sandwich.json")
