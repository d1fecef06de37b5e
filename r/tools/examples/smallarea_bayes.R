smallarea_bayes(quadrat_example("gilan/insured"), area = "county", formula = insured ~ scale(households),
  family = "poisson", effects = "bym2", neighbours = quadrat_example("gilan/neighbours"), seed = 1)
