population <- quadrat_example("lucas/population")
drawn <- draw(population, n = 600, seed = 1)
regress(drawn, log(price) ~ log(area))$coefficients
