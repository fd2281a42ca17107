#' Average ready matrices
#'
#' The mean of symmetric matrices, such as kernels, covariances or similarities, as `simavg mean` gives it. Rows and
#' columns are matched by their names. No ridge is added and nothing is normalised, unless you ask.
#'
#' @param matrices A list of matrices, an array with a matrix in each place of its third dimension, or paths.
#' @param ... Settings: `metric`, `weights`, `ridge`, `tol`, `max_iter` and `threads`. See [simavg()].
#' @param normalize Whether the mean is scaled to a diagonal of ones.
#' @inheritParams simavg
#' @return The mean, in the order of the first matrix that has names. Its attribute `weights` holds the weights of the
#'   matrices, and `converged` says whether the iteration met its tolerance.
#' @examples
#' covariances <- lapply(split(iris[1:4], iris$Species), cov)
#' simavg_mean(covariances, metric = "wasserstein", weights = "uniform")
#' @export
simavg_mean <- function(matrices, ..., normalize = FALSE, quiet = FALSE) {
  is_unnamed_array <- is.array(matrices) && is.null(rownames(matrices)) && is.null(colnames(matrices))
  matrices <- lapply(as_layer_list(matrices), as_ready_matrix)
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  # The command names the matrix of a file after the file.
  handed <- hand_over(`names<-`(matrices, ifelse(vapply(matrices, is_path, TRUE), "", names(matrices))), folder)
  file <- file.path(folder, "mean.csv")
  arguments <- c("mean", paste0("--out=", file), if (isTRUE(normalize)) "--normalize")
  result <- run_command(arguments, write_settings(list(...), handed$inputs, folder), quiet)
  mean <- read_mean(file, as.character(unlist(handed$labels)))
  if (is_unnamed_array) dimnames(mean) <- NULL
  structure(mean, weights = stats::setNames(as.double(result$weights), result$names), converged = result$converged)
}

as_ready_matrix <- function(values) {
  if (inherits(values, "dist")) {
    refuse("bad-input", "A dist object is no matrix of similarities. `simavg()` takes it as a layer.")
  }
  if (is.data.frame(values) || methods::is(values, "Matrix")) as.matrix(values) else values
}

# A mean without labels has no header.
read_mean <- function(file, labels) {
  if (grepl("^-?[0-9]", readLines(file, n = 1), useBytes = TRUE)) {
    return(do.call(rbind, lapply(readLines(file), parse_numbers)))
  }
  nodes <- own_order(read_header(file)[-1], labels)$names
  structure(read_numbers(file), dimnames = list(nodes, nodes))
}
