# Finding the command, and running it.

how_to_install <- paste(
  "Install it from simavg's source, with `cargo install --locked --path crates/simavg-cli` or",
  "`pip install ./crates/simavg-python`. If it is not on the PATH then, say where it is with",
  "`options(simavg.command = \"/path/to/simavg\")`."
)

# The commands whose version has been checked, with the times of their files.
checked <- new.env()

#' Find the simavg command
#'
#' The package does its work through the `simavg` command. It takes the one that the option `simavg.command` names,
#' or else the one on the `PATH`. That must be of the package's version or a later one.
#'
#' @return The path of the command. If there is none, or it is too old, an error says how to install it.
#' @examples
#' simavg_command()
#' @export
simavg_command <- function() {
  wanted <- getOption("simavg.command", "simavg")
  if (!is.character(wanted) || length(wanted) != 1) {
    refuse("no-command", "The option `simavg.command` must be one path.")
  }
  path <- unname(Sys.which(path.expand(wanted)))
  if (!nzchar(path)) {
    refuse("no-command", "The command '", wanted, "' was not found. ", how_to_install)
  }
  path <- normalizePath(path)
  if (!identical(checked[[path]], file.mtime(path))) {
    check_version(path)
    checked[[path]] <- file.mtime(path)
  }
  path
}

check_version <- function(path) {
  needed <- utils::packageVersion("simavg")
  answer <- processx::run(path, c("--for-r", "--version"), error_on_status = FALSE, timeout = 60)$stdout
  found <- regmatches(answer, regexec("^simavg ([0-9]+(\\.[0-9]+)+)", answer))[[1]][2]
  if (is.na(found) || package_version(found) < needed) {
    refuse(
      "old-command", "'", path, "' is not simavg ", format(needed), " or later, with its support for R. ",
      how_to_install
    )
  }
}

# Starts the command with no shell between. Its own temporary files go where R removes them.
start_command <- function(arguments, ...) {
  processx::process$new(simavg_command(), c("--for-r", arguments),
    env = c("current", TMPDIR = tempdir()), encoding = "UTF-8", windows_hide_window = TRUE, ...
  )
}

# An interrupt lets the command leave no half-written folder.
end_command <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(2000)
    process$kill()
  }
  invisible()
}

# A line that is no event is one of the command's own errors, such as that of a wrong flag.
as_event <- function(line) {
  Encoding(line) <- "UTF-8"
  line <- without_own_folders(line)
  if (startsWith(line, "{")) jsonlite::parse_json(line, simplifyVector = TRUE) else list(level = "other", text = line)
}

# Passes on the command's messages and progress until it ends. Returns its other events.
follow_command <- function(process, quiet) {
  progress <- new_progress(quiet)
  on.exit(progress$clear())
  events <- list()
  latest <- NULL
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (event in lapply(process$read_error_lines(), as_event)) {
      if (is.null(event$stage)) {
        progress$clear()
        if (!is.null(event$level)) signal(event, quiet)
        events <- c(events, list(event))
      } else {
        latest <- event
      }
    }
    progress$show(latest)
  }
  process$wait()
  events
}

# Status 3 means that a mean did not converge. The results are written all the same.
check_status <- function(status, events) {
  if (status == 3 && !any(vapply(events, function(event) identical(event$code, "not-converged"), TRUE))) {
    warning(condition_of("warning", "not-converged", "A mean did not converge. Raise `max_iter` or `tol`."))
  }
  if (status %in% c(0, 3)) {
    return(invisible())
  }
  at_level <- function(level) Filter(function(event) identical(event$level, level), events)
  for (event in at_level("error")) {
    refuse(event$code, event$text)
  }
  said <- vapply(at_level("other"), `[[`, "", "text")
  refuse(
    "command-failed", "The simavg command ended with status ", status, ". ",
    if (length(said)) paste(said, collapse = "\n") else "The system may have stopped it for lack of memory."
  )
}

# Returns the result that the command reports, if it reports one.
run_command <- function(arguments, settings_file, quiet) {
  process <- start_command(c(arguments, "--settings", settings_file), stderr = "|")
  on.exit(end_command(process))
  events <- follow_command(process, quiet)
  check_status(process$get_exit_status(), events)
  for (event in events) {
    if (!is.null(event$result)) {
      return(event$result)
    }
  }
}
