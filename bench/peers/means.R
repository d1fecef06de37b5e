# Eight means by domain with the survey package, from reading the file on. Prints the seconds.
started <- proc.time()[["elapsed"]]
suppressMessages(library(survey))
rows <- read.csv(commandArgs(TRUE)[[1]])
design <- svydesign(ids = ~cluster, strata = ~stratum, weights = ~weight, data = rows)
means <- svyby(reformulate(paste0("y", 1:8)), ~domain, design, svymean)
cat(proc.time()[["elapsed"]] - started, "\n")
