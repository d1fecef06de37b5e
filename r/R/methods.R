# R's usual ways of taking figures out of a result.

figures_of <- function(x) if (is.null(x[["estimates"]])) x[["coefficients"]] else x[["estimates"]]

required_figures <- function(x) {
  if (is.null(figures_of(x))) {
    refuse("This result has no estimates. Its tables are ", paste0("$", names(tables_of(x)), collapse = ", "), ".")
  }
  without_geometry(as.data.frame(x))
}

as.data.frame.quadrat_result <- function(x, row.names = NULL, optional = FALSE, ...) {
  table <- main_table(x)
  if (is.null(table)) {
    return(as.data.frame(Filter(function(figure) is.atomic(figure) && length(figure) == 1, x$summary)))
  }
  # A table's labels are factors, in the order of its rows.
  for (name in if (!is.null(x[["estimates"]])) names(Filter(is_labelled, plain_columns(table)))) {
    labels <- label_text(table[[name]])
    table[[name]] <- factor(labels, unique(labels))
  }
  table
}

# A coefficient gets the name that lm() gives it. That differs for a factor with numbers for levels, and for TRUE or FALSE.
figure_names <- function(x, table) {
  if (!is.null(table[["term"]])) {
    own <- attr(x, "coded")
    return(vapply(strsplit(table$term, ":", fixed = TRUE), function(parts) {
      for (name in own) {
        wrapped <- startsWith(parts, paste0("factor(", name, ")"))
        parts[wrapped] <- paste0(name, substring(parts[wrapped], nchar(name) + 9))
      }
      for (name in attr(own, "logical")) {
        parts <- sub(paste0("I(", name, " == 1)"), name, parts, fixed = TRUE)
      }
      paste0(parts, ifelse(parts %in% attr(own, "logical"), "TRUE", ""), collapse = ":")
    }, ""))
  }
  text <- function(name) if (!is.null(table[[name]])) cell_text(table[[name]]) else character(nrow(table))
  series <- paste0(text("variable"), text("level"), text("response"))
  domains <- paste0(text("domain"), if (is.null(table[["domain"]])) text("area"))
  if (anyDuplicated(paste(series, domains))) series <- paste0(text("measure"), text("level"))
  if (all(domains == "")) series else if (all(series == series[[1]])) domains else paste0(domains, ":", series)
}

coef.quadrat_result <- function(object, ...) {
  table <- required_figures(object)
  stats::setNames(table[[estimate_column(table)]], figure_names(object, table))
}

# Runs the same command with one more option, and checks that it gives the same figures.
again <- function(x, option, value = NULL, remedy) {
  words <- attr(x, "words")
  for (replaced in c("--out", "--seed", option)) {
    at <- match(replaced, words)
    if (!is.na(at)) words <- words[-c(at, at + 1)]
  }
  out <- tempfile("quadrat")
  on.exit(unlink(out, recursive = TRUE))
  ran <- if (length(words) > 0) execute(c(words, option, value, "--out", out, if (!is.null(x$summary$seed)) c("--seed", cell_text(x$summary$seed))))
  repeated <- if (isTRUE(ran$ok)) read_result(out, attr(x, "command"), character(), list(), list())
  if (is.null(repeated) || !identical(figures_of(repeated)$estimate, figures_of(x)$estimate)) {
    refuse(if (isFALSE(ran$ok) && !grepl("There is no file", ran$errors[[1]])) {
      in_r_terms(sub("^Error: ", "", ran$errors[[1]]), character())
    } else {
      paste0("This needs the result's own data, which have gone or changed. Make it again with ", remedy, ".")
    })
  }
  repeated
}

require_table <- function(x, what) {
  if (!attr(x, "command") %in% c("estimate", "regress")) {
    refuse("Only the results of estimate() and regress() have ", what, ".")
  }
}

vcov.quadrat_result <- function(object, ...) {
  require_table(object, "covariances")
  table <- required_figures(object)
  names <- figure_names(object, table)
  covariances <- matrix(if (nrow(table) == 1) table$se^2 else NA_real_, nrow(table), nrow(table), dimnames = list(names, names))
  if (nrow(table) > 1) {
    pairs <- object[["covariances"]]
    if (is.null(pairs)) pairs <- again(object, "--covariances", remedy = "covariances = TRUE")$covariances
    covariances[rbind(cbind(pairs$row, pairs$other_row), cbind(pairs$other_row, pairs$row))] <- pairs$covariance
  }
  covariances
}

confint.quadrat_result <- function(object, parm, level = c(object$summary$confidence, 0.95)[[1]], ...) {
  if (...length() > 0) {
    refuse("confint() takes only `parm` and `level` here. Each figure has its own degrees of freedom.")
  }
  table <- limits <- required_figures(object)
  if (level != c(object$summary$confidence, 0.95)[[1]]) {
    require_table(object, "intervals at other levels than 95%")
    limits <- figures_of(again(object, "--confidence", cell_text(level), paste("confidence =", level)))
  }
  if (is.null(limits[["lower"]])) {
    refuse("This result has no intervals. Its errors are in as.data.frame().")
  }
  ends <- paste(format(50 * c(1 - level, 1 + level), trim = TRUE, digits = 3), "%")
  intervals <- matrix(c(limits$lower, limits$upper), ncol = 2, dimnames = list(figure_names(object, table), ends))
  if (missing(parm)) intervals else intervals[parm, , drop = FALSE]
}
