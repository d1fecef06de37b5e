# Taking a design of the survey package, and the calls that its users are used to.

is_survey_design <- function(value) inherits(value, c("survey.design", "svyrep.design"))

# svymean(~income, design) and svyglm(formula, design) put the formula first.
with_survey_habits <- function(arguments) {
  second <- intersect(c("y", "formula"), names(arguments))[1]
  if (!"sample" %in% names(arguments)) {
    return(arguments)
  }
  if (!is.na(second) && inherits(arguments[["sample"]], "formula")) {
    arguments[c("sample", second)] <- arguments[c(second, "sample")]
  }
  if ((is_absent(arguments[["sample"]]) || is.null(arguments[["sample"]])) && is.list(arguments[["design"]])) {
    arguments[c("sample", "design")] <- list(arguments[["design"]], NULL)
  }
  family <- if (is.function(arguments[["family"]])) arguments[["family"]]() else arguments[["family"]]
  if (inherits(family, "family")) {
    if (!paste(sub("^quasi", "", family$family), family$link) %in% c("gaussian identity", "binomial logit", "poisson log")) {
      refuse("`family` must be gaussian, binomial or poisson, with its usual link.")
    }
    family <- family$family
  }
  if (is.character(family)) arguments[["family"]] <- sub("^quasi", "", family)
  if (!is.null(arguments[["weights"]])) arguments[c("weight", "weights")] <- list(arguments[["weights"]], NULL)
  if (!is.null(arguments[["denominator"]]) && is.null(arguments[["statistic"]])) arguments[["statistic"]] <- "ratio"
  if (identical(arguments[["statistic"]], "median") && is.null(arguments[["quantile"]])) arguments[["statistic"]] <- "quantile"
  arguments
}

# Each of these returns the design's data with columns that describe it, and the arguments that name those.

from_replicates <- function(design) {
  data <- design$variables
  weights <- as.matrix(stats::weights(design, "analysis"))
  data$.weight <- as.vector(unlist(stats::weights(design, "sampling")))
  data[paste0(".replicate", seq_len(ncol(weights)))] <- as.data.frame(weights)
  list(
    sample = data, weight = ".weight", replicate_weights = ".replicate*", replicate_type = "bootstrap",
    replicate_scale = design$scale * design$rscales, replicate_centre = if (isTRUE(design$mse)) "full" else "mean"
  )
}

# subset() drops rows but remembers how many units each stratum had. Those come back as empty rows outside the subpopulation.
with_dropped_units <- function(data, design, stages) {
  for (stage in seq_len(stages)) {
    stratum <- paste(if (stage > 1) data[[paste0(".unit", stage - 1)]], data[[paste0(".stratum", stage)]])
    own <- seq_len(nrow(design$cluster))
    first <- own[!duplicated(stratum[own])]
    present <- tapply(data[[paste0(".unit", stage)]][own], stratum[own], function(units) length(unique(units)))[stratum[first]]
    models <- rep(first, design$fpc$sampsize[first, stage] - present)
    if (length(models) > 0) {
      added <- data[models, ]
      added[names(design$variables)] <- design$variables[rep(NA_integer_, length(models)), , drop = FALSE]
      added$.subset <- FALSE
      for (later in stage:stages) {
        added[[paste0(".unit", later)]] <- paste("dropped", nrow(data) + seq_along(models))
        # An empty unit is taken whole, so that it needs no further stage.
        if (later > stage && paste0(".size", later) %in% names(added)) added[[paste0(".size", later)]] <- 1
      }
      data <- rbind(data, added)
    }
  }
  data
}

# The variables that a design was calibrated to. Calibrating to their present totals moves no weight, but tells the variance of them.
calibration_variables <- function(design) {
  columns <- unlist(lapply(design$postStrata, function(step) {
    if (inherits(step, "greg_calibration")) {
      # The design keeps its variables times the root of the first weights, if it was calibrated once and in the plain way.
      roots <- sqrt(1 / apply(as.matrix(design$allprob), 1, prod))
      if (step$stage != 0 || !is.qr(step$qr) || !isTRUE(all.equal(step$w * roots, 1 / design$prob, check.attributes = FALSE))) {
        refuse_design("this kind of calibration")
      }
      as.list(as.data.frame(qr.X(step$qr) / roots))
    } else {
      lapply(if (inherits(step, "raking")) unclass(step) else list(step), function(cells) paste0("cell ", as.vector(cells)))
    }
  }), recursive = FALSE)
  stats::setNames(columns, paste0(".known", seq_along(columns)))
}

refuse_design <- function(feature) {
  refuse(
    "Quadrat cannot restate a survey design with ", feature, ". Make it a replicate design with as.svrepdesign(), ",
    "before any calibration or subset(), and give that."
  )
}

