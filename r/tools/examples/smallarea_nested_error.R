population <- quadrat_example("lucas/population")
drawn <- draw(population, n = 600, seed = 1)
smallarea_nested_error(drawn, area = "block", formula = price ~ area, area_means = quadrat_example("lucas/blocks"), seed = 1)
