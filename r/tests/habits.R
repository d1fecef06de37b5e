# What a user of the survey package would type gives that package's figures.
library(quadrat)
if (!nzchar(quadrat_home(must_exist = FALSE))) quit()
suppressMessages(library(survey))
options(warn = 2)
data(api)

same <- function(ours, theirs, tolerance = 1e-8) {
  ours <- suppressWarnings(ours)
  stopifnot(
    all.equal(unname(coef(ours)), unname(coef(theirs)), tolerance = 1e-8),
    all.equal(unname(vcov(ours)), matrix(vcov(theirs), length(coef(theirs))), tolerance = tolerance)
  )
  invisible(ours)
}
refusal <- function(call) tryCatch(call, quadrat_error = conditionMessage)

stratified <- svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = apistrat)
clustered <- svydesign(~dnum, weights = ~pw, fpc = ~fpc, data = apiclus1)
two_stages <- svydesign(~dnum + snum, fpc = ~fpc1 + fpc2, data = apiclus2)
unequal <- svydesign(~1, fpc = ~I(100 * api99 / sum(api99)), data = apisrs, pps = "brewer")
replicated <- as.svrepdesign(stratified, type = "JKn", mse = TRUE)
for (design in list(stratified, clustered, two_stages, unequal, replicated, svydesign(~dnum, weights = ~pw, data = apiclus2))) {
  same(estimate(design, ~api00 + meals), svymean(~api00 + meals, design))
  same(estimate(~api00, design, where = meals > 60, statistic = "total"), svytotal(~api00, subset(design, meals > 60)))
  if (!isTRUE(design$pps)) same(estimate(subset(design, meals > 60), ~api00), svymean(~api00, subset(design, meals > 60)))
}
stopifnot(identical(names(coef(same(estimate(stratified, ~api00, by = ~awards), svyby(~api00, ~awards, stratified, svymean, covmat = TRUE)))), c("No", "Yes")))

# Quadrat's residuals from a calibration use the final weights, as the survey package's do if those are its first weights too.
types <- data.frame(stype = c("E", "H", "M"), Freq = c(4421, 755, 1018))
targets <- data.frame(sch.wide = c("No", "Yes"), Freq = c(1072, 5122))
for (each in list(
  list(postStratify(clustered, ~stype, types), ~stype),
  list(rake(clustered, list(~stype, ~sch.wide), list(types, targets)), ~stype + sch.wide),
  list(calibrate(clustered, ~stype + api99, c(6194, 755, 1018, 3914069)), ~stype + api99)
)) {
  final <- svydesign(~dnum, weights = weights(each[[1]]), fpc = ~fpc, data = apiclus1)
  restated <- calibrate(final, each[[2]], colSums(weights(final) * model.matrix(each[[2]], apiclus1)))
  ours <- same(estimate(each[[1]], ~api00), svymean(~api00, restated))
  stopifnot(
    abs(SE(ours) / SE(svymean(~api00, each[[1]])) - 1) < 0.03,
    grepl("`where`", refusal(estimate(subset(each[[1]], meals > 60), ~api00)))
  )
}

# Factors keep their order, and coefficients have lm's names.
stratified <- update(stratified, level = factor(stype, c("M", "E", "H")), band = factor(1 + (meals > 50), 2:1), large = enroll > 500)
fit <- same(regress(api00 ~ ell + level + band + large, stratified), svyglm(api00 ~ ell + level + band + large, stratified))
stopifnot(
  identical(names(coef(fit)), names(coef(lm(api00 ~ ell + level + band + large, stratified$variables)))),
  all.equal(confint(fit, level = 0.8), confint(svyglm(api00 ~ ell + level + band + large, stratified), level = 0.8)),
  identical(names(coef(same(estimate(design = stratified, y = ~level), svymean(~level, stratified)))), c("levelM", "levelE", "levelH")),
  identical(as.character(as.data.frame(estimate(stratified, ~api00, by = ~level))$domain), c("M", "E", "H"))
)
same(regress(awards ~ ell, design = stratified, family = quasibinomial()), svyglm(awards ~ ell, stratified, family = quasibinomial(), epsilon = 1e-14), 1e-5)

