smallarea_study(estimators = c("direct", "eblup"), replicates = 5, seed = 1)$performance
