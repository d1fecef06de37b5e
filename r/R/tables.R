# Data frames on their way to Quadrat and back.

# Fifteen digits where they give the number back, which keeps 0.1 short, and otherwise seventeen, which always do.
exact_text <- function(values) {
  text <- sprintf("%.15g", values)
  longer <- is.finite(values) & suppressWarnings(as.numeric(text)) != values
  text[longer] <- sprintf("%.17g", values[longer])
  text
}

# Text of unknown encoding that is valid UTF-8 is taken as it is, since a plain C locale cannot convert it.
as_utf8 <- function(text) {
  plain <- Encoding(text) == "unknown" & validUTF8(text)
  text[!plain] <- enc2utf8(text[!plain])
  Encoding(text) <- "UTF-8"
  text
}

cell_text <- function(column) {
  text <- if (inherits(column, "POSIXt")) {
    format(column, "%Y-%m-%dT%H:%M:%S")
  } else if (is.factor(column) || inherits(column, c("Date", "integer64"))) {
    as.character(column)
  } else if (is.logical(column) || is.numeric(unclass(column))) {
    exact_text(as.double(unclass(column)))
  } else {
    as.character(column)
  }
  text[is.na(column)] <- ""
  as_utf8(text)
}

plain_columns <- function(data) {
  columns <- as.list(data)
  columns[!vapply(columns, inherits, NA, "sfc")]
}

write_table <- function(data, path, argument) {
  columns <- plain_columns(data)
  nested <- vapply(columns, function(column) (is.list(column) && !inherits(column, "POSIXt")) || NCOL(column) > 1, NA)
  if (any(nested)) {
    stop("`", argument, "` has a list or a matrix in its column '", names(columns)[nested][[1]], "'. Leave that column out.", call. = FALSE)
  }
  if (inherits(data, "sf")) {
    path <- paste0(path, ".gpkg")
    for (name in names(columns)) {
      data[[name]] <- if (is.logical(columns[[name]])) as.integer(columns[[name]]) else columns[[name]]
    }
    # GeoPackage would otherwise take a column named fid for its own row number.
    sf::st_write(data, path, "units", quiet = TRUE, delete_dsn = file.exists(path), layer_options = "FID=gpkg_row")
    return(path)
  }
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"", recycle0 = TRUE)
  cells <- lapply(columns, function(column) if (is.numeric(column) && !anyNA(column)) cell_text(column) else quoted(cell_text(column)))
  path <- paste0(path, ".csv")
  writeLines(c(paste(quoted(as_utf8(names(columns))), collapse = ","), do.call(paste, c(unname(cells), sep = ","))), path, useBytes = TRUE)
  path
}

# Codes with leading zeros, and whole numbers too long for a double, stay text.
guessed <- function(text) {
  given <- text[nzchar(text)]
  numeric <- all(grepl("^-?(0|[1-9][0-9]{0,14})(\\.[0-9]+)?([eE][-+]?[0-9]+)?$", given))
  text[!nzchar(text)] <- NA
  if (numeric) as.numeric(text) else text
}

# A column that went in comes back from R's own copy, with its class and its last digit.
restored <- function(text, originals) {
  for (original in originals) {
    rows <- match(text, cell_text(original))
    if (!anyNA(rows[nzchar(text)])) {
      return(original[rows])
    }
  }
  # Labels may have gained one, as a margin's 'all', and are labels still.
  if (length(originals) > 0 && (is.character(originals[[1]]) || is.factor(originals[[1]]))) {
    return(replace(text, !nzchar(text), NA))
  }
  guessed(text)
}

# `known` holds the columns that went in, under the names that they may have in a result.
read_table <- function(path, known) {
  cells <- utils::read.csv(path, colClasses = "character", na.strings = character(), check.names = FALSE, encoding = "UTF-8", blank.lines.skip = FALSE)
  names(cells) <- as_utf8(names(cells))
  for (k in seq_along(cells)) {
    cells[[k]] <- restored(cells[[k]], known[names(known) == names(cells)[[k]]])
  }
  cells
}
