# What goes in comes back, and messages speak R.
library(quadrat)

message_of <- function(expression) tryCatch(expression, condition = conditionMessage)

options(quadrat.home = tempdir())
stopifnot(grepl("Unpack its archive", message_of(quadrat_home())))
options(quadrat.home = NULL)
if (!nzchar(quadrat_home(must_exist = FALSE))) quit()

set.seed(1)
tehran <- "\u062a\u0647\u0631\u0627\u0646"
frame <- data.frame(
  id = sprintf("%05d", 1:200), x = runif(200) * 1e6, y = runif(200) / 3, long_code = sprintf("9007199254740%03d", 1:200),
  region = factor(rep(c("10", "2", "03", "4"), 50), c("4", "10", "03", "2")), city = rep(c(tehran, "a \"b\", c\nd"), 100),
  owner = rep(c(TRUE, FALSE, NA, TRUE), 50), built = as.Date("2020-01-01") + 1:200
)
frame$income <- rnorm(200) + 5 * (frame$region == "2")
drawn <- draw(tibble::as_tibble(frame), n = 80, seed = 1)
expected <- frame[match(drawn$sample$id, frame$id), ]
rownames(expected) <- NULL
stopifnot(identical(drawn$sample[names(frame)], expected), identical(draw(frame, n = 80, seed = 1)$sample, drawn$sample))

# Numbered factors are categories, in formulas and in tables, and domains keep their class.
stopifnot(
  isTRUE(all.equal(
    regress(drawn, income ~ region)$coefficients$estimate,
    unname(coef(lm(income ~ region, drawn$sample)))
  )),
  nrow(suppressWarnings(estimate(drawn, y = "region"))$estimates) == 4,
  identical(levels(estimate(drawn, y = "income", by = "region")$estimates$domain), levels(frame$region))
)
persian <- drawn
names(persian$sample)[names(persian$sample) == "income"] <- tehran
stopifnot(tehran %in% estimate(persian, y = tehran, by = "city")$estimates$domain)

# Refusals and notices name R's arguments.
stopifnot(
  grepl("^`sample` has no column 'incme'", message_of(estimate(drawn, y = "incme"))),
  grepl("`first_stage`", message_of(draw(frame)), fixed = TRUE),
  grepl("`prior` is needed", message_of(design(frame)), fixed = TRUE),
  inherits(tryCatch(estimate(drawn, y = c("owner", "income")), warning = identity), "quadrat_warning")
)

# A saved result outlives its folder.
saved <- unserialize(serialize(drawn, NULL))
mean_income <- estimate(drawn, y = "income")$estimates
unlink(drawn$folder, recursive = TRUE)
stopifnot(identical(estimate(saved, y = "income")$estimates, mean_income), file.size(report(saved, open = FALSE)) > 1000)

# Kept results can be replayed.
kept <- file.path(tempdir(), "kept")
stopifnot(replay(draw(frame, n = 10, out = kept))$summary$replay$same)

# Points and polygons of sf keep their places.
points <- sf::st_as_sf(data.frame(id = frame$id, income = frame$income, zone = rep(c("01", "02"), each = 100), lon = 50 + 1:200 / 100, lat = 35), coords = c("lon", "lat"), crs = 4326)
spread <- draw(points, n = 60, method = "pivotal", seed = 1)
stopifnot(isTRUE(all.equal(spread$sample$lon, 50 + as.numeric(spread$sample$id) / 100)), all(spread$sample$income %in% frame$income))
stopifnot(
  all.equal(sf::st_coordinates(spread$sample)[, "X"], spread$sample$lon, check.attributes = FALSE),
  all.equal(sf::st_coordinates((unnamed <- draw(points["income"], n = 9, seed = 1)$sample))[, "X"], unnamed$lon, check.attributes = FALSE),
  sf::st_crs(spread$sample) == sf::st_crs(points)
)
zones <- sf::st_sf(zone = c("01", "02"), geometry = sf::st_make_grid(sf::st_bbox(c(xmin = 50, ymin = 34, xmax = 52, ymax = 36), crs = 4326), n = c(2, 1)))
by_zone <- suppressWarnings(estimate(spread, y = "income", by = "zone", boundaries = zones))
pdf(NULL)
plot(by_zone)
stopifnot(identical(by_zone$estimates$domain, c("01", "02")))
