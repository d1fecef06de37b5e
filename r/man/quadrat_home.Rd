\name{quadrat_home}
\alias{quadrat_home}
\alias{quadrat_example}
\title{Find Quadrat and its example data}
\description{
This package runs Quadrat, which must be on the machine as an unpacked archive or as a clone. It takes the folder in
\code{options(quadrat.home)} or in the variable \code{QUADRAT_HOME}. Otherwise it looks for the command \code{quadrat} on
the path, in the working folder and those above it, and for a folder \file{quadrat} or \file{quadrat-<version>} in the
working or the home folder.
}
\usage{
quadrat_home(must_exist = TRUE)
quadrat_example(name)
}
\arguments{
  \item{must_exist}{Whether to stop, and say how to get Quadrat, if it is not found. Otherwise the result is \code{""}.}
  \item{name}{A table in Quadrat's folder \file{examples}, such as \code{"lucas/prior"}.}
}
\value{The folder's path, or the table as a data frame.}
