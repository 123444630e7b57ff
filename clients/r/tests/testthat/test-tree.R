set.seed(3)
x <- matrix(rnorm(200 * 10), 200, dimnames = list(NULL, c(paste0("m", 1:6), paste0("q", 1:4))))
y <- 2 + drop(x %*% c(1, 1, 1, 0, 0, 0, -2, -2, -2, -2)) + rnorm(200, sd = 0.1)
trees <- list(m = c(3, 2), q = 4)

test_that("the true groups are found, and fitted by least squares", {
  model <- fit_tree(x, y, trees, intercept = TRUE)
  expected <- lm(y ~ rowSums(x[, 1:3]) + rowSums(x[, 7:10]))
  expect_identical(unname(model$groups), c(1L, 1L, 1L, 0L, 0L, 0L, 1L, 1L, 1L, 1L))
  expect_equal(unname(coef(model)), unname(rep(c(coef(expected)[2], 0, coef(expected)[3]), c(3, 3, 4))))
  expect_equal(predict(model, x), unname(fitted(expected)))
  expect_output(print(model), "m: ")
})

test_that("penalties are passed on", {
  expect_equal(coef(fit_tree(x, y, 5, lambda1 = 0, lambda2 = 0)), lm.fit(x, y)$coefficients)
  expect_true(all(coef(fit_tree(x, y, 5, lambda1 = 0, lambda2 = 1000)) == 0))
})

test_that("columns are matched by name", {
  model <- fit_tree(as.data.frame(x), y, list(m = 3, q = 2), lags = c(6, 4))
  expect_equal(unname(predict(model, data.frame(other = "text", x[, 10:1]))), predict(model, unname(x)))
  expect_equal(predict(model, x[1, ]), predict(model, x)[1])
  expect_error(predict(model, x[, -1]), "column m1", class = "startime_input_error")
  expect_error(predict(model, matrix(1, 2, 3)), "3 columns, but the fit has 10")
})

test_that("wrong input is named", {
  expect_error(fit_tree(replace(x, cbind(3, 5), NA), y, trees), "^x, row 3, column 5: this is missing")
  expect_error(fit_tree(x, y[-1], trees), "^x has 200 rows, but y has 199")
  expect_error(fit_tree(ts(x, start = 2), ts(y), trees), "different times")
  expect_error(fit_tree(x, y, list(m = 6, q = 3)), "10 columns, but the variables have 6 \\+ 3")
})
