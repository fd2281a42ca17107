test_that("a fit is plain data, and nothing stays on the disk", {
  before <- list.files(c(tempdir(), "."), recursive = TRUE, include.dirs = TRUE, all.files = TRUE)
  fit <- simavg(two_tables(), quiet = TRUE)
  expect_error(simavg(two_tables(), metric = "none"))
  expect_identical(list.files(c(tempdir(), "."), recursive = TRUE, include.dirs = TRUE, all.files = TRUE), before)

  file <- withr::local_tempfile()
  saveRDS(fit, file)
  expect_identical(readRDS(file), fit)
  simavg_report(readRDS(file), file, open = FALSE)
  expect_match(read_utf8(file), "One network from 2 layers")
})

test_that("a folder is written when it is asked for, and other files in it are kept", {
  out <- withr::local_tempdir()
  writeLines("mine", file.path(out, "nodes.csv"))
  expect_error(simavg(two_tables(), out = out, quiet = TRUE), "`overwrite = TRUE`", class = "not-written")
  fit <- simavg(two_tables(), out = out, overwrite = TRUE, export = "graphml", embedding = TRUE, quiet = TRUE)
  expect_true(file.exists(file.path(out, "network.graphml")))
  expect_identical(rownames(fit$embedding), names(fit$membership))
})

test_that("the methods show one result", {
  fit <- simavg(lapply(two_tables(), shuffled), bootstrap = 2, names = c("2" = "Second"), quiet = TRUE)
  expect_output(print(fit), "30 nodes.*3 communities.*2 \\(10 nodes\\) Second")
  expect_output(print(summary(fit)), "Layers:.*route: dense")
  expect_equal(sum(weights(fit)), 1)
  expect_identical(as.data.frame(fit)$community, unname(fit$membership))
  expect_length(as.data.frame(fit)$confidence, 30)
  expect_error(as.data.frame(fit, table = "papers"), "nodes, communities")

  withr::local_pdf(NULL)
  expect_silent(plot(fit, main = "Groups"))
  # Members of a community are drawn nearer to each other than to the rest.
  apart <- as.matrix(dist(fit$drawing[c("x", "y")]))
  is_together <- outer(fit$membership, fit$membership, "==")
  expect_lt(mean(apart[is_together]), mean(apart[!is_together]) / 2)

  skip_if_not_installed("igraph")
  graph <- igraph::as.igraph(fit)
  expect_equal(igraph::strength(graph), stats::setNames(fit$nodes$strength, fit$nodes$node))
  expect_equal(igraph::modularity(graph, fit$membership, weights = igraph::E(graph)$weight), fit$summary$modularity)
})

test_that("a fit without a matrix says how to get one, and one of low rank has it", {
  expect_error(as.matrix(simavg(two_tables(), route = "subspace", quiet = TRUE)), class = "no-matrix")
  links <- list(1 * (measurements(4) > -3), 1 * (measurements(5) > -3))
  expect_equal(
    suppressWarnings(mean_of(links, two_mode = TRUE, metric = "wasserstein", rank = 9)),
    suppressWarnings(mean_of(links, two_mode = TRUE, metric = "wasserstein")),
    tolerance = 1e-3
  )
})

test_that("a network without edges is a fit too", {
  fit <- suppressWarnings(simavg(data.frame(node = c("a", "b", "c"), item = c("x", "y", "z")), quiet = TRUE))
  expect_output(print(fit), "0 edges")
  withr::local_pdf(NULL)
  expect_silent(plot(fit))
  skip_if_not_installed("igraph")
  expect_equal(igraph::vcount(igraph::as.igraph(fit)), 3)
})
