test_that("qgraph's centralities of a fit are ours", {
  theirs <- qgraph::centralityTable(fit, standardized = FALSE)
  expect_equal(
    theirs$value[theirs$measure == "ExpectedInfluence"], centrality_table(fit, "EI")$estimate
  )
  expect_equal(qgraph::centrality_auto(fit), qgraph::centrality_auto(weight_matrix(fit)))
  expect_s3_class(qgraph::centralityPlot(fit, print = FALSE), "ggplot")
  expect_equal(qgraph::getWmat(fit, alpha = 0.001), weight_matrix(fit, alpha = 0.001))
})

test_that("qgraph takes lists of fits, and comparisons of groups", {
  flowers <- selgraph_groups(iris, "Species", method = "edgewise", n_perm = 19)
  matrices <- lapply(flowers$networks, weight_matrix)
  expect_equal(qgraph::centralityTable(flowers), qgraph::centralityTable(matrices))
  expect_equal(qgraph::centralityTable(flowers$networks), qgraph::centralityTable(matrices))
  expect_equal(qgraph::averageLayout(flowers), qgraph::averageLayout(matrices))
  expect_equal(qgraph::averageLayout(fit, fit), qgraph::averageLayout(weight_matrix(fit)))
  expect_error(qgraph::qgraph(flowers), "fit\\$networks")
})

test_that("a threshold that would do nothing, or is none, is pointed out", {
  expect_warning(weight_matrix(fit, adjust = "holm"), class = "selgraph_option_ignored")
  expect_error(weight_matrix(fit, alpha = 5), "alpha must be")
})
