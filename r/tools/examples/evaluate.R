made <- simulate_frame(grid = 20, seed = 1)
evaluate(made$frame, truth = "rent", n = 40, prior = made$prior, formula = log(rent) ~ log(area),
  designs = c("ospats", "pivotal"), replicates = 100, seed = 1)
