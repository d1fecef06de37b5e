# Times a part of bench/run's tables in R's survey, and prints the seconds that the whole would take.
# Usage: Rscript survey.R ROUND TOTALS REPLICATES
# It makes all the tables with REPLICATES bootstrap replicates, and extends the time in a straight line to 500.
suppressMessages(library(survey))
arguments <- commandArgs(trailingOnly = TRUE)
round <- read.csv(arguments[1], colClasses = c(province = "factor", urban = "factor"))
totals <- read.csv(arguments[2], colClasses = c(level = "character"))
replicates <- as.integer(arguments[3])
of <- function(name) totals$total[totals$variable == name]
known <- c(sum(of("urban")), of("province")[-1], of("urban")[-1], of("members"))

design <- svydesign(~cluster, strata = ~stratum, weights = ~weight, data = round, nest = TRUE)
y <- reformulate(paste0("y", 1:20))
weigh <- function(count) {
  calibrate(as.svrepdesign(design, type = "subbootstrap", replicates = count), ~ province + urban + members, known,
            compress = FALSE)
}
tables <- function(calibrated) {
  for (by in c(~ province + urban, ~province, ~urban)) svyby(y, by, calibrated, svymean)
  svymean(y, calibrated)
}

# Two runs give the cost of each further replicate, so that fixed costs are not multiplied. R uses one
# core, so its processor time is counted, which other work on the machine does not stretch.
seconds <- sapply(c(replicates %/% 5, replicates), function(count) {
  sum(system.time(tables(weigh(count)))[c("user.self", "sys.self")])
})
cat(seconds[2] + diff(seconds) / (replicates - replicates %/% 5) * (500 - replicates), "\n")
