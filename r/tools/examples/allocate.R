strata <- data.frame(stratum = c("town", "country"), size = c(8000, 2000), sd = c(10, 30))
allocate(strata, n = 200)$allocation
