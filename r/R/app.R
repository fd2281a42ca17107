#' Work on a page in the browser
#'
#' Starts the page of `simavg app` on this computer. You drop files on it, and get a map.
#'
#' @param files What the page starts with: paths, or data frames and matrices, which it gets as CSV files.
#' @param port The port on this computer. By default, any that is free.
#' @param open Whether the page is opened in the browser.
#' @param wait Whether R waits until you interrupt it, which ends the page. If not, the page runs until you call its
#'   `stop()`, or R ends.
#' @return With `wait = FALSE`, a list of the page's `address` and the function `stop`, invisibly.
#' @examples
#' page <- simavg_app(list(states = USArrests), open = FALSE, wait = FALSE)
#' page$address
#' page$stop()
#' @export
simavg_app <- function(files = NULL, port = NULL, open = interactive(), wait = TRUE) {
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  inputs <- if (!is.null(files)) files_for_page(as_layer_list(files), folder)
  arguments <- c("app", "--no-open", if (!is.null(port)) paste0("--port=", port), "--", inputs)
  process <- start_command(arguments, stdout = "|", stderr = "|")
  is_left_running <- FALSE
  on.exit(if (!is_left_running) end_command(process), add = TRUE)
  address <- character()
  while (length(address) == 0 && process$is_incomplete_output()) {
    process$poll_io(200)
    address <- process$read_output_lines(1)
  }
  if (length(address) > 0) {
    message("The page is at ", address, if (wait) "\nInterrupt R to end it.")
    if (open) utils::browseURL(address)
  }
  if (wait || length(address) == 0) {
    events <- follow_command(process, quiet = TRUE)
    return(check_status(process$get_exit_status(), events))
  }
  is_left_running <- TRUE
  # The page would end as soon as R collected its process.
  running_pages[[address]] <- process
  invisible(list(address = address, stop = function() end_command(process)))
}

running_pages <- new.env()

files_for_page <- function(layers, folder) {
  input <- function(layer, name, at) {
    if (is_path(layer)) {
      return(paste0(name, if (nzchar(name)) "=", path.expand(layer)))
    }
    if (!is.data.frame(layer) && !is.matrix(layer)) {
      refuse("bad-input", "The page takes paths, data frames and matrices. Write other objects to files first.")
    }
    stem <- if (grepl("^[A-Za-z0-9_ -]+$", name)) name else paste0("layer", at)
    write_csv(as.data.frame(layer), file.path(folder, paste0(stem, ".csv")))
  }
  unlist(Map(input, layers, names(layers), seq_along(layers)), use.names = FALSE)
}
