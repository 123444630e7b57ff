\name{commands}
\alias{startimer}
\alias{fit}
\alias{nowcast}
\alias{infer}
\alias{track}
\alias{run}
\title{Fit, nowcast, test, track and backtest a study}
\description{
  \code{fit} fits once on all rows. \code{nowcast} estimates each period that is not yet published. \code{infer} gives
  intervals and tests for each variable's lags. \code{track} repeats the nowcast on each day with a release, and writes
  a page of it. \code{run} carries out a backtest or a simulation; after an interrupt, the same call carries on.
}
\usage{
fit(study, data = NULL, ...)
nowcast(study, data = NULL, as_of = NULL, ...)
infer(study, data = NULL, ...)
track(study, out, data = NULL, ...)
run(study, out = NULL, data = NULL, ...)
}
\arguments{
  \item{study}{The path of a study file, or a list with the same keys.}
  \item{data}{Takes the place of the study's sources: a data frame, \code{ts}, \code{zoo}, \code{xts} or path, or a list
    of these. A series with no column name takes its name in the list. An entry may also be a list with the keys of a
    source, and the table as \code{data}.}
  \item{as_of}{Use only what was published by the end of this day. By default all the data are known.}
  \item{out}{The folder to write to. For \code{run} the default is \file{results/NAME}.}
  \item{...}{The options of the command, with \code{_} for \code{-}: \code{since = "2016-06-29"}, \code{quiet = TRUE},
    \code{set = list(target.lags = 4)}.}
}
\value{
  A data frame that prints as the command's summary. A selection from it is a plain data frame. \code{$} also reaches
  its further parts, which always include \code{summary}, \code{figures}, \code{notes} and \code{warnings}.
  \tabular{lll}{
    \strong{Function} \tab \strong{Rows} \tab \strong{Further parts} \cr
    \code{fit} \tab Models \tab \code{lags} \cr
    \code{nowcast} \tab Estimates \tab \code{coverage}, \code{scenario} \cr
    \code{infer} \tab Effects \tab \code{effects}, \code{tests} \cr
    \code{track} \tab Each day's estimates \tab \code{news}, \code{page} \cr
    \code{run} \tab Mean losses \tab \code{forecasts} and every other table, \code{report}
  }
  Figures show in knitr and Jupyter, and \code{plot} opens them from the console.
}
\section{Conditions}{
  Warnings have the class \code{startime_warning}, and errors \code{startime_error}. An error in the call, the study or
  the data also has the class \code{startime_input_error}.
}
\seealso{\code{\link{init}}, \code{\link{fit_tree}}}
\examples{
study <- list(
  target = list(series = "passengers", transform = "yoy", lags = 12),
  model = list(kind = "startime")
)
fitted <- fit(study, data = list(passengers = AirPassengers))
fitted
fitted$lags
}
