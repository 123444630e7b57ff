\name{fit_tree}
\alias{fit_tree}
\alias{coef.startime_tree}
\alias{predict.startime_tree}
\title{Fit a matrix and a tree}
\description{Regresses \code{y} on the columns of \code{x}, which are fused and dropped along a tree.}
\usage{
fit_tree(x, y, tree, lags = NULL, ...)
\method{coef}{startime_tree}(object, ...)
\method{predict}{startime_tree}(object, newdata, ...)
}
\arguments{
  \item{x}{A matrix of lags, the most recent first. No value may be missing.}
  \item{y}{The outcome of each row.}
  \item{tree}{The size of the groups at each level: \code{c(5, 4)} joins five lags, and then four such groups. For several
    variables, a named list with a tree for each, in the order of their columns.}
  \item{lags}{With several variables, how many columns each has. The default is as many as its tree has.}
  \item{...}{For \code{fit_tree}, \code{standardize} and the keys of a model, such as \code{lambda1}, \code{lambda2},
    \code{post}, \code{intercept}, \code{criterion} and \code{solver}.}
  \item{object}{A fit.}
  \item{newdata}{Rows to predict. Columns are matched by name if they have names here and in \code{x}.}
}
\value{
  A list with \code{coef} and \code{groups}, which have a value for each column, and \code{intercept}, \code{lambda1},
  \code{lambda2}, \code{summary} and \code{figures}. Group 0 holds the columns that were dropped.
}
\references{
  Corillon, M., Smeekes, S. and Wilms, I. (2026). \emph{Sparse Tree-Based Aggregation for Time Series Regressions}.
}
\examples{
lagged <- embed(sqrt(sunspot.month), 13)
model <- fit_tree(lagged[, -1], lagged[, 1], tree = c(3, 4), intercept = TRUE)
coef(model)
predict(model, tail(lagged[, -1], 3))
}
