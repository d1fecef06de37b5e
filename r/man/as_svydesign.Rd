\name{as_svydesign}
\alias{as_svydesign}
\title{Hand a sample to the survey package}
\description{
A sample that was drawn at random in one or more stages becomes a \code{svydesign}. The survey package has no design for
balanced, spread or sorted selection, nor for Quadrat's weighting, so those become a \code{svrepdesign} whose bootstrap
replicates repeat the calibration and the weighting. Replicates do not show the gain from spreading, so their standard
errors can be larger than those of \code{\link{estimate}}.
}
\usage{
as_svydesign(x, data = x$sample, replicates = 500, seed = NULL)
}
\arguments{
  \item{x}{The result of \code{\link{design}}, \code{\link{draw}} or \code{\link{weight}}.}
  \item{data}{The rows that came back from the field, with the sample's identifiers. Every row counts as a respondent, so
    leave out the nonrespondents or, better, call \code{\link{weight}} first.}
  \item{replicates}{The number of replicates, where they are needed.}
  \item{seed}{Fixes them.}
}
\value{A design of the survey package.}
