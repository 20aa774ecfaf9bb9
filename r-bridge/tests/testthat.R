library(testthat)
library(selgraph)

test_check("selgraph")
