population <- quadrat_example("lucas/population")
drawn <- draw(population, n = 600, seed = 1)
returns <- drawn$sample
returns$status <- rep(c("respondent", "respondent", "nonrespondent"), 200)
weight(returns, design = drawn, status = "status")
