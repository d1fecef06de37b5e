# Running one command.

# Returns the exit status, and the lines of standard output and of standard error.
execute <- function(words) {
  output <- tempfile("output")
  on.exit(unlink(output))
  words <- shQuote(as_utf8(c(launcher_in(quadrat_home()), words)))
  # Without its mark, text reaches the shell as it is, whatever R's locale.
  Encoding(words) <- "unknown"
  process <- pipe(paste(c(words, "2>&1", ">", shQuote(output)), collapse = " "), "r")
  errors <- character()
  while (length(line <- readLines(process, 1, encoding = "UTF-8", warn = FALSE)) > 0) {
    if (!grepl("\\.\\.\\.( |$)([0-9]+%.*)?$", line)) {
      errors <- c(errors, line)
    } else if (interactive()) {
      message(line)
    }
  }
  status <- close(process)
  list(ok = is.null(status) || status == 0, output = readLines(output, encoding = "UTF-8", warn = FALSE), errors = errors)
}

condition <- function(classes, text) {
  structure(class = c(classes, "condition"), list(message = text, call = NULL))
}

# Labels of domains and areas come back as the column that made them.
known_columns <- function(arguments, columns) {
  cutting <- columns[names(columns) %in% unlist(Filter(is.character, arguments[intersect(c("by", "area"), names(arguments))]))]
  c(stats::setNames(rep(cutting, 2), rep(c("domain", "area"), each = length(cutting))), columns)
}

run_command <- function(command, arguments, positional, repeatable) {
  absent <- vapply(arguments, function(value) is.name(value) && !nzchar(as.character(value)), NA)
  if (any(absent)) {
    stop(condition(c("quadrat_error", "error"), paste0("`", names(arguments)[absent][[1]], "` is needed. See ?", function_of_command[[command]], ".")))
  }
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
  arguments <- with_implied(arguments, coded)
  arguments[["out"]] <- out
  line <- command_words(arguments, positional, repeatable, coded, inputs)
  ran <- execute(c(strsplit(command, " ")[[1]], line$words))
  # A replay that differs fails, but still has results to show.
  finished <- ran$ok || (command == "replay" && length(ran$output) > 0)
  if (!finished) {
    stop(condition(c("quadrat_error", "error"), in_r_terms(paste(sub("^Error: ", "", ran$errors), collapse = "\n"), line$files)))
  }
  findings <- in_r_terms(ran$output[!startsWith(ran$output, "Results are in ")], line$files)
  result <- read_result(out, command, findings, known_columns(arguments, columns), arguments)
  for (kind in c("warnings", "approximations")) {
    result$summary[[kind]] <- in_r_terms(as.character(unlist(result$summary[[kind]])), line$files)
    for (text in result$summary[[kind]]) {
      warning(condition(c(if (kind == "warnings") "quadrat_warning" else "quadrat_approximation", "warning"), text))
    }
  }
  if (!ran$ok) {
    warning(condition(c("quadrat_warning", "warning"), "The replay differs from the recorded run."))
  }
  result
}
