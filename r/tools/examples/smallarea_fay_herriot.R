oranges <- quadrat_example("fars/oranges")
plot(smallarea_fay_herriot(oranges, area = "county", formula = direct ~ tangerine, sampling_variance = "variance"))
