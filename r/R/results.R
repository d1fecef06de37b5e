# What a command returns, and how it is shown.

tables_of <- function(result) Filter(is.data.frame, unclass(result))

# The stored files and the report are kept in the object, so that saveRDS() loses nothing when the temporary folder goes.
read_result <- function(folder, command, findings, known, arguments) {
  paths <- list.files(folder, "\\.csv$", full.names = TRUE)
  tables <- stats::setNames(lapply(paths, read_table, known), chartr("-", "_", tools::file_path_sans_ext(basename(paths))))
  for (shapes in Filter(function(value) inherits(value, "sf"), lapply(arguments[intersect(if (is.null(arguments[["at"]])) c("frame", "file", "data", "sample") else "at", names(arguments))], main_table))) {
    keys <- c(id = "id", area = arguments[["area"]], domain = arguments[["by"]][1])
    if (length(arguments[["id"]]) == 1) keys <- c(stats::setNames(arguments[["id"]], arguments[["id"]]), keys)
    for (name in intersect(c("frame", "sample", "substitutes", "field_list", "predictions", "means", "estimates"), names(tables))) {
      if (!inherits(tables[[name]], "sf")) tables[[name]] <- with_geometry(tables[[name]], shapes, keys)
    }
  }
  files <- list.files(folder, "\\.(json|html)$", full.names = TRUE)
  structure(
    c(tables, list(summary = jsonlite::read_json(file.path(folder, "summary.json"), simplifyVector = TRUE), folder = normalizePath(folder))),
    class = "quadrat_result",
    command = command,
    findings = findings,
    files = stats::setNames(lapply(files, function(path) readBin(path, "raw", file.size(path))), basename(files)),
    boundaries = arguments[["boundaries"]],
    boundary_key = c(arguments[["boundary_key"]], arguments[["area"]], arguments[["by"]])[1]
  )
}

print_figures <- function(x) {
  table <- without_geometry(as.data.frame(x))
  shown <- c("term", "measure", "domain", "area", "response", "estimate", "poverty_rate", "se", "lower", "upper", "p_value", "publishable")
  table <- table[intersect(shown, names(table))]
  print(utils::head(table[!vapply(table, function(column) all(is.na(column)), NA)], 20), digits = 4, row.names = FALSE)
  if (nrow(table) > 20) cat("... and", format(nrow(table) - 20, big.mark = ","), "more rows.\n")
}

print.quadrat_result <- function(x, ...) {
  writeLines(strwrap(attr(x, "findings"), exdent = 2))
  if (!is.null(figures_of(x))) {
    print_figures(x)
  }
  tables <- tables_of(x)
  rows <- vapply(tables, function(table) format(nrow(table), big.mark = ","), "")
  if (length(tables) > 0) {
    writeLines(strwrap(paste0("Tables: ", paste0("$", names(tables), " (", rows, ifelse(rows == "1", " row)", " rows)"), collapse = ", ")), exdent = 2))
  }
  count <- length(x$summary$warnings)
  cat(if (count > 0) paste0("Warnings: ", count, ". "), "See summary(), plot() and report().\n", sep = "")
  invisible(x)
}

summary.quadrat_result <- function(object, ...) {
  structure(object$summary, findings = attr(object, "findings"), class = "quadrat_summary")
}

print.quadrat_summary <- function(x, ...) {
  writeLines(c(strwrap(attr(x, "findings"), exdent = 2), ""))
  figures <- unclass(x)[setdiff(names(x), c("warnings", "approximations"))]
  for (name in names(figures)) {
    values <- unlist(lapply(figures[[name]], function(each) rapply(list(each), format, how = "unlist", digits = 4, big.mark = if (name == "seed") "" else ",")))
    shown <- if (is.null(names(values))) values else paste(names(values), "=", values)
    writeLines(strwrap(paste0(name, ": ", paste(shown, collapse = "; ")), exdent = 2))
  }
  writeLines(strwrap(c(paste("Warning:", x$warnings, recycle0 = TRUE), paste("Note:", x$approximations, recycle0 = TRUE)), exdent = 2))
  invisible(x)
}

report <- function(x, file = NULL, open = interactive()) {
  if (!is_result(x)) {
    stop("`x` must be the result of one of quadrat's functions.", call. = FALSE)
  }
  file <- if (is.null(file)) tempfile("report", fileext = ".html") else file
  writeBin(attr(x, "files")[["report.html"]], file)
  if (open) {
    utils::browseURL(normalizePath(file))
  }
  invisible(file)
}
