test_that("rows are matched by their names, and come back in the order of the first layer", {
  tables <- two_tables()
  mixed <- list(a = shuffled(tables$a), b = as.data.frame(shuffled(tables$b, 2)))
  expect_equal(mean_of(mixed), mean_of(tables), tolerance = 1e-10)
  fit <- simavg(mixed, quiet = TRUE)
  expect_identical(names(fit$membership), rownames(mixed$a))
  expect_identical(rownames(as.matrix(fit)), rownames(mixed$a))
  expect_type(fit$membership, "integer")
  expect_equal(sum(table(fit$membership[paste0("n", 1:30)], rep(1:3, each = 10)) == 10), 3)
})

test_that("rows without names are never matched silently", {
  tables <- two_tables()
  expect_warning(simavg(lapply(tables, unname), quiet = TRUE), class = "numbered-rows")
  frames <- lapply(tables, function(values) as.data.frame(unname(values)))
  expect_warning(simavg(frames, quiet = TRUE), class = "numbered-rows")
  expect_error(simavg(list(tables$a, unname(tables$b))), "Give it row names", class = "matched-by-position")
  expect_error(simavg(tables$a[c(1, 1:5), ]), "two rows named 'n1'")
  expect_error(simavg_mean(list(diag(2), cov(tables$a[, 1:2]))), class = "matched-by-position")
  skip_if_not_installed("igraph")
  expect_warning(simavg(rep(list(igraph::make_graph("Zachary")), 2), quiet = TRUE), class = "numbered-rows")
})

test_that("a sparse matrix, a data frame and a graph of the same links give their cosines", {
  skip_if_not_installed("igraph")
  links <- 1 * (measurements(12) > 1)
  links[, 1] <- 1
  pairs <- which(links == 1, arr.ind = TRUE)
  frame <- data.frame(node = factor(rownames(pairs)), item = colnames(links)[pairs[, 2]])
  graph <- igraph::graph_from_data_frame(frame[2:1], directed = FALSE)
  igraph::V(graph)$type <- startsWith(igraph::V(graph)$name, "f")
  sparse <- Matrix::Matrix(links, sparse = TRUE)
  for (layer in list(sparse, methods::as(sparse, "nMatrix"), frame, graph)) {
    expect_equal(mean_of(layer, metric = "frobenius"), cosines(links), tolerance = 1e-12)
  }
})

test_that("a network is the same as a graph, a sparse matrix and a matrix", {
  skip_if_not_installed("igraph")
  graph <- igraph::make_graph("Zachary")
  igraph::V(graph)$name <- paste0("v", 1:34)
  igraph::E(graph)$weight <- rep(1:3, 26)
  sparse <- Matrix::forceSymmetric(igraph::as_adjacency_matrix(graph, attr = "weight"))
  expected <- mean_of(graph, metric = "frobenius", weighted = TRUE)
  for (layer in list(sparse, sparse[34:1, ], as.matrix(sparse))) {
    expect_equal(mean_of(layer, metric = "frobenius", weighted = TRUE), expected, tolerance = 1e-12)
  }
  igraph::E(graph)$layer <- rep(c("work", "play"), 39)
  expect_named(weights(suppressWarnings(simavg(graph, quiet = TRUE))), c("work", "play"))
})

test_that("a sparse matrix stays sparse", {
  skip_if_not_installed("Matrix")
  wide <- Matrix::sparseMatrix(rep(1:3, 2), c(1, 1, 2, 5e5, 5e5, 3), x = 1, dimnames = list(letters[1:3], NULL))
  expect_equal(sum(lengths(as_object(wide, "wide")$numbers)), 18)
  expect_equal(mean_of(wide, metric = "frobenius")["a", ], c(a = 1, b = 1, c = 0))
  wide[1, 1] <- NA
  expect_error(simavg(wide), "must be finite")
})

test_that("similarities are taken as they are, in a list or an array, and a dist object as distances", {
  kernels <- lapply(two_tables(), function(values) exp(-as.matrix(dist(values))^2 / 100))
  expected <- (kernels$a + kernels$b)[sort(rownames(kernels$a)), sort(rownames(kernels$a))] / 2
  for (layers in list(list(kernels$a, shuffled(kernels$b)), simplify2array(kernels))) {
    expect_equal(mean_of(layers, metric = "frobenius", weights = "uniform"), expected, tolerance = 1e-14)
  }
  nameless <- expect_silent(simavg(unname(simplify2array(kernels)), quiet = TRUE))
  expect_identical(nameless$summary$layers$kind, c("similarity", "similarity"))

  distances <- lapply(two_tables(), dist)
  stack <- simplify2array(lapply(distances, as.matrix))
  expect_equal(mean_of(distances), mean_of(two_tables(), unscaled = TRUE), tolerance = 1e-6)
  expect_identical(mean_of(stack, distances = TRUE), mean_of(distances))
  expect_match(capture_warnings(simavg(stack, quiet = TRUE))[1], "`distances = \"a\"`", fixed = TRUE)
})

