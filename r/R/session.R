# The one Java process that serves an R session. It is spoken to over its standard streams, a line of JSON at a time.

session <- new.env()

# No shell sees an argument. Windows can run its launcher only through cmd, so there Java is started directly.
start_process <- function(home) {
  words <- launcher_in(home)
  if (.Platform$OS.type == "windows") {
    java <- if (nzchar(Sys.getenv("JAVA_HOME"))) file.path(gsub("\"", "", Sys.getenv("JAVA_HOME")), "bin", "java") else "java"
    options <- scan(text = Sys.getenv("QUADRAT_OPTS"), what = "", quiet = TRUE)
    words <- c(java, "-XX:+UseParallelGC", "-XX:MaxRAMPercentage=70", "-XX:MaxNewSize=256m", options, "-jar", file.path(home, "quadrat.jar"))
  }
  tryCatch(
    processx::process$new(words[[1]], c(words[-1], "--session"), stdin = "|", stdout = "|", stderr = "2>&1", encoding = "UTF-8", windows_hide_window = TRUE),
    error = function(failure) refuse("Quadrat could not be started with ", words[[1]], ". It needs Java 17 or later.")
  )
}

# Closing its input ends the process, and lets it remove any half-written results.
end_session <- function() {
  process <- session$process
  if (!is.null(process) && session$owner == Sys.getpid()) {
    close(process$get_input_connection())
    process$wait(2000)
    process$kill()
  } else {
    # A forked R must keep hold of its parent's process, which would be killed if it were collected.
    session$inherited <- c(session$inherited, process)
  }
  session$process <- NULL
}

.onUnload <- function(path) end_session()

# Java cannot change its working folder or its options, so a change in those needs a new process.
current_process <- function() {
  setting <- list(Sys.getpid(), getwd(), getOption("quadrat.home"), Sys.getenv(c("QUADRAT_HOME", "QUADRAT_OPTS", "JAVA_HOME")))
  if (!identical(setting, session$setting) || is.null(session$process) || !session$process$is_alive()) {
    end_session()
    session$process <- start_process(quadrat_home())
    session$setting <- setting
    session$owner <- Sys.getpid()
  }
  session$process
}

send <- function(process, words) {
  unsent <- c(charToRaw(jsonlite::toJSON(as_utf8(words))), charToRaw("\n"))
  while (length(unsent <- process$write_input(unsent)) > 0) Sys.sleep(0.001)
}

# The replies that have come. Any other line is the launcher's or Java's own, and counts as an error message.
replies <- function(process) {
  process$poll_io(200)
  lapply(as_utf8(process$read_output_lines()), function(line) if (startsWith(line, "{")) jsonlite::parse_json(line) else list(err = line))
}

# After an interrupt. A command that does not stop within ten seconds takes the process with it, and the next call starts another.
stop_command <- function(process) {
  session$process <- NULL
  try(send(process, character()), silent = TRUE)
  deadline <- Sys.time() + 10
  while (Sys.time() < deadline && process$is_alive()) {
    if (any(vapply(replies(process), function(reply) isFALSE(reply$last), NA))) {
      return(session$process <- process)
    }
  }
  process$signal(tools::SIGTERM)
  process$wait(1000)
  process$kill()
}

# Returns whether the command succeeded, and the lines of its standard output and of its standard error.
execute <- function(words) {
  process <- current_process()
  ended <- FALSE
  on.exit(if (!ended) stop_command(process))
  # If the process has already failed, its own words say why.
  try(send(process, words), silent = TRUE)
  output <- errors <- character()
  while (process$is_incomplete_output()) {
    for (reply in replies(process)) {
      if (!is.null(reply$status)) {
        ended <- TRUE
        if (reply$last) end_session()
        return(list(ok = reply$status == 0, output = output, errors = errors))
      }
      is_progress <- any(grepl("\\.\\.\\.( |$)([0-9]+%.*)?$", reply$err))
      if (is_progress && interactive()) message(reply$err)
      output <- c(output, reply$out)
      errors <- c(errors, if (!is_progress) reply$err)
    }
  }
  ended <- TRUE
  list(ok = FALSE, output = character(), errors = c(errors, "Quadrat's process ended before it had answered."))
}
