# R's own ways of naming columns: formulas such as ~income, conditions, and derived variables.

# Fifteen digits where they give the same expression back.
expression_text <- function(expression) {
  text <- function(control) as_utf8(paste(trimws(deparse(expression, width.cutoff = 500, backtick = TRUE, control = control)), collapse = " "))
  if (text("digits17") == text(NULL) || identical(str2lang(text(NULL)), str2lang(text("digits17")))) text(NULL) else text("digits17")
}

is_call_to <- function(expression, names) is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% names

# An argument as it was written, if it speaks of columns. Otherwise its value, which may be text, a formula or a call.
as_written <- function(written, columns, value) {
  if (is.language(written) && !is_call_to(written, c("~", "quote", "bquote", "paste", "paste0", "sprintf"))) {
    if (any(all.vars(written) %in% columns)) {
      return(written)
    }
    return(tryCatch(if (is.function(value)) written else value, error = function(unknown) written))
  }
  value
}

# The steps of `where` or `derive`, each as text for Quadrat, or as an expression with the environment of its other variables.
steps_of <- function(written, columns, value, caller) {
  parts <- if (is_call_to(written, c("list", "c"))) {
    lapply(as.list(written)[-1], function(part) as_written(part, c(columns, names(written)), eval(part, caller)))
  } else {
    given <- as_written(written, columns, value)
    if (is.list(given) || is.character(given) || is.expression(given)) as.list(given) else if (!is.null(given)) list(given)
  }
  Map(function(part, name) {
    if (inherits(part, "formula")) {
      list(name = if (length(part) == 3) as.character(part[[2]]) else name, expression = part[[length(part)]], scope = environment(part))
    } else if (is.character(part) && length(part) == 1) {
      list(name = name, text = part)
    } else {
      list(name = name, expression = part, scope = caller)
    }
  }, parts, if (is.null(names(parts))) rep("", length(parts)) else names(parts), USE.NAMES = FALSE)
}

main_table <- function(value) {
  if (is_result(value)) value[[main_name(value)]] else if (is.data.frame(value)) value
}

with_column <- function(value, name, column) {
  if (is_result(value)) {
    value[[main_name(value)]][[name]] <- column
  } else {
    value[[name]] <- column
  }
  value
}

# Puts in the values of the caller's own variables, for Quadrat to compute the rest.
with_values <- function(expression, columns, scope) {
  own <- Filter(function(name) exists(name, scope) && is.atomic(get(name, scope)), setdiff(all.vars(expression), columns))
  values <- lapply(mget(own, scope, inherits = TRUE), function(value) {
    value <- as.vector(value)
    if (length(value) == 1) value else as.call(c(as.name("c"), as.list(value)))
  })
  do.call(substitute, list(expression, values))
}

with_blanks <- function(column) {
  if (!inherits(column, "haven_labelled_spss")) column else `attributes<-`(replace(as.vector(unclass(column)), is_blank(column), NA), attributes(column))
}

# Where an argument was written. If it came through a function's dots, that is further up than the caller.
scope_of <- function(written, frame, caller) {
  repeat {
    position <- Position(function(each) identical(each, frame), sys.frames())
    parts <- if (!is.na(position)) as.list(sys.call(position))
    if (!any(vapply(parts, identical, NA, quote(...))) || any(vapply(parts, identical, NA, written))) {
      return(caller)
    }
    # The dots may belong to a function that encloses the caller.
    frame <- caller
    while (!exists("...", frame, inherits = FALSE)) frame <- parent.env(frame)
    position <- Position(function(each) identical(each, frame), sys.frames())
    if (is.na(position)) {
      refuse("Give this condition or derived column as a formula, with ~ before it, so that its variables can be found.")
    }
    caller <- sys.frame(sys.parents()[[position]])
  }
}

