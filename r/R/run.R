# Running one command.

condition <- function(classes, text) {
  structure(class = c(classes, "condition"), list(message = text, call = NULL))
}

refuse <- function(...) stop(condition(c("quadrat_error", "error"), paste0(...)))

# A note is signalled for those who listen, and shown only on request.
tell <- function(summary, verbose, blanks_expected) {
  expected <- blanks_expected & grepl("The value is missing in", summary$warnings, fixed = TRUE)
  for (text in summary$warnings[!expected]) {
    warning(condition(c("quadrat_warning", "warning"), text))
  }
  for (text in summary$approximations) {
    withRestarts(signalCondition(condition("quadrat_approximation", text)), muffleWarning = function() NULL)
    if (verbose) message("Note: ", text)
  }
}

# Labels of domains and areas come back as the column that made them.
known_columns <- function(arguments, columns) {
  cutting <- columns[names(columns) %in% unlist(Filter(is.character, arguments[intersect(c("by", "area"), names(arguments))]))]
  c(stats::setNames(rep(cutting, 2), rep(c("domain", "area"), each = length(cutting))), columns)
}

run_command <- function(command, frame, caller, positional, repeatable) {
  arguments <- arguments_of(command, frame, caller, c(positional, "frame")[[1]])
  kept <- !is.null(arguments[["out"]])
  out <- sub("/+$", "", path.expand(if (kept) arguments[["out"]] else tempfile("quadrat")))
  # A replay needs the inputs, so those of kept results stay. Each run has its own, and a refused run spoils no earlier one's.
  inputs <- tempfile("run", paste0(out, "-inputs"))
  dir.create(inputs, recursive = TRUE)
  finished <- FALSE
  on.exit(if (!finished || length(list.files(inputs)) == 0) {
    unlink(inputs, recursive = TRUE)
    if (length(list.files(dirname(inputs))) == 0) unlink(dirname(inputs), recursive = TRUE)
  })
  columns <- columns_among(arguments)
  coded <- coded_columns(columns)
  contrasted <- names(Filter(function(column) !is.null(attr(column, "contrasts")), columns))
  if (length(contrasted) > 0 && !is.null(arguments[["formula"]])) {
    warning(condition(c("quadrat_warning", "warning"), paste0("The contrasts of '", contrasted[[1]], "' are not used. Each level is compared with the first.")))
  }
  arguments <- with_implied(arguments, coded)
  arguments[["out"]] <- out
  options <- arguments[setdiff(names(arguments), c("verbose", "na.rm", "note"))]
  line <- command_words(options, positional, repeatable, coded, labelled_categories(command, arguments), inputs)
  words <- c(strsplit(command, " ")[[1]], line$words)
  ran <- execute(words)
  # A replay that differs fails, but still has results to show.
  finished <- ran$ok || (command == "replay" && length(ran$output) > 0)
  if (!finished) {
    refuse(in_r_terms(paste(sub("^Error: ", "", ran$errors), collapse = "\n"), line$files))
  }
  findings <- in_r_terms(ran$output[!startsWith(ran$output, "Results are in ")], line$files)
  result <- read_result(out, command, findings, known_columns(arguments, columns), arguments)
  for (kind in c("warnings", "approximations")) {
    result$summary[[kind]] <- in_r_terms(as.character(unlist(result$summary[[kind]])), line$files)
  }
  result$summary$approximations <- c(result$summary$approximations, arguments[["note"]])
  attr(result, "words") <- words
  attr(result, "coded") <- coded
  tell(result$summary, isTRUE(arguments[["verbose"]]), isTRUE(arguments[["na.rm"]]))
  if (!ran$ok) {
    warning(condition(c("quadrat_warning", "warning"), "The replay differs from the recorded run."))
  }
  result
}
