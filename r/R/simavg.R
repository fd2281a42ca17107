#' Average the layers of a multiplex network
#'
#' Each layer becomes a matrix of similarities between the nodes. The matrices are averaged, and the mean gives a
#' network and its communities. This is what `simavg aggregate` does. Start with `preset = "auto"`, which chooses the
#' settings from the data and says what it chose.
#'
#' @section Layers:
#' A layer has a row for each node. Rows are matched by their names, so their order does not matter, and a layer may
#' lack some nodes. If no layer has names, rows are matched by position, with a warning.
#'
#' * A path is read as the command reads it: an export, a table, a network file or a 10x folder.
#' * A data frame is bibliometrix's, a table of links, or a table of measurements. Its columns keep their types.
#' * A matrix holds measurements, links to items, or similarities, which its values show. If the nodes are its columns,
#'   as in Seurat, give `t(x)`. If it holds distances, say `distances = TRUE` or name the layer there.
#' * A sparse matrix holds links: between nodes if its columns have the names of its rows, and else to items. If it
#'   holds counts, say `features = TRUE` or name the layer there.
#' * A `dist` object holds distances.
#' * An igraph graph holds links between nodes, or links to items if its vertices have a logical `type`. An edge
#'   attribute `layer` divides it into layers. `weighted = TRUE` keeps the attribute `weight`.
#'
#' @section Settings:
#' Each flag of the command is an argument, with `_` for `-`. These are the usual ones:
#'
#' * `preset = "auto"` chooses the others from the data.
#' * `metric` is `"riemannian"`, `"wasserstein"` or `"frobenius"`, among others.
#' * `groups` asks for a number of communities, and `resolution` for more or fewer.
#' * `unit` says what the nodes of bibliographic records are, such as `"keywords"`, `"authors"` or `"papers"`.
#'   `min_papers` is their threshold, and `years = 2010:2020` their span.
#' * `null = 20` tests the communities against chance, and `bootstrap = 20` says how sure each node is.
#' * `export` names further files for `out`, and `no_matrix = TRUE` saves the memory of the mean.
#'
#' A named vector gives a value for each layer, as in `transform = c(rna = "log-cpm")`. A data frame may stand for a
#' file, as in `attributes` or `thesaurus`. `simavg aggregate --help` lists all settings.
#'
#' @section Conditions:
#' Errors, warnings and messages have the code of the command's message as a class, such as `"few-shared-nodes"`. They
#' also have the class `simavg_few_shared_nodes`, and `simavg_error`, `simavg_warning` or `simavg_message`.
#'
#' @param layers Paths, one object, a named list of paths and objects, or an array with a matrix for each layer in its
#'   third dimension.
#' @param ... Settings, by their names.
#' @param out A folder for the command's result files. Without it, nothing is left on the disk.
#' @param overwrite Whether files in `out` that no earlier run wrote may be replaced.
#' @param quiet Whether progress and messages are left out. Warnings stay.
#' @return A list of class `simavg`, whose nodes are in the order of the rows that were given:
#'
#' * `membership` is a named integer vector. Communities count from 1, the largest first.
#' * `nodes`, `edges`, `communities` and `typical_items` are data frames.
#' * `papers` is there if the nodes are the papers of a data frame. It has a row for each row of that frame, with its
#'   `node` and `community`. `nodes` then has the frame's columns `SR` and `UT` too, for [merge()].
#' * `summary` holds what the run did and found, with every message and choice.
#'
#' [simavg-methods] lists what can be done with it.
#' @examples
#' flowers <- as.matrix(iris[1:4])
#' rownames(flowers) <- paste0("flower", 1:150)
#' fit <- simavg(list(sepals = flowers[, 1:2], petals = flowers[, 3:4]), groups = 3)
#' fit
#' table(fit$membership, iris$Species)
#' @export
simavg <- function(layers, ..., out = NULL, overwrite = FALSE, quiet = FALSE) {
  layers <- as_layer_list(layers)
  settings <- list(...)
  wanted <- c(if (any(vapply(layers, is.data.frame, TRUE))) "records", if (isTRUE(settings[["embedding"]])) "embedding")
  settings[["export"]] <- union(settings[["export"]], wanted)
  fit <- with_result("aggregate", layers, settings, list(out = out, overwrite = overwrite), quiet, read_fit)
  with_papers(fit, layers)
}