# R computes a step itself if it has the whole table, so that any function will do. Joins, missing codes, persons, imputations,
# an earlier round and steps in text are Quadrat's work, and it then computes what follows them too.
with_step <- function(arguments, main, step, argument) {
  table <- main_table(arguments[[main]])
  is_quadrats <- is.null(table) || length(Filter(Negate(is.null), arguments[c("join", "missing", "persons", "imputed", "compare", "derive")])) > 0
  if (argument == "derive" && is.null(step$text) && !nzchar(step$name)) {
    refuse("Give each new column a name, as in derive = list(each = income / size).")
  }
  if (!is.null(step$text) || is_quadrats) {
    if (is.null(step$text)) {
      if (!is.language(step$expression) && length(step$expression) > 1) {
        refuse("Here `", argument, "` needs an expression in the columns, and not a vector of values.")
      }
      # A variable of the caller's could be mistaken for a column of a file that R has not read.
      unread <- any(vapply(arguments[intersect(c(main, "join", "persons"), names(arguments))], function(each) is.character(unlist(each)) && !is.list(each), NA))
      columns <- c(names(columns_among(arguments)), trimws(gsub("`|=.*", "", c(arguments[["derive"]], arguments[["imputed"]]))), names(arguments[["imputed"]]))
      step$text <- expression_text(if (unread) step$expression else with_values(step$expression, columns, step$scope))
    }
    arguments[[argument]] <- c(arguments[[argument]], paste0(if (nzchar(step$name)) paste0("`", step$name, "` = "), step$text))
    return(arguments)
  }
  text <- if (is.language(step$expression)) expression_text(step$expression) else "the given values"
  values <- tryCatch(eval(step$expression, lapply(plain_columns(table), with_blanks), step$scope), error = function(failure) {
    refuse("`", argument, "` could not compute ", text, ": ", conditionMessage(failure))
  })
  if (!NROW(values) %in% c(1, nrow(table)) || NCOL(values) > 1 || (argument == "where" && !is.logical(values))) {
    refuse("`", argument, "` needs ", if (argument == "where") "TRUE or FALSE" else "one value", " for each row, which ", text, " does not give.")
  }
  if (inherits(values, "AsIs")) class(values) <- setdiff(class(values), "AsIs")
  if (is.double(values) && any(is.infinite(values))) {
    conditions <- plain_columns(table)[intersect(gsub("`", "", arguments[["where"]]), names(table))]
    wanted <- is.infinite(values) & Reduce(`&`, conditions, TRUE) %in% TRUE
    if (any(wanted)) {
      warning(condition(c("quadrat_warning", "warning"), paste0(text, " is infinite in ", sum(wanted), " of the rows, which are left out as blanks.")))
    }
    values[is.infinite(values)] <- NA
  }
  name <- if (argument == "where") gsub("`", "", text) else step$name
  if (argument == "derive" && name %in% names(table)) {
    refuse("There is already a column '", name, "'. Give the new one another name.")
  }
  arguments[[main]] <- with_column(arguments[[main]], name, values)
  if (argument == "where") arguments[["where"]] <- c(arguments[["where"]], paste0("`", name, "`"))
  arguments
}

terms_of <- function(expression) {
  if (is_call_to(expression, "+") && length(expression) == 3) unlist(lapply(as.list(expression)[-1], terms_of)) else list(expression)
}

# A one-sided formula names columns. A term such as log(income) or I(age > 65) becomes a new column, under that name.
with_terms <- function(arguments, main, argument) {
  formula <- arguments[[argument]]
  if (length(formula) != 2) {
    refuse("`", argument, "` takes a formula with one side, as in ~income.")
  }
  terms <- terms_of(formula[[2]])
  names <- character()
  for (term in terms[!vapply(terms, function(term) is.numeric(term) && term %in% 0:1, NA)]) {
    if (is_call_to(term, c(":", "*", "/", "-", "^"))) {
      refuse("In `", argument, "`, write arithmetic as I(", expression_text(term), "), and join several columns with +.")
    }
    # A comma would cut a list of columns.
    name <- if (is.name(term)) as_utf8(as.character(term)) else gsub(",", ";", gsub("`", "", expression_text(term)))
    if (!is.name(term) && !name %in% names(main_table(arguments[[main]]))) {
      arguments <- with_step(arguments, main, list(name = name, expression = term, scope = environment(formula)), "derive")
    }
    names <- c(names, name)
  }
  arguments[argument] <- list(if (length(names) > 0) names)
  arguments
}

# A bare name that R does not know, as in y = income, is taken for a column.
value_of <- function(name, frame) {
  written <- if (name %in% c("y", "by", "denominator", "weight", "cluster")) do.call(substitute, list(as.name(name), frame))
  if (is.name(written)) {
    value <- tryCatch(frame[[name]], error = identity)
    return(if (is.function(value) || inherits(value, "error")) as.character(written) else value)
  }
  mget(name, frame)[[1]]
}

# The arguments of a call, from its environment, with all of the above turned into columns and text.
arguments_of <- function(command, frame, caller, main) {
  deferred <- intersect(c("derive", "where", "subset"), names(frame))
  given <- setdiff(names(formals(get(function_of_command[[command]]))), deferred)
  arguments <- with_survey_habits(lapply(stats::setNames(nm = given), value_of, frame))
  absent <- vapply(arguments, is_absent, NA)
  if (any(absent)) {
    refuse("`", names(arguments)[absent][[1]], "` is needed. See ?", function_of_command[[command]], ".")
  }
  design <- survey_design_in(arguments)
  if (!is.null(design)) arguments[["sample"]] <- design$variables
  for (name in deferred) {
    written <- do.call(substitute, list(as.name(name), frame))
    scope <- if (is.call(written) && !is_call_to(written, "~")) scope_of(written, frame, caller) else caller
    for (step in steps_of(written, names(columns_among(arguments)), get(name, frame), scope)) {
      arguments <- with_step(arguments, main, step, if (name == "derive") name else "where")
    }
  }
  if (is.numeric(arguments[["weight"]])) {
    arguments <- with_step(arguments, main, list(name = ".weight", expression = arguments[["weight"]], scope = caller), "derive")
    arguments[["weight"]] <- ".weight"
  }
  for (name in setdiff(names(Filter(function(value) inherits(value, "formula"), arguments)), c("formula", "propensity"))) {
    arguments <- with_terms(arguments, main, name)
  }
  if (is.null(design)) arguments else with_survey_design(arguments, design)
}

is_absent <- function(value) is.name(value) && !nzchar(as.character(value))
