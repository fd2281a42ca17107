# R's objects as the files that the command takes from this package: a line of JSON, and then doubles.
# crates/simavg-cli/src/for_r/objects.rs reads them.

# Each function here returns the header, the vectors of numbers that follow it, and the names of the rows if it has any.
as_object <- function(layer, name) {
  if (is.data.frame(layer)) {
    table_object(layer)
  } else if (inherits(layer, "igraph")) {
    graph_object(layer, name)
  } else if (methods::is(layer, "sparseMatrix")) {
    sparse_object(layer, name)
  } else if (inherits(layer, "dist")) {
    labels <- attr(layer, "Labels")
    matrix_object(structure(as.matrix(layer), dimnames = list(labels, labels)), name)
  } else if (is.matrix(layer) || methods::is(layer, "Matrix")) {
    matrix_object(as.matrix(layer), name)
  } else {
    refuse(
      "bad-input", "The layer '", name, "' is of class ", class(layer)[1], ". Give a path, a data frame, a matrix, ",
      "a sparse matrix, a dist object or an igraph graph."
    )
  }
}

# Without names of their own, rows are numbered.
checked_labels <- function(labels, count, name) {
  if (is.null(labels)) {
    return(I(as.character(seq_len(count))))
  }
  labels <- as_utf8(labels)
  if (anyNA(labels) || !all(nzchar(trimws(labels)))) {
    refuse("bad-input", "Some rows of '", name, "' have no name. Name all of them.")
  }
  if (anyDuplicated(labels)) {
    refuse("bad-input", "'", name, "' has two rows named '", labels[anyDuplicated(labels)], "'. Rename one.")
  }
  I(labels)
}

# A symmetric matrix often has names on one side alone.
sides_of <- function(values, name) {
  rows <- rownames(values)
  columns <- colnames(values)
  is_one_sided <- is.null(rows) != is.null(columns) && nrow(values) == ncol(values)
  if (is_one_sided && is_symmetric(values)) {
    rows <- columns <- c(rows, columns)
  }
  if (!is.null(columns)) columns <- make.unique(ifelse(is.na(columns), "NA", as_utf8(columns)))
  header <- list(
    is_numbered = is.null(rows), rows = checked_labels(rows, nrow(values), name),
    columns = I(if (is.null(columns)) as.character(seq_len(ncol(values))) else columns)
  )
  list(header = header, labels = rows)
}

is_symmetric <- function(values) {
  dimnames(values) <- list(NULL, NULL)
  if (is.matrix(values)) isSymmetric(unclass(values)) else Matrix::isSymmetric(values)
}

matrix_object <- function(values, name) {
  if (!is.numeric(values) && !is.logical(values)) {
    refuse("bad-input", "The matrix '", name, "' holds ", typeof(values), " values. Give it as a data frame.")
  }
  object <- sides_of(values, name)
  object$header$kind <- "matrix"
  c(object, list(numbers = list(t(values))))
}

sparse_object <- function(values, name) {
  # A symmetric or triangular class stores only a part of its entries.
  general <- methods::as(methods::as(methods::as(values, "dMatrix"), "generalMatrix"), "CsparseMatrix")
  entries <- Matrix::mat2triplet(Matrix::drop0(general))
  if (!all(is.finite(entries$x))) {
    refuse("bad-input", "The sparse matrix '", name, "' holds NA or Inf. Every entry must be finite.")
  }
  object <- sides_of(general, name)
  rows <- object$header$rows
  columns <- object$header$columns
  if (!object$header$is_numbered && setequal(rows, columns)) {
    return(adjacency_object(object, entries$i, match(columns, rows)[entries$j], entries$x))
  }
  object$header[c("kind", "entries")] <- list("sparse", length(entries$x))
  c(object, list(numbers = entries[c("i", "j", "x")]))
}

# A sparse matrix whose columns are its rows is a graph.
adjacency_object <- function(object, from, to, weights) {
  forward <- order(from, to)
  backward <- order(to, from)
  is_mirrored <- from[forward] == to[backward] & to[forward] == from[backward] & weights[forward] == weights[backward]
  is_directed <- !all(is_mirrored)
  is_kept <- is_directed | from <= to
  object$header$columns <- NULL
  object$header[c("kind", "entries", "is_directed", "layers")] <- list("graph", sum(is_kept), is_directed, I(""))
  c(object, list(numbers = list(from[is_kept], to[is_kept], weights[is_kept], rep(1, sum(is_kept)))))
}

