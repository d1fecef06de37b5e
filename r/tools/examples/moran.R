houses <- quadrat_example("lucas/prior")
moran(houses, formula = log(price) ~ log(area), neighbours = "knn:8")
