# A call's layers and settings, as files in a folder that lasts as long as the call.

new_folder <- function() {
  folder <- tempfile("simavg-", tmpdir = tempdir(check = TRUE))
  dir.create(folder)
  folder
}

# Such a folder is gone by the time that anyone reads of it.
without_own_folders <- function(text) {
  gsub(paste0("\\Q", as_utf8(tempdir()), "\\E/simavg-[0-9a-f]+/(settings\\.json: )?"), "", text, perl = TRUE)
}

# One entry for each layer. A name that the user has not given is empty.
as_layer_list <- function(layers) {
  layers <- one_by_one(layers)
  if (length(layers) == 0) {
    refuse("bad-input", "There is no layer. If the paths come from a pattern, no file matches it.")
  }
  given <- if (is.null(names(layers))) character(length(layers)) else as_utf8(names(layers))
  given[is.na(given)] <- ""
  if (anyDuplicated(given[nzchar(given)])) {
    refuse("bad-input", "Two layers have the name '", given[nzchar(given) & duplicated(given)][1], "'. Rename one.")
  }
  stats::setNames(lapply(seq_along(layers), function(at) layers[[at]]), given)
}

one_by_one <- function(layers) {
  if (length(dim(layers)) == 3) {
    slices_of(layers)
  } else if (is_path(layers)) {
    as.list(layers)
  } else if (!is.list(layers) || inherits(layers, c("data.frame", "igraph"))) {
    list(layers)
  } else {
    layers
  }
}

# The slices of an array share their rows, so numbers name those as well as anything would.
slices_of <- function(stack) {
  sides <- list(rownames(stack), colnames(stack))
  if (is.null(sides[[1]]) && is.null(sides[[2]])) sides <- lapply(dim(stack)[1:2], seq_len)
  slices <- lapply(seq_len(dim(stack)[3]), function(at) array(stack[, , at], dim(stack)[1:2], sides))
  stats::setNames(slices, dimnames(stack)[[3]])
}

is_path <- function(layer) {
  is.character(layer) && is.null(dim(layer))
}

# Returns the inputs, and for each its layer's name and the names of its rows.
hand_over <- function(layers, folder) {
  handed <- list(inputs = character(), names = character(), labels = list(), unnamed = character())
  for (at in seq_along(layers)) {
    layer <- layers[[at]]
    given <- names(layers)[at]
    name <- if (nzchar(given)) given else paste0("layer", at)
    if (is_path(layer)) {
      input <- path_input(layer, given)
    } else {
      object <- as_object(layer, name)
      object$header[c("name", "is_named")] <- list(name, nzchar(given))
      input <- write_object(object, file.path(folder, paste0(at, ".r-object")))
      handed$labels <- c(handed$labels, list(as.character(object$labels)))
      if (is.null(object$labels)) handed$unnamed <- c(handed$unnamed, name)
    }
    handed$inputs <- c(handed$inputs, as_utf8(input))
    handed$names <- c(handed$names, name)
  }
  check_names(handed, layers)
  handed
}

# Numbers are all that rows without names could be matched with.
check_names <- function(handed, layers) {
  if (length(handed$unnamed) > 0 && !all(grepl("^[0-9]+$", unlist(handed$labels), useBytes = TRUE))) {
    refuse(
      "matched-by-position", "The rows of '", handed$unnamed[1], "' have no names, so they cannot be matched with ",
      "those of the other layers. Give it row names."
    )
  }
  # The command warns of other rows without names, but takes the numbers of vertices for ids.
  graphs <- intersect(handed$unnamed, handed$names[vapply(layers, inherits, TRUE, "igraph")])
  if (length(graphs) > 0 && length(layers) > 1) {
    warning(condition_of("warning", "numbered-rows", paste0(
      "The vertices of '", graphs[1], "' have no names, so they are matched by position. Set `V(graph)$name`."
    )))
  }
}

path_input <- function(path, name) {
  if (length(path) != 1 || is.na(path) || grepl("=", name, fixed = TRUE)) {
    refuse("bad-input", "A layer that is a file needs one path, and a name without '='.")
  }
  paste0(name, if (nzchar(name)) "=", as_utf8(path.expand(path)))
}

# A data frame stands for the file that a setting names.
setting_value <- function(value, name, folder) {
  if (is.data.frame(value)) {
    return(as_utf8(write_csv(value, file.path(folder, paste0(make.names(name), ".csv")))))
  }
  check_value(value, name)
  if (is.list(value) || length(value) != 1 || !is.null(names(value))) {
    entries <- lapply(seq_along(value), function(at) setting_value(value[[at]], name, folder))
    return(if (is.null(names(value))) entries else stats::setNames(entries, as_utf8(names(value))))
  }
  lone_value(value)
}

check_value <- function(value, name) {
  is_plain <- (is.atomic(value) || is.list(value)) && !anyNA(value)
  if (!is_plain || !all(nzchar(names(value)))) {
    refuse("bad-setting", "`", name, "` cannot be that. Give values without NA, and name all of them or none.")
  }
}

lone_value <- function(value) {
  if (is.logical(value)) {
    value
  } else if (is.numeric(value) && is.finite(value)) {
    structure(exact_text(value), class = "json")
  } else {
    as_utf8(if (is.character(value) && startsWith(value, "~")) path.expand(value) else value)
  }
}

write_settings <- function(settings, inputs, folder) {
  if (length(settings) > 0 && (is.null(names(settings)) || !all(nzchar(names(settings))))) {
    refuse("bad-setting", "Settings need their names, as in `metric = \"frobenius\"`. Put several layers in a list.")
  }
  keys <- c("inputs", names(settings))
  if (anyDuplicated(keys)) {
    refuse("bad-setting", "`", keys[anyDuplicated(keys)], "` is given twice.")
  }
  settings <- Filter(Negate(is.null), settings)
  values <- Map(setting_value, settings, names(settings), MoreArgs = list(folder = folder))
  file <- file.path(folder, "settings.json")
  write_utf8(as_json(c(list(inputs = I(inputs)), values)), file)
  file
}

# The class of a dist object says what it holds.
with_distances <- function(settings, layers, layer_names) {
  of_distances <- layer_names[vapply(layers, inherits, TRUE, "dist")]
  if (length(of_distances) > 0 && !isTRUE(settings[["distances"]])) {
    settings[["distances"]] <- as.list(union(of_distances, unlist(Filter(is.character, settings[["distances"]]))))
  }
  settings
}

# Runs a command that writes a folder, and gives that folder to `read` with the names of the layers' rows.
with_result <- function(arguments, layers, settings, destination, quiet, read) {
  folder <- new_folder()
  on.exit(unlink(folder, recursive = TRUE))
  handed <- hand_over(layers, folder)
  settings <- with_distances(settings, layers, handed$names)
  if (!is.null(settings[["export"]])) settings[["export"]] <- as.list(settings[["export"]])
  out <- if (is.null(destination$out)) file.path(folder, "result") else path.expand(destination$out)
  arguments <- c(arguments, paste0("--out=", out), if (isTRUE(destination$overwrite)) "--overwrite")
  run_command(arguments, write_settings(settings, handed$inputs, folder), quiet)
  read(out, as.character(unlist(handed$labels)))
}
