# Prints the seconds that gstat takes for one job. Starting R and reading the files are not counted.
suppressMessages({library(gstat); library(sp)})
arguments <- commandArgs(TRUE)
located <- function(file) {
  data <- read.csv(file)
  coordinates(data) <- ~ x + y
  data
}
data <- located(arguments[2])
targets <- if (length(arguments) > 2) located(arguments[3])
model <- vgm(0.36, "Exp", 4000, 0.074)
job <- switch(arguments[1],
  global = function() krige(log(price) ~ log(area), data, targets, model, debug.level = 0),
  nearest = function() krige(log(price) ~ 1, data, targets, model, nmax = 32, debug.level = 0),
  variogram = function() fit.variogram(variogram(log(price) ~ log(area), data), model))
cat(system.time(job())[["elapsed"]], "\n")
