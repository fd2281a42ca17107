#' Compare several metrics
#'
#' Runs each metric on the same layers, as `simavg compare` does.
#'
#' @inheritParams simavg
#' @param metrics The names of the metrics.
#' @param classes The known class of each node, to score each metric and each layer against: a named vector, a data
#'   frame of nodes and classes, or the path of such a table.
#' @param sensitivity Whether each run is repeated with a layer left out, and with other ridges.
#' @param x A result of `simavg_compare()`.
#' @return A list of class `simavg_comparison`. `scores` has a row for each metric. `membership` has a row for each
#'   node, with its community under each metric and under each layer alone. `agreement` holds the adjusted mutual
#'   information between the metrics, and `summary` all that the runs did and found.
#' @examples
#' flowers <- as.matrix(iris[1:4])
#' rownames(flowers) <- paste0("flower", 1:150)
#' species <- setNames(iris$Species, rownames(flowers))
#' simavg_compare(list(sepals = flowers[, 1:2], petals = flowers[, 3:4]), groups = 3, classes = species)
#' @export
simavg_compare <- function(layers, ..., metrics = c("frobenius", "riemannian", "wasserstein"), classes = NULL,
                           sensitivity = FALSE, out = NULL, overwrite = FALSE, quiet = FALSE) {
  settings <- list(...)
  if (!is.null(settings[["metric"]])) {
    refuse("bad-setting", "A comparison takes `metrics`, and no `metric`.")
  }
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  arguments <- c(
    "compare", paste0("--metrics=", paste(metrics, collapse = ",")), if (isTRUE(sensitivity)) "--sensitivity",
    if (!is.null(classes)) paste0("--classes=", file_of_classes(classes, folder))
  )
  destination <- list(out = out, overwrite = overwrite)
  with_result(arguments, as_layer_list(layers), settings, destination, quiet, read_comparison)
}

file_of_classes <- function(classes, folder) {
  if (is.character(classes) && length(classes) == 1 && is.null(names(classes))) {
    return(path.expand(classes))
  }
  if (!is.data.frame(classes)) {
    if (is.null(names(classes))) refuse("bad-setting", "`classes` needs the names of the nodes, as `setNames()` gives.")
    classes <- data.frame(node = names(classes), class = as.character(classes))
  }
  write_csv(classes, file.path(folder, "classes.csv"))
}

read_comparison <- function(folder, labels) {
  summary <- read_summary(folder)
  membership <- read_table(folder, "communities.csv")
  own <- own_order(membership$node, labels)
  membership$node <- own$names
  results <- summary$results
  columns <- intersect(c("metric", "communities", "modularity", "seed_agreement", "ami", "ari"), names(results))
  comparison <- list(
    scores = Filter(function(column) !all(is.na(column)), results[columns]),
    membership = `rownames<-`(membership[own$order, ], NULL),
    agreement = structure(summary$agreement$ami, dimnames = list(results$metric, results$metric)),
    summary = summary, report = read_utf8(file.path(folder, "report.html"))
  )
  structure(comparison, class = "simavg_comparison")
}

#' @rdname simavg_compare
#' @export
print.simavg_comparison <- function(x, ...) {
  print(x$scores, row.names = FALSE, digits = 3)
  cat("\nAgreement between the metrics (AMI):\n")
  print(round(x$agreement, 3))
  print_sentences(x$summary$warnings, "Warning: ")
  invisible(x)
}