test_that("numbers travel without loss", {
  kernel <- stats::cor(t(measurements(50)))
  kernel[lower.tri(kernel)] <- t(kernel)[lower.tri(kernel)]
  fit <- simavg(kernel, metric = "frobenius", no_normalize = TRUE, resolution = 1 + 2^-50, quiet = TRUE)
  expect_identical(as.matrix(fit), kernel)
  expect_identical(fit$summary$options$resolution, 1 + 2^-50)
  expect_identical(fit$edges$weight, kernel[cbind(fit$edges$from, fit$edges$to)])
})

test_that("names stay as they are, in any locale", {
  odd <- c("Zo\u00eb", "\u94a1", "NA", "007", "=1+1", "a \"b\", c", "-x;@y", "back\\slash", "'it'", "TRUE", "#1")
  unmarked <- rawToChar(as.raw(c(0x63, 0xc3, 0xa9)))
  nodes <- c(odd, " pad ", "a\nb", iconv("M\u00fcller", "UTF-8", "latin1"), unmarked, 1:15)
  plain <- simavg(two_tables(), weights = c(3, 1), quiet = TRUE)
  for (locale in c("C", Sys.getlocale("LC_CTYPE"))) {
    withr::with_locale(c(LC_CTYPE = locale), {
      tables <- stats::setNames(two_tables(nodes = nodes), c("g\u00e8nes, old", "b=c"))
      facts <- data.frame(node = nodes, note = "\u00e9", code = "01")[-3, ]
      fit <- simavg(tables, attributes = facts, weights = stats::setNames(c(3, 1), names(tables)), quiet = TRUE)
      expect_identical(names(fit$membership), nodes)
      expect_equal(unname(as.matrix(fit)), unname(as.matrix(plain)), tolerance = 1e-10)
      expect_true(all(fit$edges$from %in% nodes))
      expect_identical(fit$nodes[-3, names(facts)], facts)
      expect_match(fit$summary$notes, "^attributes.csv: 29 of 30", all = FALSE)
      expect_identical(weights(fit), stats::setNames(c(0.75, 0.25), names(tables)))
    })
  }
  expect_error(simavg(measurements(5, nodes = c(rawToChar(as.raw(0xe9)), 2:30))), "unknown encoding")
})

test_that("the type of a column is not guessed again", {
  frame <- data.frame(id = sprintf("%03d", 1:30), measurements(5), row.names = NULL)
  frame$scaled <- scale(measurements(2))
  fit <- simavg(frame, quiet = TRUE)
  expect_identical(names(fit$membership), frame$id)
  expect_identical(fit$summary$layers$items, 7L)
})

test_that("papers can be merged back into bibliometrix's frame, also duplicates and those left out", {
  frame <- shuffled(papers())
  frame <- frame[c(1:20, NA, 21:40, 3), ]
  fit <- suppressWarnings(simavg(frame, unit = "papers", years = 2012:2020, quiet = TRUE))
  is_mapped <- !is.na(frame$PY) & frame$PY > 2011
  expect_identical(!is.na(fit$papers$community), is_mapped)
  expect_identical(fit$nodes$title[match(fit$papers$node, fit$nodes$node)][is_mapped], frame$TI[is_mapped])
  merged <- merge(frame, as.data.frame(fit), by = "SR")
  expect_identical(merged$title, merged$TI)
  expect_identical(nrow(merged), sum(is_mapped))
})

test_that("real data give the same mean as objects and as files", {
  files <- real_data("features", "breast", c("mirna.csv", "mrna.csv", "protein.csv"))
  tables <- lapply(files, function(file) shuffled(as.matrix(utils::read.csv(file, row.names = 1))))
  expect_equal(mean_of(tables, preset = "auto"), mean_of(files, preset = "auto"), tolerance = 1e-9)
  export <- real_data("exports", "management.csv.gz")
  expect_identical(
    mean_of(utils::read.csv(export), unit = "keywords", min_papers = 5),
    mean_of(export, unit = "keywords", min_papers = 5)
  )
})
