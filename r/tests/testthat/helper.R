# Three groups of ten nodes, in a table with so many columns.
measurements <- function(columns, seed = columns, nodes = paste0("n", 1:30)) {
  withr::local_seed(seed)
  centres <- matrix(stats::rnorm(3 * columns, sd = 4), 3)
  values <- centres[rep(1:3, each = 10), ] + stats::rnorm(30 * columns)
  structure(values, dimnames = list(nodes, paste0("f", seq_len(columns))))
}

two_tables <- function(...) list(a = measurements(6, ...), b = measurements(8, ...))

shuffled <- function(table, seed = 1) {
  table[withr::with_seed(seed, sample(nrow(table))), , drop = FALSE]
}

# The mean, with its nodes in the order of their names.
mean_of <- function(...) {
  mean <- as.matrix(simavg(..., quiet = TRUE))
  mean[sort(rownames(mean)), sort(rownames(mean))]
}

cosines <- function(values) {
  products <- tcrossprod(as.matrix(values))[sort(rownames(values)), sort(rownames(values))]
  products / sqrt(outer(diag(products), diag(products)))
}

# Invented papers on two topics, with the columns of bibliometrix.
papers <- function() {
  topics <- list(c("SOIL", "RAIN", "CROP", "SEED"), c("STAR", "ORBIT", "COMET", "MOON"))
  keywords <- withr::with_seed(1, vapply(rep(topics, 20), function(words) paste(sample(words, 2), collapse = ";"), ""))
  frame <- data.frame(
    AU = paste("AUTHOR", LETTERS[1:4]), TI = paste("ON", state.name[1:40]), SO = "ANNALS",
    PY = rep(2011:2020, each = 4), DE = keywords, UT = paste0("WOS:", 1:40), SR = paste("PAPER", 1:40), DB = "ISI"
  )
  structure(frame, row.names = frame$SR, class = c("bibliometrixDB", "data.frame"))
}

real_data <- function(...) {
  testthat::skip_if(!nzchar(Sys.getenv("SIMAVG_DATA")), "SIMAVG_DATA is not set")
  file.path(Sys.getenv("SIMAVG_DATA"), "data", ...)
}
