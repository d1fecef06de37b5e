houses <- quadrat_example("lucas/prior")[1:300, ]
plot(variogram(houses, log(price) ~ log(area)))
