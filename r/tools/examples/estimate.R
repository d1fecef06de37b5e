population <- quadrat_example("lucas/population")
drawn <- draw(population, n = 600, seed = 1)
drawn$sample$old <- drawn$sample$year_built < 1950
estimate(drawn, y = "price", by = "old")$estimates
