\name{program}
\alias{program}
\title{The startime command}
\description{The program inside this package is the whole \code{startime} command, and can be started from a shell.}
\usage{program()}
\value{The path of the program.}
\examples{
system2(program(), "--version")
}
