# The survey package gets Quadrat's own estimates and standard errors from as_svydesign().
library(quadrat)
if (!nzchar(quadrat_home(must_exist = FALSE))) quit()

houses <- quadrat_example("lucas/population")
houses$stratum <- ifelse(houses$year_built < 1950, "old", "new")

agrees <- function(x, class, ...) {
  handed <- suppressWarnings(as_svydesign(x, seed = 1))
  theirs <- survey::svymean(~price, handed)
  ours <- suppressWarnings(estimate(x, y = "price", ...))$estimates
  stopifnot(inherits(handed, class), all.equal(coef(theirs)[[1]], ours$estimate), all.equal(survey::SE(theirs)[[1]], ours$se))
}

stratified <- draw(houses, allocation = data.frame(stratum = c("old", "new"), n = c(60, 200)), seed = 1)
agrees(stratified, "survey.design")
agrees(suppressWarnings(draw(houses, method = "heis", cluster = "block", n = 240, seed = 1)), "survey.design")
agrees(suppressWarnings(draw(houses, method = "balanced", balance = "area", n = 200, seed = 1)), "svyrep.design", variance = "bootstrap", seed = 1)
stratified$sample$status <- rep(c("respondent", "respondent", "respondent", "nonrespondent"), 65)
agrees(suppressWarnings(weight(stratified, status = "status")), "svyrep.design", variance = "bootstrap", seed = 1)
