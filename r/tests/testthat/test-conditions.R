test_that("a misspelt setting is an error that suggests the right one", {
  expect_error(simavg(two_tables(), metrc = "frobenius"), "^there is no setting 'metrc'; did you mean `metric`",
    class = "bad-setting"
  )
  expect_error(simavg(two_tables(), top.k = 3), "`top_k`", class = "simavg_bad_setting")
  expect_error(simavg(two_tables(), seed = NA), "without NA")
  expect_error(simavg(measurements(4), measurements(5)), "in a list")
  expect_error(simavg("absent; echo.csv"), "absent; echo.csv", class = "missing-file")
  expect_error(simavg(list(a = sum)), "'a' is of class function", class = "simavg_error")
})

test_that("warnings and messages have their codes, and their advice can be typed", {
  three <- lapply(1:3, function(seed) measurements(4, seed))
  expect_warning(fit <- simavg(three, max_iter = 1, quiet = TRUE), "`max_iter`", class = "not-converged")
  expect_false(fit$summary$converged)
  expect_warning(simavg_mean(lapply(three, cov), max_iter = 1), class = "not-converged")

  advice <- tryCatch(simavg(list(genes = measurements(6))), features = conditionMessage)
  call <- sprintf("simavg(list(genes = abs(measurements(6))), %s, quiet = TRUE)", sub(".*`(.*)`.*", "\\1", advice))
  expect_identical(suppressWarnings(eval(parse(text = call)))$summary$layers$kind, "two-mode")
  expect_silent(simavg(two_tables(), preset = "auto", quiet = TRUE))
})

test_that("a missing or old command says how to get one", {
  withr::local_options(simavg.command = "no-such-simavg")
  expect_error(simavg(two_tables()), "cargo install", class = "no-command")
  skip_on_os("windows")
  old <- withr::local_tempfile()
  writeLines(c("#!/bin/sh", "echo simavg 0.1.0"), old)
  Sys.chmod(old, "700")
  withr::local_options(simavg.command = old)
  expect_error(simavg_command(), "or later", class = "old-command")
})

test_that("progress shows, and an interrupt ends the command", {
  skip_on_os("windows")
  is_running <- function() any(vapply(ps::ps_children(ps::ps_handle()), ps::ps_status, "") != "zombie")
  was_running <- FALSE
  interrupt <- function(progress) {
    was_running <<- is_running()
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  outcome <- tryCatch(
    suppressMessages(withCallingHandlers(simavg(two_tables(), null = 1e6), progress = interrupt)),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_true(was_running)
  expect_false(is_running())
  expect_length(list.files(tempdir(), "^simavg-"), 0)
})
