\name{init}
\alias{init}
\alias{inspect}
\title{Look at data, and write a first study}
\description{
  \code{inspect} lists the series that are found in files or tables. \code{init} writes a study for them or, given
  none, an example with its data. It overwrites nothing.
}
\usage{
inspect(file, ...)
init(files = NULL, ...)
}
\arguments{
  \item{file, files}{Paths or tables, as for \code{data} in \code{\link{fit}}.}
  \item{...}{The options of the command. \code{inspect} takes \code{values = TRUE}, \code{releases = TRUE} and the keys
    of a source, such as \code{sheet}. \code{init} takes \code{target} and \code{out}.}
}
\value{
  \code{inspect} returns a data frame with each series' frequency, span, gaps and vintages, or else with its figures.
  \code{init} returns the path of the study, invisibly.
}
\examples{
inspect(list(passengers = AirPassengers, gas = UKgas))
init(out = tempfile())
}
