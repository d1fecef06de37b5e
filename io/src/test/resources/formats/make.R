# Makes the files in this folder, with R 4.2, haven, sf and terra. Run it here; the tests do not need R.
suppressMessages({library(haven); library(sf); library(terra)})
long <- paste(rep("0123456789", 210), collapse = "")
base <- data.frame(code = c("007", "010", "x"), income = c(1.5, NA, 2e9))
base$region <- labelled(c(1L, 2L, 1L), c(North = 1L, South = 2L))
stata <- base
stata$income[2] <- tagged_na("b")
for (version in c(8, 10, 12)) write_dta(stata, sprintf("stata%d.dta", version), version = version)
stata$note <- c(long, "", "end")
for (version in 13:15) write_dta(stata, sprintf("stata%d.dta", version), version = version)
spss <- base
spss$income <- labelled_spss(c(1.5, 99, 2e9), c(Refused = 99), na_range = c(98, 99))
spss$note <- c(long, "", "end")
for (how in c("none", "byte", "zsav")) write_sav(spss, sprintf("spss-%s.sav", how), compress = how)

square <- function(x, y, side) rbind(c(x, y), c(x + side, y), c(x + side, y + side), c(x, y + side), c(x, y))
shapes <- st_sfc(st_polygon(list(square(5e5, 3.9e6, 3000), square(501000, 3901000, 1000))),
                 st_polygon(list(square(503000, 3.9e6, 3000))), crs = 32639)
areas <- st_sf(code = c("007", "010"), name = c("\u062a\u0647\u0631\u0627\u0646", "b"), size = c(8, 9), geometry = shapes)
st_write(areas, "areas.shp", layer_options = "ENCODING=CP1256", delete_dsn = TRUE, quiet = TRUE)
invisible(file.remove("areas.shx"))
st_write(st_transform(areas, 4326), "areas.geojson", delete_dsn = TRUE, quiet = TRUE)
cells <- rast(nrows = 2, ncols = 3, xmin = 5e5, xmax = 500300, ymin = 3.9e6, ymax = 3900200, crs = "EPSG:32639",
              vals = c(0.1, NA, 3, 4, 5, 6), names = "rain")
writeRaster(cells, "rain.tif", NAflag = -9999, gdal = c("COMPRESS=DEFLATE", "PREDICTOR=3"), overwrite = TRUE)

# Long identifiers and dates, in each statistical format.
typed <- data.frame(id = c(1234567890123451, 9007199254740991), lost = c(2^60, 3), v = c(-0.1, NA),
                    s = c("\u062a\u0647\u0631\u0627\u0646", "007"), day = as.Date(c("2020-03-21", "1959-12-31")),
                    at = as.POSIXct(c("2021-03-22 00:30:00", NA), tz = "UTC"))
write_dta(typed, "typed.dta")
write_sav(typed, "typed.sav")
write_sas(typed, "typed.sas7bdat")
write_xpt(typed, "typed5.xpt", version = 5, name = "TYPED")
write_xpt(typed, "typed8.xpt", version = 8)
write_sav(data.frame(s = labelled_spss(c("abcdefghijk", "none", "zz"), na_values = c("none", "zz"))), "long-missing.sav")
old <- data.frame(code = c("007", "x"), n = c(2147483640L, NA), region = factor(c("North", "South")))
foreign::write.dta(old, "stata108.dta", version = 6)
foreign::write.dta(old, "stata110.dta")
titled <- data.frame(a = structure(1:2, label = "Monthly rent"))
write_sav(titled, "titled.sav")
write_xpt(titled, "titled.xpt", version = 5)
write_sas(titled, "titled.sas7bdat")
