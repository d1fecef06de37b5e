\name{quadrat_result}
\alias{quadrat_result}
\alias{print.quadrat_result}
\alias{summary.quadrat_result}
\alias{print.quadrat_summary}
\alias{plot.quadrat_result}
\alias{report}
\title{What Quadrat's functions return}
\description{
A result is a list with a data frame for each table, such as \code{$sample} or \code{$estimates}; the figures of the
run in \code{$summary}; and the \code{$folder} of its files. It can be given to another function wherever that takes a
sample, a design, a variogram or a table, and it stays whole under \code{\link{saveRDS}}.
}
\usage{
\method{print}{quadrat_result}(x, ...)
\method{summary}{quadrat_result}(object, ...)
\method{print}{quadrat_summary}(x, ...)
\method{plot}{quadrat_result}(x, ...)
report(x, file = NULL, open = interactive())
}
\arguments{
  \item{x, object}{A result.}
  \item{file}{Where to write the report, which is one HTML file. By default it is temporary.}
  \item{open}{Whether to show it in the browser.}
  \item{...}{Passed on by \code{plot}, as \code{main} is.}
}
\details{
Columns that went in come back with their class, their levels and all their digits. A factor or a column of text is a
category in a formula, even if its labels are numbers. Coefficients are named against the first label in sorted order,
whatever the order of the factor's levels.

Each warning of the run is an R warning of class \code{quadrat_warning}, and each approximation one of class
\code{quadrat_approximation}. A refusal is an error of class \code{quadrat_error}.

\code{plot} maps a sample or predictions, and maps estimates if they were given \code{boundaries}. Otherwise it draws
them with their intervals, with open dots for those that are not fit to publish.
}
\value{\code{report} returns the file's path, and \code{summary} the figures as a list.}
