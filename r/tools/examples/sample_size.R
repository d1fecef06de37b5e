last <- quadrat_example("lucas/areas-prior")
last$stratum <- ifelse(last$mean_year > 1950, "newer", "older")
sample_size(last, y = "price", weight = "weight", strata = "stratum", cluster = "ea", cv = 0.05)
