#' Write the report of a result, and open it
#'
#' The report is one page of HTML that needs no network. It has a map to explore, the communities, and a paragraph of
#' methods.
#'
#' @param x A result of [simavg()], [simavg_compare()] or [simavg_evolve()].
#' @param file Where the page goes. By default that is a file which R removes when it ends.
#' @param open Whether it is opened in the browser.
#' @return The path of the file, invisibly.
#' @examples
#' fit <- simavg(list(crime = USArrests[-3], life = state.x77[, 2:6]), features = TRUE)
#' page <- simavg_report(fit, open = FALSE)
#' file.size(page)
#' unlink(page)
#' @export
simavg_report <- function(x, file = tempfile("simavg-", fileext = ".html"), open = interactive()) {
  if (!inherits(x, c("simavg", "simavg_comparison", "simavg_evolution"))) {
    refuse("bad-input", "`x` must be a result of `simavg()`, `simavg_compare()` or `simavg_evolve()`.")
  }
  writeBin(charToRaw(x$report), file)
  if (open) utils::browseURL(normalizePath(file))
  invisible(file)
}
