# The way back from the nodes of a map of papers to the rows of bibliometrix's data frame.

# The columns by which bibliometrix knows a paper.
keys_of_papers <- c("SR", "UT")

# Adds the keys to the nodes, and the table `papers` with a row for each row of the data frame.
with_papers <- function(fit, layers) {
  records <- fit[["records"]]
  frames <- which(vapply(layers, is.data.frame, TRUE) & seq_along(layers) %in% records$source)
  if (length(frames) == 0) {
    if (NROW(records) == 0) fit[["records"]] <- NULL
    return(fit)
  }
  keys <- Reduce(intersect, lapply(layers[frames], names), keys_of_papers)
  papers <- do.call(rbind, lapply(unname(frames), function(at) papers_of(layers[[at]], keys, records, at)))
  first <- match(fit$nodes$node, papers$node)
  for (key in setdiff(keys, names(fit$nodes))) {
    fit$nodes[[key]] <- papers[[key]][first]
  }
  fit$papers <- papers
  fit
}

papers_of <- function(frame, keys, records, source) {
  own <- records[records$source == source, ]
  is_record <- rep(TRUE, nrow(frame))
  if (nrow(own) != nrow(frame)) {
    # A row with nothing in it is no record.
    is_record <- Reduce(`|`, lapply(Filter(is.atomic, frame), function(cells) !is.na(cells) & nzchar(trimws(cells))))
  }
  if (nrow(own) != sum(is_record)) {
    refuse("bad-input", "Some rows of the data frame are no records, such as a row that repeats the header. Drop them.")
  }
  place <- replace(rep(NA, nrow(frame)), is_record, seq_len(nrow(own)))
  papers <- as.data.frame(frame)[keys]
  papers$node <- own$node[place]
  papers$community <- as.integer(own$community[place])
  papers
}
