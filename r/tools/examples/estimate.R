homes <- quadrat_example("round/earlier")
incomes <- estimate(homes, ~income, by = ~zone, where = members > 1, weight = ~weight, strata = ~zone, cluster = ~block)
incomes
confint(incomes)
