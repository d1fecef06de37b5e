made <- simulate_frame(seed = 1)
smallarea_poverty(made$prior, census = made$frame, area = "cluster", formula = log(rent) ~ log(area),
  poverty_line = 3e6, bootstrap = 20, seed = 1)
