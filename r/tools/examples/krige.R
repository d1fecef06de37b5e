houses <- quadrat_example("lucas/prior")[1:300, ]
plot(krige(houses, log(price) ~ log(area), at = quadrat_example("lucas/frame")))
