made <- simulate_frame(seed = 1)
smallarea_validate(made$frame, area = "cluster", formula = log(rent) ~ log(area), n = 400,
  smooth_variances = TRUE, replicates = 3, seed = 1)$performance
