homes <- quadrat_example("round/earlier")
fit <- regress(homes, log(income) ~ log(area) + tenure, weight = ~weight, strata = ~zone, cluster = ~block)
fit
vcov(fit)
