houses <- quadrat_example("lucas/prior")
houses$pred <- 50 * houses$area
houses$var <- (0.3 * houses$pred)^2
stratify(houses, strata = 4, error_covariance = "independent", seed = 1)$strata
