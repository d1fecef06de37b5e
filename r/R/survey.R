# Handing a sample to the survey package.

# The survey package can restate stages of random selection, but not balance, spread, sorting or earlier weighting.
is_plain <- function(stored) {
  identical(stored$variance, "stages") && is.null(stored$weighting) && is.null(stored$vacancies)
}

staged_design <- function(stored, data, rows) {
  units <- stored$units[rows]
  count <- length(units[[1]]$stages)
  by_stage <- function(field, otherwise) {
    columns <- lapply(seq_len(count), function(stage) {
      unlist(lapply(seq_along(units), function(k) c(units[[k]]$stages[[stage]][[field]], otherwise(k))[[1]]))
    })
    as.data.frame(columns, col.names = paste0(field, seq_len(count)))
  }
  chances <- by_stage("probability", function(k) NULL)
  strata <- by_stage("stratum", function(k) "all")
  # The survey package pairs sorted clusters with unsorted probabilities, so they are numbered in the order of the rows.
  clusters <- as.data.frame(lapply(by_stage("cluster", identity), function(labels) sprintf("%09d", match(labels, unique(labels)))))
  equal <- count == 1 && all(tapply(chances[[1]], strata[[1]], function(p) max(p) == min(p)))
  survey::svydesign(
    ids = clusters, strata = strata, fpc = chances, weights = vapply(units, function(unit) as.double(unit$weight), 0),
    data = data, nest = TRUE, pps = if (equal) FALSE else "brewer"
  )
}

replicate_design <- function(x, data, replicates, seed) {
  # The command needs something to estimate, and takes the rows that have it for the respondents.
  data$quadrat_row <- seq_len(nrow(data))
  made <- estimate(data, y = "quadrat_row", design = x, variance = "bootstrap", replicates = replicates, export_replicates = TRUE, seed = seed)
  weights <- made$replicate_weights
  survey::svrepdesign(
    data = data[weights$quadrat_row, names(data) != "quadrat_row", drop = FALSE], weights = weights$final_weight,
    repweights = as.matrix(weights[made$replicate_scales$replicate]), type = "bootstrap", combined.weights = TRUE,
    scale = 1, rscales = made$replicate_scales$scale, mse = FALSE
  )
}

as_svydesign <- function(x, data = x$sample, replicates = 500, seed = NULL) {
  if (!requireNamespace("survey", quietly = TRUE)) {
    stop("as_svydesign() needs the survey package. Install it with install.packages(\"survey\").", call. = FALSE)
  }
  if (!is_result(x) || is.null(attr(x, "files")[["design.json"]])) {
    stop("`x` must be the result of design(), draw() or weight().", call. = FALSE)
  }
  data <- as.data.frame(plain_columns(data), check.names = FALSE)
  text <- rawToChar(attr(x, "files")[["design.json"]])
  stored <- jsonlite::parse_json(as_utf8(text))
  if (is_plain(stored) && stored$key %in% names(data)) {
    rows <- match(cell_text(data[[stored$key]]), vapply(stored$units, function(unit) unit$id, ""))
    # With a unit missing or replaced, the weights need adjusting, which only Quadrat's replicates allow for.
    if (identical(sort(rows, na.last = TRUE), seq_along(stored$units))) {
      return(staged_design(stored, data, rows))
    }
  }
  replicate_design(x, data, replicates, seed)
}