stratified <- update(stratified, won = factor(1 * (awards == "Yes"), 1:0), grade = ordered(c("low", "mid", "high")[stype], c("low", "mid", "high")))
for (formula in list(api00 ~ ell:large, api00 ~ 0 + large + stype, api00 ~ I(grade >= "mid"), api00 ~ as.numeric(band), api00 ~ stype / ell, api00 ~ (ell + meals + large)^2)) {
  theirs <- svyglm(formula, stratified)
  stopifnot(identical(names(coef(same(regress(stratified, formula), theirs))), names(coef(theirs))))
}
same(regress(stratified, won ~ ell, family = binomial), svyglm(won ~ ell, stratified, family = quasibinomial(), epsilon = 1e-14), 1e-5)

# Expressions may use any function and the caller's variables, or be left to Quadrat.
limit <- 60
expected <- svymean(~I(api00 - api99), subset(stratified, meals > limit))
path <- tempfile(fileext = ".csv")
write.csv(apistrat, path, row.names = FALSE)
same(estimate(stratified, ~I(api00 - api99), subset = findInterval(meals, limit + 0.5) == 1), expected)
same(estimate(stratified, ~gain, derive = list(gain = api00 - api99), where = ~ meals > limit), expected)
same(estimate(stratified, "gain", derive = "gain = api00 - api99", where = meals > limit), expected)
same(estimate(path, ~I(api00 - api99), weight = ~pw, strata = ~stype, population_size = ~fpc, where = meals > 60), expected)
through <- function(...) estimate(stratified, ~I(api00 - api99), ...)
limit <- 10
same((function(limit) through(where = meals > limit))(60), expected)
same((function(limit) lapply(list(~I(api00 - api99)), estimate, sample = stratified, where = meals > limit)[[1]])(60), expected)
part <- subset(stratified, api00 > 600)
same(estimate(part, ~I(rank(ell)), where = ell > median(ell)), svymean(~rank, subset(update(part, rank = rank(ell)), ell > median(ell))))
same(estimate(stratified, ~log(ell), where = ell > 0), svymean(~log(ell), subset(stratified, ell > 0)))
unweighted <- svydesign(~dnum, weights = ~I(pw * (ell > 9)), data = apiclus1)
same(estimate(unweighted, ~api00), svymean(~api00, unweighted))
same(estimate(apisrs, ~api.stu, denominator = ~enroll, weights = apisrs$pw), svyratio(~api.stu, ~enroll, svydesign(~1, weights = ~pw, data = apisrs)))
apisrs$coded <- haven::labelled_spss(replace(as.numeric(apisrs$meals), 1:9, 999), c(unknown = 999), na_values = 999)
stopifnot(
  all.equal(coef(estimate(apisrs, ~I(coded / 2), weight = ~pw))[[1]], mean(apisrs$meals[-(1:9)]) / 2),
  grepl("I(api00/api99)", refusal(estimate(stratified, ~api00 / api99)), fixed = TRUE),
  grepl("'mealz'", refusal(estimate(stratified, ~api00, where = mealz > 1))),
  inherits(tryCatch(estimate(stratified, ~acs.k3), warning = identity), "quadrat_warning")
)
same(estimate(stratified, acs.k3, na.rm = TRUE), svymean(~acs.k3, stratified, na.rm = TRUE))

# A labelled column is a category, as it is in its own file.
path <- file.path(quadrat_home(), "examples", "survey", "households.dta")
table_of <- function(data) as.data.frame(estimate(data, ~tenure, by = ~region, weight = ~weight, strata = ~region, cluster = ~psu, missing = c(income = -9)))
labelled <- table_of(haven::read_dta(path))
stopifnot(is.factor(labelled$domain), identical(lapply(labelled, as.character), lapply(table_of(path), as.character)), anyDuplicated(labelled$domain) > 0)
