#' What can be done with a fit
#'
#' A fit is plain data, so it can be stored with [saveRDS()].
#'
#' @param x,object A result of [simavg()].
#' @param table The name of one of the fit's tables, such as `"nodes"`, `"edges"`, `"communities"`, `"typical_items"`
#'   or `"papers"`.
#' @param row.names,optional,... They are not used.
#' @return
#' * `print()` shows the counts, the weights and the largest communities.
#' * `summary()` gives a list with the tables of the `layers`, the `communities`, the `plan` and the `messages`.
#' * `weights()` gives the weight of each layer.
#' * `as.matrix()` gives the mean. A run on the rows or the subspace route has none.
#' * `as.data.frame()` gives a table, by default that of the nodes.
#' * `igraph::as.igraph()` gives the network, with the nodes' columns, positions and colours as attributes.
#' @examples
#' fit <- simavg(list(crime = USArrests[-3], weather = state.x77[, c("Frost", "Area")]), features = TRUE)
#' summary(fit)
#' weights(fit)
#' as.matrix(fit)[1:3, 1:3]
#' head(as.data.frame(fit))
#' if (requireNamespace("igraph", quietly = TRUE)) igraph::as.igraph(fit)
#' @name simavg-methods
NULL

communities_printed <- 10

counted <- function(count, noun, plural = paste0(noun, "s")) {
  paste(format(count, big.mark = ","), if (count == 1) noun else plural)
}

print_heading <- function(summary) {
  isolated <- summary$isolated_nodes
  cat(
    "The ", summary$metric, " mean of ", counted(nrow(summary$layers), "layer"), ": ", counted(summary$nodes, "node"),
    ", ", counted(summary$edges, "edge"), ", ",
    counted(max(summary$communities - isolated, 0), "community", "communities"),
    if (isolated > 0) paste(" and", counted(isolated, "isolated node")),
    sprintf(", modularity %.3f.\n", summary$modularity),
    sep = ""
  )
  if (!summary$converged) cat("The mean did not converge.\n")
  if (!is.null(summary$approximation)) cat("It is an approximation, by the", summary$route, "route.\n")
}

print_sentences <- function(texts, prefix = "") {
  for (text in texts) cat(strwrap(paste0(prefix, text), exdent = 2), sep = "\n")
}

#' @rdname simavg-methods
#' @export
print.simavg <- function(x, ...) {
  print_heading(x$summary)
  print_sentences(paste(names(weights(x)), sprintf("%.3f", weights(x)), collapse = ", "), "Weights: ")
  largest <- utils::head(x$communities, communities_printed)
  cat(sprintf("%4d (%s) %s\n", largest$community, vapply(largest$nodes, counted, "", "node"), largest$name), sep = "")
  if (nrow(x$communities) > communities_printed) cat("     and", nrow(x$communities) - communities_printed, "more\n")
  print_sentences(x$summary$warnings, "Warning: ")
  invisible(x)
}

#' @rdname simavg-methods
#' @export
summary.simavg <- function(object, ...) {
  all <- object$summary
  of_layers <- intersect(c("name", "kind", "items", "missing_nodes", "weight", "support"), names(all$layers))
  tables <- list(layers = all$layers[of_layers], communities = object$communities, plan = all$plan)
  structure(c(tables, list(messages = all$messages, run = all)), class = "summary.simavg")
}

#' @rdname simavg-methods
#' @export
print.summary.simavg <- function(x, ...) {
  print_heading(x$run)
  cat("\nLayers:\n")
  print(x$layers, row.names = FALSE, digits = 3)
  cat("\nCommunities:\n")
  shown <- x$communities[setdiff(names(x$communities), "leading_members")]
  print(utils::head(shown, 2 * communities_printed), row.names = FALSE, right = FALSE)
  cat("\nChoices:\n")
  of_layer <- ifelse(is.na(x$plan$layer), "", paste0(" of ", x$plan$layer))
  print_sentences(paste0(x$plan$setting, of_layer, ": ", x$plan$value, ". ", x$plan$reason))
  cat("\nWhat was done:\n")
  print_sentences(x$run$warnings, "Warning: ")
  print_sentences(x$run$notes)
  invisible(x)
}

#' @rdname simavg-methods
#' @importFrom stats weights
#' @export
weights.simavg <- function(object, ...) {
  stats::setNames(as.double(object$summary$layers$weight), object$summary$layers$name)
}

#' @rdname simavg-methods
#' @export
as.matrix.simavg <- function(x, ...) {
  if (!is.null(x[["factor"]])) {
    return(tcrossprod(x[["factor"]]))
  }
  if (is.null(x[["matrix"]])) {
    refuse(
      "no-matrix", "This fit has no matrix. Run it with `route = \"dense\"` and without `no_matrix`, or take its ",
      "strongest entries from `as.data.frame(x, table = \"edges\")`."
    )
  }
  x[["matrix"]]
}

#' @rdname simavg-methods
#' @export
as.data.frame.simavg <- function(x, row.names = NULL, optional = FALSE, ..., table = "nodes") { # nolint: object_name.
  tables <- Filter(is.data.frame, unclass(x))
  if (!isTRUE(table %in% names(tables))) {
    refuse("bad-setting", "`table` must be one of ", paste(names(tables), collapse = ", "), ".")
  }
  tables[[table]]
}

#' @rdname simavg-methods
#' @exportS3Method igraph::as.igraph
as.igraph.simavg <- function(x, ...) { # nolint: object_name.
  about <- c(x$nodes[-1], x$drawing[c("x", "y", "color")])
  # igraph takes this name for its own.
  names(about)[names(about) == "name"] <- "name_attribute"
  graph <- igraph::make_empty_graph(nrow(x$nodes), directed = FALSE)
  ends <- rbind(match(x$edges$from, x$nodes$node), match(x$edges$to, x$nodes$node))
  graph <- igraph::add_edges(graph, ends, weight = x$edges$weight)
  igraph::vertex_attr(graph) <- c(list(name = x$nodes$node), about[!duplicated(names(about))])
  graph
}
