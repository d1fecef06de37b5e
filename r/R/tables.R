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

is_labelled <- function(column) is.numeric(unclass(column)) && !is.factor(column) && !is.null(names(attr(column, "labels", exact = TRUE)))

# SPSS's own missing codes are blank, whether or not haven is loaded.
is_blank <- function(column) {
  if (is.null(attr(column, "na_values")) && is.null(attr(column, "na_range"))) {
    return(is.na(column))
  }
  values <- as.vector(unclass(column))
  range <- attr(column, "na_range")
  is.na(values) | values %in% attr(column, "na_values") | (if (is.null(range)) FALSE else values >= range[[1]] & values <= range[[2]])
}

# Each code's label, or the code itself where it has none.
label_text <- function(column) {
  labels <- attr(column, "labels", exact = TRUE)
  found <- match(as.vector(unclass(column)), labels, incomparables = NA)
  replace(cell_text(column), !is.na(found), as_utf8(trimws(names(labels)))[found[!is.na(found)]])
}

# What a file of cells cannot say: a factor's order, and the labels of variables and of codes. Codes are read as labels only
# in the `categories`, since elsewhere they may have to match those of another table.
write_codebook <- function(columns, path, categories) {
  entries <- Map(function(name, column) {
    title <- attr(column, "label", exact = TRUE)
    labels <- if (is_labelled(column) && tolower(name) %in% tolower(categories)) attr(column, "labels")
    labels <- labels[!is.na(labels)]
    c(
      list(name = name),
      if (is.character(title) && length(title) == 1) list(title = as_utf8(title)),
      if (is.factor(column)) list(levels = I(as_utf8(levels(column)[!is.na(levels(column))]))),
      if (length(labels) > 0) list(codes = I(as.double(labels)), labels = I(as_utf8(names(labels))))
    )
  }, as_utf8(names(columns)), columns, USE.NAMES = FALSE)
  entries <- entries[lengths(entries) > 1]
  if (length(entries) > 0) {
    json <- jsonlite::toJSON(list(format = "quadrat-codebook", format_version = 1, columns = entries), auto_unbox = TRUE, digits = NA)
    writeLines(json, paste0(path, ".codebook"), useBytes = TRUE)
  }
}

cell_text <- function(column) {
  text <- if (inherits(column, "POSIXt")) {
    format(column, "%Y-%m-%dT%H:%M:%S")
  } else if (is.factor(column) || inherits(column, c("Date", "integer64"))) {
    as.character(column)
  } else if (is.logical(column) || is.numeric(unclass(column))) {
    exact_text(as.double(unclass(column)))
  } else {
    as.character(if (inherits(column, "haven_labelled")) unclass(column) else column)
  }
  text[is_blank(column)] <- ""
  as_utf8(text)
}

plain_columns <- function(data) {
  columns <- as.list(data)
  columns[!vapply(columns, inherits, NA, "sfc")]
}

write_table <- function(data, path, argument, categories) {
  columns <- plain_columns(data)
  nested <- vapply(columns, function(column) (is.list(column) && !inherits(column, "POSIXt")) || NCOL(column) > 1, NA)
  if (any(nested)) {
    stop("`", argument, "` has a list or a matrix in its column '", names(columns)[nested][[1]], "'. Leave that column out.", call. = FALSE)
  }
  if (inherits(data, "sf")) {
    path <- paste0(path, ".gpkg")
    for (name in names(columns)) {
      column <- columns[[name]]
      data[[name]] <- if (is.logical(column)) {
        as.integer(column)
      } else if (inherits(column, "haven_labelled")) {
        replace(as.vector(unclass(column)), is_blank(column), NA)
      } else {
        column
      }
    }
    # GeoPackage would otherwise take a column named fid for its own row number.
    sf::st_write(data, path, "units", quiet = TRUE, delete_dsn = file.exists(path), layer_options = "FID=gpkg_row")
    write_codebook(columns, path, categories)
    return(path)
  }
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", text, fixed = TRUE), "\"", recycle0 = TRUE)
  cells <- lapply(columns, function(column) if (is.numeric(column) && !any(is_blank(column))) cell_text(column) else quoted(cell_text(column)))
  path <- paste0(path, ".csv")
  writeLines(c(paste(quoted(as_utf8(names(columns))), collapse = ","), do.call(paste, c(unname(cells), sep = ","))), path, useBytes = TRUE)
  write_codebook(columns, path, categories)
  path
}

# Codes with leading zeros, and whole numbers too long for a double, stay text.
guessed <- function(text) {
  given <- text[nzchar(text)]
  numeric <- all(grepl("^-?(0|[1-9][0-9]{0,14})(\\.[0-9]+)?([eE][-+]?[0-9]+)?$", given))
  text[!nzchar(text)] <- NA
  if (numeric) as.numeric(text) else text
}

# Subsetting drops the labels of a column unless its own package is loaded.
rows_of <- function(column, rows) {
  if (!is_labelled(column)) {
    return(column[rows])
  }
  `attributes<-`(as.vector(unclass(column))[rows], attributes(column)[setdiff(names(attributes(column)), "names")])
}

# A column that went in comes back from R's own copy, with its class and its last digit.
restored <- function(text, originals) {
  for (original in originals) {
    for (spelling in c(cell_text, if (is_labelled(original)) label_text)) {
      rows <- match(text, spelling(original))
      if (!anyNA(rows[nzchar(text)])) {
        return(rows_of(original, rows))
      }
    }
  }
  # Labels may have gained one, as a margin's 'all', and are labels still. The rows keep the factor's order.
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

# Gives a table the geometry of the sf object that its rows came from. `keys` pairs a column of the table with one of the object.
with_geometry <- function(table, shapes, keys) {
  columns <- plain_columns(shapes)
  by_key <- lapply(which(names(keys) %in% names(table) & keys %in% names(columns)), function(k) {
    labels <- cell_text(columns[[keys[[k]]]])
    if (!anyDuplicated(labels)) match(cell_text(table[[names(keys)[[k]]]]), labels)
  })
  extends <- all(names(columns) %in% c(names(table), sub("_(input|attribute)$", "", names(table)))) && !is.null(coordinates_of(table))
  by_position <- if (extends) list(table[["frame_row"]], if (nrow(table) == nrow(shapes)) seq_len(nrow(table)))
  # A position counts only if the table's own columns bear it out.
  shared <- setdiff(intersect(names(columns), names(table)), sub("_(input|attribute)$", "", grep("_(input|attribute)$", names(table), value = TRUE)))
  holds <- function(rows) all(vapply(shared, function(name) identical(cell_text(table[[name]]), cell_text(rows_of(columns[[name]], rows))), NA))
  rows <- Find(function(rows) length(rows) > 0 && !anyNA(rows), c(by_key, Filter(function(rows) length(rows) > 0 && holds(rows), by_position)))
  if (is.null(rows) || attr(shapes, "sf_column") %in% names(table)) {
    return(table)
  }
  table[[attr(shapes, "sf_column")]] <- sf::st_geometry(shapes)[rows]
  sf::st_sf(table, sf_column_name = attr(shapes, "sf_column"))
}

without_geometry <- function(table) if (inherits(table, "sf")) sf::st_drop_geometry(table) else table
