library(testthat)
library(simavg)

test_check("simavg")
