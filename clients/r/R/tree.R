# One fit of a matrix and a tree.

numbers_of <- function(x, name) {
  x <- as.matrix(x)
  if (!is.numeric(x)) {
    refuse(name, " must hold only numbers")
  }
  x
}

times_of <- function(x) {
  if (inherits(x, c("ts", "zoo"))) as.numeric(stats::time(x))
}

fit_tree <- function(x, y, tree, lags = NULL, ...) {
  times <- Filter(Negate(is.null), list(times_of(x), times_of(y)))
  if (length(times) == 2 && !isTRUE(all.equal(times[[1]], times[[2]], tolerance = 1e-12))) {
    refuse("x and y have different times; align them, or give plain numbers to pair the rows by position")
  }
  x <- numbers_of(x, "x")
  y <- numbers_of(y, "y")
  if (ncol(y) != 1) {
    refuse("y must be a vector, but it has ", ncol(y), " columns")
  }

  model <- named_options(list(...))
  columns <- vapply(seq_len(ncol(x)), function(column) unclass(json_array(json_numbers(x[, column]))), "")
  settings <- c(list(tree = tree, lags = lags), model[names(model) != "quiet"])
  matrix <- list(x = json_array(columns), y = json_array(json_numbers(y)), settings = settings)
  reply <- call_program("fit", list(matrix = matrix, options = list(quiet = model[["quiet"]])))
  if (nrow(reply$lags) != ncol(x)) {
    fail(paste0("this model gives no coefficient for each column:\n", reply$summary))
  }

  structure(
    list(
      coef = structure(reply$lags$coefficient, names = colnames(x)),
      intercept = reply$table$intercept,
      groups = structure(reply$lags$group, names = colnames(x)),
      lambda1 = reply$table$lambda1,
      lambda2 = reply$table$lambda2,
      summary = reply$summary,
      figures = as_figures(reply$figures)
    ),
    class = c("startime_tree", "startime_shown")
  )
}

coef.startime_tree <- function(object, ...) {
  object$coef
}

predict.startime_tree <- function(object, newdata, ...) {
  if (is.null(dim(newdata))) {
    newdata <- t(newdata)
  }
  wanted <- names(object$coef)
  if (!is.null(wanted) && !is.null(colnames(newdata)) && !identical(wanted, colnames(newdata))) {
    for (name in c(setdiff(wanted, colnames(newdata)), wanted[duplicated(wanted)])) {
      refuse("newdata must have one column ", name, ", as the fit has")
    }
    newdata <- as.data.frame(newdata)[wanted]
  }
  if (ncol(newdata) != length(object$coef)) {
    refuse("newdata has ", ncol(newdata), " columns, but the fit has ", length(object$coef))
  }
  object$intercept + drop(numbers_of(newdata, "newdata") %*% object$coef)
}