# The attribute `type` makes a graph one of nodes and items, if every edge joins the two.
graph_object <- function(graph, name) {
  given <- igraph::vertex_attr(graph, "name")
  ends <- igraph::as_edgelist(graph, names = FALSE)
  of_edges <- function(attribute, default) {
    values <- igraph::edge_attr(graph, attribute)
    if (is.null(values)) rep(default, nrow(ends)) else values
  }
  layers <- as_utf8(of_edges("layer", ""))
  layers[is.na(layers)] <- ""
  is_item <- igraph::vertex_attr(graph, "type")
  has_items <- is.logical(is_item) && !anyNA(is_item) && all(is_item[ends[, 1]] != is_item[ends[, 2]])
  if (!has_items) is_item <- logical(igraph::vcount(graph))
  header <- list(
    kind = "graph", is_numbered = is.null(given), rows = checked_labels(given[!is_item], sum(!is_item), name),
    entries = nrow(ends), is_directed = has_items || igraph::is_directed(graph), layers = I(unique(layers))
  )
  if (has_items) {
    header$columns <- checked_labels(given[is_item], sum(is_item), name)
    is_reversed <- is_item[ends[, 1]]
    ends[is_reversed, ] <- ends[is_reversed, 2:1]
    ends[] <- ifelse(is_item, cumsum(is_item), cumsum(!is_item))[ends]
  }
  weights <- suppressWarnings(as.double(of_edges("weight", 1)))
  list(header = header, labels = given[!is_item], numbers = list(ends, weights, match(layers, unique(layers))))
}

column_object <- function(values, name, holds = NULL) {
  if (is.null(holds)) holds <- what_it_holds(values)
  header <- list(name = as_utf8(name), holds = holds)
  if (holds == "real") {
    return(list(header = header, numbers = values))
  }
  texts <- if (holds == "other") rep(NA, NROW(values)) else values
  distinct <- unique(texts[!is.na(texts)])
  header$levels <- I(as_utf8(as.character(distinct)))
  list(header = header, numbers = match(texts, distinct))
}

what_it_holds <- function(values) {
  if (!is.atomic(values) || !is.null(dim(values))) {
    "other"
  } else if (is.logical(values)) {
    "logical"
  } else if (inherits(values, "integer64") || (is.numeric(values) && is.integer(values))) {
    "whole"
  } else if (is.numeric(values)) {
    "real"
  } else {
    "text"
  }
}

# A column may be a matrix, as that of scale() is.
flat_columns <- function(table) {
  columns <- list()
  for (at in seq_along(table)) {
    own <- table[at]
    is_nested <- !is.null(dim(own[[1]]))
    columns <- c(columns, if (is_nested) as.data.frame(as.matrix(own)) else as.list(own))
  }
  columns
}

table_object <- function(table) {
  row_names <- attr(table, "row.names")
  is_named <- is.character(row_names)
  index <- column_object(row_names, "", if (is_named) "row_names" else "row_numbers")
  flat <- flat_columns(as.data.frame(table))
  columns <- c(list(index), unname(Map(column_object, flat, names(flat))))
  header <- list(
    kind = "table", is_numbered = .row_names_info(table) < 0, length = nrow(table),
    columns = lapply(columns, `[[`, "header")
  )
  first <- if (length(flat) > 0 && (is.character(flat[[1]]) || is.factor(flat[[1]]))) as.character(flat[[1]])
  labels <- if (is_named || is.null(first)) rownames(table) else unique(first)
  list(header = header, labels = labels, numbers = lapply(columns, `[[`, "numbers"))
}

# R writes no more than about 2 GB in one call.
numbers_at_once <- 2^24

write_object <- function(object, file) {
  connection <- file(file, "wb")
  on.exit(close(connection))
  writeLines(as_json(object$header), connection, useBytes = TRUE)
  for (numbers in lapply(object$numbers, as.double)) {
    for (start in seq(0, by = numbers_at_once, length.out = ceiling(length(numbers) / numbers_at_once))) {
      writeBin(numbers[(start + 1):min(start + numbers_at_once, length(numbers))], connection, endian = "little")
    }
  }
  file
}
