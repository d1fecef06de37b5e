# Finding Quadrat itself.

launcher_in <- function(folder) {
  names <- if (.Platform$OS.type == "windows") "bin/quadrat.cmd" else c("bin/quadrat", "quadrat")
  paths <- file.path(folder, names)
  found <- paths[file.exists(paths) & !dir.exists(paths)]
  if (length(found) > 0 && dir.exists(file.path(folder, "examples"))) found[[1]] else ""
}

ancestors <- function(folder) {
  if (dirname(folder) == folder) folder else c(folder, ancestors(dirname(folder)))
}

quadrat_home <- function(must_exist = TRUE) {
  named <- path.expand(getOption("quadrat.home", Sys.getenv("QUADRAT_HOME")))
  command <- Sys.which("quadrat")
  candidates <- if (nzchar(named)) named else c(
    if (nzchar(command)) utils::head(ancestors(dirname(normalizePath(command))), 2),
    ancestors(getwd()),
    rev(Sys.glob(file.path(rep(c("~", getwd()), each = 2), c("quadrat", "quadrat-[0-9]*"))))
  )
  found <- candidates[nzchar(vapply(candidates, launcher_in, ""))]
  if (length(found) > 0) {
    return(normalizePath(found[[1]]))
  }
  if (must_exist) {
    stop(
      if (nzchar(named)) paste0("There is no Quadrat in '", named, "'. ") else "Quadrat was not found. ",
      "Unpack its archive, quadrat-<version>.zip, which needs Java 17; or clone its repository, which also needs Maven. ",
      "Then name that folder with options(quadrat.home = \"...\"), or in the variable QUADRAT_HOME.",
      call. = FALSE
    )
  }
  ""
}

quadrat_example <- function(name) {
  folder <- file.path(quadrat_home(), "examples")
  known <- sub("\\.csv$", "", list.files(folder, "\\.csv$", recursive = TRUE))
  if (!isTRUE(name %in% known)) {
    stop("`name` must be one of: ", paste(known, collapse = ", "), ".", call. = FALSE)
  }
  read_table(file.path(folder, paste0(name, ".csv")), list())
}
