flowers <- selgraph_groups(iris, "Species", seed = 1, n_perm = 19)

test_that("an option that would be lost in the dots is pointed out", {
  expect_warning(coef(fit, "pcor"), "without a name", class = "selgraph_option_ignored")
  expect_warning(vcov(fit, weight = "pcor"), "Did you mean weights\\?")
  expect_warning(tidy(fit, level = 0.9), "Did you mean conf.level\\?")
  expect_silent(vcov(fit, complete = FALSE)) # as the package car calls it
})

test_that("a fit converts to its table of edges", {
  expect_equal(data.frame(fit), edge_table(fit))
  expect_equal(as.data.frame(flowers, adjust = "holm"), edge_table(flowers, adjust = "holm"))
  expect_equal(coef(summary(fit)), edge_table(fit))
})

test_that("the coefficients of a comparison are its differences", {
  test <- t_test(flowers, level = 0.9, hypotheses = paste(
    "pcor[Sepal.Length, Sepal.Width | setosa] -",
    "pcor[Sepal.Length, Sepal.Width | virginica]"
  ))
  name <- "pcor[Sepal.Length, Sepal.Width]: setosa - virginica"
  expect_equal(coef(flowers)[[name]], test$estimate)
  expect_equal(c(confint(flowers, name, level = 0.9)), c(test$conf.low, test$conf.high))
  expect_equal(rownames(confint(flowers)), names(coef(flowers)))
  expect_error(vcov(flowers), "t_test")
  expect_error(igraph::as.igraph(flowers), "fit\\$networks")
})

test_that("data come first, and groups may be a table of one column", {
  expect_error(selgraph(data = marks), "as the first argument")
  by_column <- selgraph_groups(iris[1:4], iris["Species"], seed = 1, n_perm = 19)
  expect_equal(coef(by_column), coef(flowers))
})

test_that("set.seed() governs a fit, and a fit with a seed leaves the session as it was", {
  draw_fit <- function() {
    set.seed(1)
    selgraph(marks)
  }
  expect_equal(coef(draw_fit()), coef(draw_fit()))
  describe_session <- function() list(.Random.seed, options(), getwd())
  before <- describe_session()
  centrality_table(selgraph(marks, seed = 1), "EI")
  selgraph_groups(iris, "Species", method = "edgewise", n_perm = 19)
  expect_identical(describe_session(), before)
})
