library(testthat)
library(selgraph)

if (selgraph:::can_run_examples()) {
  test_check("selgraph")
} else {
  message("No Python with selgraph was found, so only the tests that need none are run.")
  test_check("selgraph", filter = "setup|citation")
}
