# One picture of each kind of result. The report has many more.

coordinates_of <- function(table) {
  for (pair in list(c("x", "y"), c("lon", "lat"), c("longitude", "latitude"))) {
    if (all(pair %in% names(table))) {
      return(without_geometry(table)[pair])
    }
  }
  NULL
}

blank_map <- function(places, ...) {
  aspect <- if (names(places)[[1]] == "x") 1 else 1 / cos(mean(places[[2]], na.rm = TRUE) * pi / 180)
  graphics::plot(places, type = "n", asp = aspect, ...)
}

# Classes of about equal count, with a key in the corner. Returns each value's colour.
class_colours <- function(values) {
  limits <- unique(signif(stats::quantile(values, 1:5 / 6, na.rm = TRUE, names = FALSE), 2))
  colours <- grDevices::hcl.colors(length(limits) + 1, "viridis", rev = TRUE)
  text <- format(limits, big.mark = ",", scientific = FALSE, trim = TRUE)
  list(colours = colours[findInterval(values, limits) + 1], palette = colours, key = c(paste("under", text[[1]]), paste("from", text)))
}

draw_key <- function(classes) {
  graphics::legend("bottomleft", classes$key, fill = classes$palette, bg = "white", box.col = "grey80", cex = 0.7)
}

plot_values <- function(places, values, ...) {
  classes <- class_colours(values)
  blank_map(places, ...)
  graphics::points(places, pch = 16, cex = 0.4, col = classes$colours)
  draw_key(classes)
}

plot_sample <- function(x, ...) {
  frame <- coordinates_of(x[["frame"]])
  blank_map(if (is.null(frame)) coordinates_of(x[["sample"]]) else frame, ...)
  graphics::points(frame, pch = ".", col = "grey70")
  graphics::points(coordinates_of(x[["sample"]]), pch = 16, cex = 0.6, col = "#d55e00")
}

estimate_column <- function(table) intersect(c("estimate", "poverty_rate"), names(table))[[1]]

label_column <- function(table) intersect(c("domain", "area", "term", "measure"), names(table))[[1]]

unpublishable <- function(table) if (is.null(table[["publishable"]])) logical(nrow(table)) else table[["publishable"]] %in% "no"

plot_areas <- function(table, boundaries, key, ...) {
  polygons <- if (is.character(boundaries)) sf::st_read(boundaries, quiet = TRUE) else boundaries
  rows <- match(cell_text(polygons[[key]]), cell_text(table[[label_column(table)]]))
  classes <- class_colours(table[[estimate_column(table)]][rows])
  graphics::plot(sf::st_geometry(polygons), col = classes$colours, border = "grey50", ...)
  weak <- which(unpublishable(table)[rows])
  for (shape in sf::st_cast(sf::st_geometry(polygons)[weak], "MULTIPOLYGON")) {
    for (part in shape) graphics::polygon(part[[1]], density = 20, border = NA)
  }
  draw_key(classes)
  graphics::title(sub = if (length(weak) > 0) "Hatched areas are not fit to publish.")
}

# Open dots mark the figures that are not fit to publish.
plot_estimates <- function(table, ...) {
  table <- table[order(table[[estimate_column(table)]]), ]
  values <- table[[estimate_column(table)]]
  graphics::dotchart(values, if (nrow(table) <= 50) as.character(table[[label_column(table)]]),
    xlim = range(values, table[["lower"]], table[["upper"]], na.rm = TRUE), pch = ifelse(unpublishable(table), 1, 16), lcolor = NA, ...)
  if (!is.null(table[["lower"]])) {
    graphics::segments(table$lower, seq_along(values), table$upper)
  }
}

plot.quadrat_result <- function(x, ...) {
  figures <- if (!is.null(figures_of(x))) without_geometry(figures_of(x))
  if (!is.null(figures)) {
    series <- unique(figures[intersect(c("measure", "response"), names(figures))])
    if (NROW(series) > 1 && ncol(series) > 0 && label_column(figures) != "measure") {
      message("Showing the first of ", nrow(series), ": ", series[[1]][[1]], ".")
      figures <- figures[figures[[names(series)[[1]]]] == series[[1]][[1]], ]
    }
    boundaries <- attr(x, "boundaries")
    if (is.null(boundaries)) plot_estimates(figures, ...) else plot_areas(figures, boundaries, attr(x, "boundary_key"), ...)
  } else if (!is.null(coordinates_of(x[["predictions"]]))) {
    plot_values(coordinates_of(x[["predictions"]]), x[["predictions"]]$pred, ...)
  } else if (!is.null(coordinates_of(x[["sample"]]))) {
    plot_sample(x, ...)
  } else if (!is.null(x[["sample"]])) {
    weights <- x[["sample"]][[intersect(c("final_weight", "weight"), names(x[["sample"]]))[[1]]]]
    graphics::plot(sort(weights), xlab = "Units, by their weight", ylab = "Weight", ...)
  } else if (!is.null(coordinates_of(x[["frame"]]))) {
    places <- coordinates_of(x[["frame"]])
    blank_map(places, ...)
    strata <- if (is.null(x[["frame"]][["stratum"]])) 1 else as.integer(factor(x[["frame"]][["stratum"]]))
    graphics::points(places, pch = 16, cex = 0.4, col = grDevices::hcl.colors(max(2, strata), "viridis", rev = TRUE)[strata])
  } else if (!is.null(x[["empirical"]])) {
    graphics::plot(x[["empirical"]][c("distance", "semivariance")], ylim = c(0, max(x[["empirical"]]$semivariance)), pch = 16, ...)
  } else if (!is.null(x[["allocation"]])) {
    graphics::barplot(x[["allocation"]]$n, names.arg = x[["allocation"]]$stratum, xlab = "Stratum", ylab = "Sample size", ...)
  } else if (!is.null(x[["efficiency"]])) {
    graphics::stripchart(relative_efficiency ~ design, x[["efficiency"]], vertical = TRUE, pch = 16, ...)
  } else {
    stop("This result has no single picture. See report().", call. = FALSE)
  }
  invisible(x)
}
