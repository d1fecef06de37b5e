\name{quadrat_result}
\alias{quadrat_result}
\alias{print.quadrat_result}
\alias{summary.quadrat_result}
\alias{print.quadrat_summary}
\alias{plot.quadrat_result}
\alias{as.data.frame.quadrat_result}
\alias{coef.quadrat_result}
\alias{vcov.quadrat_result}
\alias{confint.quadrat_result}
\alias{report}
\title{What Quadrat's functions return}
\description{
A result is a list. It has a data frame for each table, such as \code{$sample} or \code{$estimates}, the figures of the
run in \code{$summary}, and the \code{$folder} of its files. You can give it to another function wherever that takes a
sample, a design, a variogram or a table, and keep it with \code{\link{saveRDS}}.
}
\usage{
\method{print}{quadrat_result}(x, ...)
\method{summary}{quadrat_result}(object, ...)
\method{print}{quadrat_summary}(x, ...)
\method{plot}{quadrat_result}(x, ...)
\method{as.data.frame}{quadrat_result}(x, row.names = NULL, optional = FALSE, ...)
\method{coef}{quadrat_result}(object, ...)
\method{vcov}{quadrat_result}(object, ...)
\method{confint}{quadrat_result}(object, parm, level = c(object$summary$confidence, 0.95)[[1]], ...)
report(x, file = NULL, open = interactive())
}
\arguments{
  \item{x, object}{A result.}
  \item{row.names, optional}{Not used.}
  \item{parm}{The figures to give intervals for, by name or number. By default all.}
  \item{level}{The intervals' level. By default it is that of the run.}
  \item{file}{Where to write the report, which is one HTML file. By default it is temporary.}
  \item{open}{Whether to show it in the browser.}
  \item{...}{Passed on by \code{plot}, as \code{main} is.}
}
\details{
\code{as.data.frame} gives the main table: the sample, the estimates, the coefficients or the predictions.
\code{coef} and \code{confint} give the estimates and their intervals, also for small areas. \code{vcov} serves
\code{\link{estimate}} and \code{\link{regress}}.

\code{vcov}, and \code{confint} at another level, run the command again on its data, which last only as long as the R session.
For a result that you will save, ask for \code{covariances = TRUE} when you make it.

Columns that went in come back with their class, their levels and all their digits, and the rows of an sf object come back with
their geometry. A factor's first level is its reference.

What needs attention is an R warning of class \code{quadrat_warning}, and a refusal is an error of class \code{quadrat_error}.
Routine notes are in \code{summary}, and are signalled silently as conditions of class \code{quadrat_approximation}.

\code{plot} maps a sample or predictions, and maps estimates if they were given \code{boundaries}. Otherwise it draws
them with their intervals, with open dots for those that are not fit to publish.
}
\value{\code{report} returns the file's path, and \code{summary} the figures as a list.}
