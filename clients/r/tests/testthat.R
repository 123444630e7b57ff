library(testthat)
library(startimer)

test_check("startimer")
