# What the command says, as R's conditions.

# The classes are the code as the manual lists it, and the same as a name that needs no backticks.
condition_of <- function(type, code, text) {
  classes <- c(code, paste0("simavg_", c(gsub("-", "_", code, fixed = TRUE), type)), type, "condition")
  structure(list(message = if (type == "message") paste0(text, "\n") else text, call = NULL, code = code),
    class = classes
  )
}

refuse <- function(code, ...) {
  stop(condition_of("error", code, paste0(...)))
}

# The fit keeps the routine notes, which are not shown.
signal <- function(event, quiet) {
  if (event$level == "warning") {
    warning(condition_of("warning", event$code, event$text))
  } else if (event$level == "guess" && !quiet) {
    message(condition_of("message", event$code, sub("^note: ", "", event$text)))
  }
}

# A short run shows no progress.
seconds_before_progress <- 1

# `show` takes the latest event of progress, and `clear` makes room for other output.
# In a log, each stage gets one line.
new_progress <- function(quiet) {
  start <- Sys.time()
  shown <- ""
  say <- function(text) {
    progress <- condition_of("message", "progress", text)
    if (interactive()) progress$message <- paste0("\r", formatC(text, width = -30), "\r")
    message(progress)
  }
  show <- function(event) {
    if (quiet || is.null(event) || difftime(Sys.time(), start, units = "secs") < seconds_before_progress) {
      return(invisible())
    }
    text <- paste0("simavg: ", event$stage, if (interactive()) paste0(" ", event$percent, "%"))
    if (text != shown) say(text)
    shown <<- text
  }
  clear <- function() {
    if (interactive() && nzchar(shown)) {
      say("")
      shown <<- ""
    }
  }
  list(show = show, clear = clear)
}
