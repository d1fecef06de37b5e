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
    (is.factor(column) || is.character(column)) && any(grepl("^\\s*-?[0-9.]", unique(as.vector(if (is.factor(column)) column else unclass(column)))))
  }, NA)
  structure(unique(names(columns)[coded]), logical = unique(names(Filter(is.logical, columns))))
}

# TRUE and FALSE travel as 1 and 0, which give the same model unless it has interactions or no intercept.
with_factors <- function(term, coded, logical) {
  if (is.name(term) && as_utf8(as.character(term)) %in% coded) {
    return(call("factor", term))
  }
  if (is.name(term) && as_utf8(as.character(term)) %in% logical) {
    return(call("I", call("==", term, 1)))
  }
  if (is_call_to(term, c("+", "-", "*", ":", "("))) {
    term[-1] <- lapply(as.list(term)[-1], with_factors, coded, logical)
  }
  term
}

has_nesting <- function(term) {
  is_call_to(term, c("/", "^", "%in%")) || (is_call_to(term, c("+", "-", "*", ":", "(")) && any(vapply(as.list(term)[-1], has_nesting, NA)))
}

formula_text <- function(formula, coded) {
  if (is.character(formula)) {
    formula <- str2lang(formula)
  }
  if (!is.call(formula) || length(formula) != 3) {
    stop("`formula` needs a response and a right-hand side, as in price ~ 1.", call. = FALSE)
  }
  parts <- tryCatch(stats::terms(eval(call("~", formula[[3]]))), error = function(invalid) NULL)
  if (!is.null(parts) && has_nesting(formula[[3]])) {
    offsets <- vapply(as.list(attr(parts, "variables"))[attr(parts, "offset") + 1], expression_text, "")
    formula[[3]] <- str2lang(paste(c(attr(parts, "intercept"), attr(parts, "term.labels"), offsets), collapse = " + "))
  }
  is_additive <- is.null(parts) || (attr(parts, "intercept") == 1 && all(attr(parts, "order") == 1))
  formula[[3]] <- with_factors(formula[[3]], coded, if (!is_additive) attr(coded, "logical"))
  expression_text(formula)
}

# The columns whose value labels count: those that are modelled, and in a table all that are named or wholly labelled.
labelled_categories <- function(command, arguments) {
  if (command %in% c("estimate", "regress")) {
    named <- tolower(paste(unlist(lapply(Filter(function(value) is.character(value) || is.language(value), arguments), as.character)), collapse = " "))
    labelled <- Filter(is_labelled, columns_among(arguments))
    return(names(labelled)[!is.null(arguments[["tables"]]) | vapply(seq_along(labelled), function(k) {
      grepl(tolower(names(labelled)[[k]]), named, fixed = TRUE) || all(is_blank(labelled[[k]]) | unclass(labelled[[k]]) %in% attr(labelled[[k]], "labels"))
    }, NA)])
  }
  formulas <- if (!is.null(arguments[["formula"]])) value_text(arguments[["formula"]], "formula", character())
  c(unlist(lapply(formulas, function(text) all.vars(str2lang(text)))), arguments[["y"]])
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

# The table that a result stands for, unless it has one of the preferred name.
main_name <- function(result, preferred = NULL) {
  present <- names(tables_of(result))
  intersect(c(preferred, "sample", "estimates", "coefficients", "predictions", "means", "frame", present), present)[1]
}

# The file of an earlier result that an argument asks for.
file_of_result <- function(result, argument, folder, categories) {
  stored <- switch(argument,
    design = , previous = , compare_design = "design.json",
    first_stage = c("first-stage.json", "design.json"),
    variogram = "variogram.json",
    avoid = , within = , new_clusters = "design.json",
    run = "run.json"
  )
  if (argument == "maps") {
    return(result$folder)
  }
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
  name <- main_name(result, argument)
  if (is.na(name)) {
    stop("`", argument, "` needs a table, and this result has none.", call. = FALSE)
  }
  # The table is written afresh, because the user may have added to it.
  write_table(without_geometry(tables[[name]]), file.path(folder, argument), argument, categories)
}

value_text <- function(value, argument, coded) {
  if (argument == "formula") {
    return(vapply(if (inherits(value, "formula")) list(value) else as.list(value), formula_text, "", coded))
  }
  if (inherits(value, "formula")) {
    return(expression_text(value[[length(value)]]))
  }
  named <- if (!is.null(names(value))) rep(names(value), lengths(value))
  value <- unlist(value)
  if (length(value) == 0 || anyNA(value)) {
    stop("`", argument, "` is empty or NA. Give it a value, or leave it out.", call. = FALSE)
  }
  text <- cell_text(value)
  if (argument %in% c("status_codes", "missing", "imputed") && !is.null(named)) paste0(named, "=", text) else text
}

# Returns the words, and the argument that each file stands for.
command_words <- function(arguments, positional, repeatable, coded, categories, folder) {
  words <- character()
  files <- character()
  for (name in names(arguments)) {
    value <- arguments[[name]]
    flag <- paste0("--", chartr("_", "-", name))
    if (isTRUE(value)) {
      words <- c(words, flag)
    } else if (!is.null(value) && !isFALSE(value)) {
      if (is_result(value) || is.data.frame(value)) {
        text <- if (is_result(value)) file_of_result(value, name, folder, categories) else write_table(value, file.path(folder, name), name, categories)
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
