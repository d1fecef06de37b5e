# R's arguments as the words of a command line, and the command line's messages in R's terms.

is_result <- function(value) inherits(value, "quadrat_result")

# The data frames among the arguments, and the tables of earlier results.
tables_among <- function(arguments) {
  unlist(lapply(unname(arguments), function(value) {
    if (is_result(value)) unname(tables_of(value)) else if (is.data.frame(value)) list(value)
  }), recursive = FALSE)
}

columns_among <- function(arguments) {
  columns <- c(list(), unlist(lapply(tables_among(arguments), plain_columns), recursive = FALSE))
  stats::setNames(columns, as_utf8(as.character(names(columns))))
}

# In a file, a factor whose levels are 1, 2, 3 looks like a number, and would be modelled or averaged as one.
coded_columns <- function(columns) {
  coded <- vapply(columns, function(column) {
    (is.factor(column) || is.character(column)) && any(grepl("^\\s*-?[0-9.]", unique(column)))
  }, NA)
  unique(names(columns)[coded])
}

with_factors <- function(term, coded) {
  if (is.name(term) && as_utf8(as.character(term)) %in% coded) {
    return(call("factor", term))
  }
  if (is.call(term) && as.character(term[[1]])[[1]] %in% c("+", "-", "*", ":", "(")) {
    term[-1] <- lapply(as.list(term)[-1], with_factors, coded)
  }
  term
}

formula_text <- function(formula, coded) {
  if (is.character(formula)) {
    formula <- str2lang(formula)
  }
  if (!is.call(formula) || length(formula) != 3) {
    stop("`formula` needs a response and a right-hand side, as in price ~ 1.", call. = FALSE)
  }
  formula[[3]] <- with_factors(formula[[3]], coded)
  paste(trimws(deparse(formula, width.cutoff = 500, control = "digits17")), collapse = " ")
}

# A result that is given as the sample brings its design along, unless the columns describe another.
with_implied <- function(arguments, coded) {
  undescribed <- "design" %in% names(arguments) &&
    all(vapply(arguments[intersect(c("design", "weight", "strata", "cluster", "replicate_weights"), names(arguments))], is.null, NA))
  if (undescribed && is_result(arguments[["sample"]])) {
    arguments[["design"]] <- arguments[["sample"]]
  }
  if (is_result(arguments[["compare"]]) && is.null(arguments[["compare_design"]])) {
    arguments[["compare_design"]] <- arguments[["compare"]]
  }
  if ("categories" %in% names(arguments) && any(arguments[["y"]] %in% coded)) {
    arguments[["categories"]] <- union(arguments[["categories"]], intersect(arguments[["y"]], coded))
  }
  arguments
}

# The file of an earlier result that an argument asks for.
file_of_result <- function(result, argument, folder) {
  stored <- switch(argument,
    design = , previous = , compare_design = "design.json",
    first_stage = c("first-stage.json", "design.json"),
    variogram = "variogram.json",
    run = "run.json"
  )
  contents <- attr(result, "files")
  if (!is.null(stored)) {
    name <- intersect(stored, names(contents))[1]
    if (is.na(name)) {
      stop("`", argument, "` needs a result that has a ", stored[[length(stored)]], ", and this one has none.", call. = FALSE)
    }
    path <- file.path(result$folder, name)
    if (!file.exists(path)) {
      path <- file.path(folder, paste0(argument, ".json"))
      writeBin(contents[[name]], path)
    }
    return(path)
  }
  tables <- tables_of(result)
  name <- intersect(c(argument, "sample", "estimates", "predictions", "frame", names(tables)), names(tables))[1]
  if (is.na(name)) {
    stop("`", argument, "` needs a table, and this result has none.", call. = FALSE)
  }
  # The table is written afresh, because the user may have added to it.
  write_table(tables[[name]], file.path(folder, argument), argument)
}

value_text <- function(value, argument, coded) {
  if (argument == "formula") {
    return(vapply(if (inherits(value, "formula")) list(value) else as.list(value), formula_text, "", coded))
  }
  if (inherits(value, "formula")) {
    return(all.vars(value))
  }
  value <- unlist(value)
  if (length(value) == 0 || anyNA(value)) {
    stop("`", argument, "` is empty or NA. Give it a value, or leave it out.", call. = FALSE)
  }
  text <- cell_text(value)
  if (argument == "status_codes" && !is.null(names(value))) paste0(names(value), "=", text) else text
}

# Returns the words, and the argument that each file stands for.
command_words <- function(arguments, positional, repeatable, coded, folder) {
  words <- character()
  files <- character()
  for (name in names(arguments)) {
    value <- arguments[[name]]
    flag <- paste0("--", chartr("_", "-", name))
    if (isTRUE(value)) {
      words <- c(words, flag)
    } else if (!is.null(value) && !isFALSE(value)) {
      if (is_result(value) || is.data.frame(value)) {
        text <- if (is_result(value)) file_of_result(value, name, folder) else write_table(value, file.path(folder, name), name)
        files[[name]] <- text
      } else {
        text <- sub("^~/", paste0(path.expand("~"), "/"), value_text(value, name, coded))
      }
      text <- if (name %in% repeatable) text else paste(text, collapse = ",")
      words <- c(words, if (name %in% positional) text else rbind(flag, text))
    }
  }
  list(words = words, files = files)
}

in_r_terms <- function(text, files) {
  for (name in names(files)) {
    text <- gsub(files[[name]], paste0("`", name, "`"), text, fixed = TRUE)
  }
  if (length(files) > 0) {
    text <- gsub(" \\(line [0-9]+\\)", "", text)
  }
  for (command in names(function_of_command)) {
    text <- gsub(paste0("quadrat ", command, " --help"), paste0("?", function_of_command[[command]]), text, fixed = TRUE)
    text <- gsub(paste0("'quadrat ", command, "( [^']*)?'"), paste0(function_of_command[[command]], "()\\1"), text)
  }
  flags <- gregexpr("(?<![[:alnum:]-])'?--[a-z][a-z0-9-]*(=[A-Z,]+)?'?", text, perl = TRUE)
  regmatches(text, flags) <- lapply(regmatches(text, flags), function(found) {
    paste0("`", chartr("-", "_", gsub("^'?--|=.*|'$", "", found)), "`", recycle0 = TRUE)
  })
  text
}
