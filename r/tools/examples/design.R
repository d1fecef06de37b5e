last <- quadrat_example("lucas/prior")[1:300, ]
frame <- quadrat_example("lucas/frame")
round <- design(frame, prior = last, formula = log(price) ~ log(area), n = 480, selection = "balanced", seed = 1)
head(round$sample)
plot(round)
