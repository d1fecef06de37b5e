oranges <- quadrat_example("fars/oranges")
smallarea_kernel(oranges, area = "county", formula = direct ~ tangerine, sampling_variance = "variance")