from_stages <- function(design) {
  sizes <- design$fpc$popsize
  finite <- if (is.null(sizes)) 0 else sum(cumprod(apply(is.finite(as.matrix(sizes)), 2, all)))
  stages <- if (isTRUE(getOption("survey.ultimate.cluster"))) 1 else min(ncol(design$cluster), finite + 1)
  finite <- min(finite, stages)
  if (!is.null(sizes) && finite < min(stages, NCOL(sizes)) && any(is.finite(as.matrix(sizes)[, finite + 1]))) {
    refuse_design("replacement in only some of its strata")
  }
  data <- design$variables
  data$.subset <- is.finite(design$prob)
  data$.weight <- ifelse(data$.subset, 1 / design$prob, 1)
  for (stage in seq_len(stages)) {
    stratum <- as.character(design$strata[[stage]])
    if (stage > 1 && anyDuplicated(unique(data.frame(data[[paste0(".unit", stage - 1)]], stratum))[[1]])) {
      refuse_design("strata after its first stage")
    }
    data[[paste0(".stratum", stage)]] <- stratum
    data[[paste0(".unit", stage)]] <- paste(stratum, design$cluster[[stage]])
    if (stage <= finite) data[[paste0(".size", stage)]] <- sizes[, stage]
    if (stage <= finite && isTRUE(design$pps)) data[[paste0(".probability", stage)]] <- design$fpc$sampsize[, stage] / sizes[, stage]
  }
  data <- with_dropped_units(data, design, stages)
  if (!all(data$.subset) && (!is.null(design$postStrata) || isTRUE(design$pps))) {
    refuse("Quadrat cannot restate a part of a design that is calibrated or has `pps`. Give the whole design, and pick the rows with `where`.")
  }
  described <- list(weight = ".weight", strata = ".stratum1", cluster = paste0(".unit", seq_len(stages)))
  if (finite > 0) {
    described[[if (isTRUE(design$pps)) "probability" else "population_size"]] <- paste0(if (isTRUE(design$pps)) ".probability" else ".size", seq_len(finite))
  }
  if (!is.null(design$postStrata)) {
    known <- calibration_variables(design)
    data[names(known)] <- known
    described$note <- "The design's calibration is allowed for under its final weights, so a standard error can differ from the survey package's by a few per cent."
    described$calibrate <- do.call(rbind, Map(function(name, values) {
      totals <- if (is.character(values)) tapply(data$.weight, values, sum) else stats::setNames(sum(data$.weight * values), "")
      data.frame(variable = name, level = names(totals), total = as.vector(totals))
    }, names(known), known))
  }
  c(list(sample = data[!grepl("^\\.stratum[2-9]", names(data))], where = if (!all(data$.subset)) ".subset"), described)
}

survey_design_in <- function(arguments) {
  given <- names(Filter(is_survey_design, arguments))
  if (length(given) == 0) {
    return(NULL)
  }
  if (!identical(given, "sample") || !"replicate_weights" %in% names(arguments)) {
    refuse("Only estimate() and regress() take a design of the survey package, as their first argument. Here give `", given[[1]], "` its data frame, and name the weights.")
  }
  design <- arguments[["sample"]]
  if (!inherits(design, c("survey.design2", "svyrep.design")) || !is.data.frame(design$variables)) {
    refuse("Quadrat takes the designs that svydesign() and svrepdesign() make of a data frame, but none of the class '", class(design)[[1]], "'.")
  }
  if (!requireNamespace("survey", quietly = TRUE)) {
    refuse("A design of the survey package needs that package. Install it with install.packages(\"survey\").")
  }
  design
}

# The sample is the design's own data, with any columns that have been derived.
with_survey_design <- function(arguments, design) {
  design$variables <- arguments[["sample"]]
  described <- if (inherits(design, "svyrep.design")) from_replicates(design) else from_stages(design)
  own <- union(c("design", "weight", "strata", "cluster", "population_size", "probability", "replicate_weights", "compare"), setdiff(names(described), c("sample", "where", "note")))
  if (!is.null(described[["where"]])) own <- c(own, "calibrate", "nonresponse")
  twice <- names(Filter(Negate(is.null), arguments[intersect(own, names(arguments))]))
  if (length(twice) > 0) {
    refuse("`", twice[[1]], "` cannot go with this survey design, which already says how the sample was drawn. Give the data frame instead.")
  }
  lonely <- c(certainty = "certainty", remove = "certainty", adjust = "centre")[getOption("survey.lonely.psu", "fail")]
  if (is.null(arguments[["lonely"]]) && !is.na(lonely)) described$lonely <- lonely[[1]]
  described$where <- c(described$where, arguments[["where"]])
  arguments[names(described)] <- described
  arguments
}
