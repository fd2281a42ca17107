#' Follow communities from period to period
#'
#' Runs each period of some bibliographic records with the same settings, and links their communities, as
#' `simavg evolve` does. [simavg_report()] has the diagram.
#'
#' @inheritParams simavg
#' @param layers Bibliometrix's data frame, the paths of exports, or the result folder of each period.
#' @param periods A number of periods with about as many papers each, spans such as `c("2001-2010", "2011-2020")`, or a
#'   list such as `list(2001:2010, 2011:2020)`. Result folders need none.
#' @param x A result of `simavg_evolve()`.
#' @return A list of class `simavg_evolution`. `periods` holds a fit for each period, unless they came from folders.
#'   `flows` says what the communities of successive periods share, and `summary` all that the runs did and found.
#' @examples
#' # Invented papers, with the columns of bibliometrix.
#' set.seed(1)
#' topics <- list(c("SOIL", "RAIN", "CROP", "SEED"), c("STAR", "ORBIT", "COMET", "MOON"))
#' papers <- data.frame(
#'   AU = paste("AUTHOR", LETTERS[1:4]), TI = paste("STUDY", 1:40), SO = "ANNALS", PY = rep(2011:2020, each = 4),
#'   DE = vapply(rep(topics, 20), function(words) paste(sample(words, 2), collapse = "; "), ""),
#'   UT = paste0("WOS:", 1:40)
#' )
#' evolution <- simavg_evolve(papers, periods = 2, unit = "keywords", fields = c("papers", "authors"))
#' evolution
#' evolution$flows
#' @export
simavg_evolve <- function(layers, ..., periods = NULL, out = NULL, overwrite = FALSE, quiet = FALSE) {
  span <- function(years) if (length(years) > 1) paste(range(years), collapse = "-") else as.character(years)
  arguments <- c("evolve", if (!is.null(periods)) paste0("--periods=", paste(lapply(periods, span), collapse = ",")))
  destination <- list(out = out, overwrite = overwrite)
  with_result(arguments, as_layer_list(layers), list(...), destination, quiet, read_evolution)
}

read_evolution <- function(folder, labels) {
  summary <- read_summary(folder)
  written <- Filter(function(period) paste0(period, "/summary.json") %in% summary$files, summary$periods$period)
  fits <- lapply(written, function(period) read_fit(file.path(folder, period), labels))
  # The report is saved alone, so its links to those of the periods would lead nowhere.
  report <- gsub("<a href=\"\\./[^\"]*\">[^<]*</a>\\. ", "", read_utf8(file.path(folder, "report.html")))
  evolution <- list(
    periods = stats::setNames(fits, written), flows = read_table(folder, "flows.csv"),
    summary = summary, report = report
  )
  structure(evolution, class = "simavg_evolution")
}

#' @rdname simavg_evolve
#' @export
print.simavg_evolution <- function(x, ...) {
  print(x$summary$periods[c("period", "nodes", "communities", "modularity")], row.names = FALSE, digits = 3)
  cat(counted(nrow(x$flows), "flow"), "between their communities.\n")
  print_sentences(x$summary$warnings, "Warning: ")
  invisible(x)
}
