# One process serves every call, gives what a fresh one would, and ends with R.
library(quadrat)
if (!nzchar(quadrat_home(must_exist = FALSE))) quit()

process <- function() quadrat:::session$process
houses <- quadrat_example("lucas/areas-prior")
table_of <- function(...) estimate(houses, ~price, weight = ~weight, cluster = ~ea, variance = "bootstrap", seed = 1, ...)$estimates
fresh <- table_of()
first <- process()$get_pid()

# Characters that a shell would take for its own.
odd <- "a 'b' \"c\" & %PATH% $HOME ^ `d`"
houses[[odd]] <- houses$price
stopifnot(
  estimate(houses, y = odd, weight = "weight")$summary$estimate == fresh$estimate,
  inherits(tryCatch(table_of(by = "absent"), error = identity), "quadrat_error"),
  identical(table_of(), fresh),
  process()$get_pid() == first
)

if (.Platform$OS.type == "unix") {
  out <- tempfile()
  interrupter <- processx::process$new("sh", c("-c", paste("sleep 2; kill -INT", Sys.getpid())))
  stopifnot(
    inherits(tryCatch(study(frames = 5000, out = out), interrupt = identity), "interrupt"),
    !file.exists(out),
    identical(table_of(), fresh),
    process()$get_pid() == first
  )
  stopifnot(identical(parallel::mclapply(1:2, function(k) table_of(), mc.cores = 2), list(fresh, fresh)), identical(table_of(), fresh))
}

# A process that has died is replaced, and so is one in another folder.
invisible(process()$kill())
stopifnot(identical(table_of(), fresh))
setwd(tempdir())
write.csv(houses, "houses.csv", row.names = FALSE)
stopifnot(all.equal(estimate("houses.csv", y = "price", weight = "weight")$summary$estimate, fresh$estimate))

# Even an R that is killed leaves no Java behind.
script <- "invisible(quadrat::simulate_frame(grid = 10)); cat(quadrat:::session$process$get_pid(), '\\n'); Sys.sleep(60)"
other <- processx::process$new(file.path(R.home("bin"), "Rscript"), c("-e", script), stdout = "|", env = c("current", R_TESTS = "", QUADRAT_HOME = quadrat_home()))
while (length(java <- as.integer(other$read_output_lines())) == 0 && other$is_alive()) other$poll_io(1000)
is_running <- function() file.exists(file.path("/proc", java, "exe"))
if (dir.exists("/proc")) {
  stopifnot(is_running())
  tools::pskill(other$get_pid(), tools::SIGKILL)
  for (wait in 1:100) if (is_running()) Sys.sleep(0.1)
  stopifnot(!is_running())
}
