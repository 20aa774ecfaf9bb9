bfi <- psych::bfi[1:25]
complete <- stats::na.omit(bfi)[1:400, 1:10]
edgewise <- selgraph(complete, method = "edgewise")

ebic_glasso <- function(...) {
  suppressMessages(suppressWarnings(qgraph::EBICglasso(...)))
}

# glasso's default threshold of convergence is 1e-4.
expect_same_network <- function(fit, theirs) {
  ours <- weight_matrix(fit, penalized = TRUE)
  testthat::expect_equal(ours != 0, theirs != 0)
  testthat::expect_lt(max(abs(ours - theirs)), 1e-4)
}

test_that("the penalised weights are those of EBICglasso", {
  rows <- stats::na.omit(bfi)
  for (gamma in c(0, 0.5, 1)) {
    theirs <- ebic_glasso(cor(rows), n = nrow(rows), gamma = gamma)
    expect_same_network(selgraph(rows, method = "edgewise", ebic_gamma = gamma), theirs)
  }
  expect_equal(as.matrix(edgewise, penalized = TRUE), weight_matrix(edgewise, penalized = TRUE))
  expect_error(weight_matrix(fit, penalized = TRUE), 'Fit with method = "edgewise"')
  expect_error(weight_matrix(edgewise, penalized = "yes"), "TRUE or FALSE")
})

test_that("with missing values, EBIC counts the rows of the average pair, as bootnet does", {
  compare_with_qgraph <- function(rows) {
    counts <- crossprod(!is.na(rows))
    corr <- cor(rows, use = "pairwise.complete.obs")
    theirs <- ebic_glasso(corr, n = mean(counts[lower.tri(counts)]))
    fit <- suppressWarnings(selgraph(rows, method = "edgewise", missing = "pairwise"))
    expect_same_network(fit, theirs)
    theirs
  }
  compare_with_qgraph(bfi)

  # With this many gaps, counting all rows would give another graph.
  set.seed(1)
  gaps <- bfi[1:600, ]
  gaps[matrix(stats::runif(600 * 25) < 0.2, nrow = 600)] <- NA
  by_all_rows <- ebic_glasso(cor(gaps, use = "pairwise.complete.obs"), n = 600)
  expect_lt(sum(compare_with_qgraph(gaps) != 0), sum(by_all_rows != 0))
})

test_that("no seed is drawn or shown, and two calls give the same fit", {
  set.seed(1)
  before <- .Random.seed
  again <- selgraph(complete, method = "edgewise")
  compare <- function() selgraph_groups(iris, "Species", method = "edgewise", n_perm = 99)
  expect_identical(invariance_test(compare()), invariance_test(compare()))
  expect_identical(.Random.seed, before)
  expect_identical(again, edgewise)
  expect_output(print(edgewise), "400 observations$")
  expect_true(is.na(glance(edgewise)$seed))
})

test_that("update() gives each method its own defaults, and carries no seed between them", {
  default <- selgraph(complete)
  expect_identical(update(default, method = "edgewise"), edgewise)

  set.seed(2)
  expected <- selgraph(complete)
  set.seed(2)
  expect_identical(update(edgewise, method = "smle")$saved, expected$saved)
  expect_null(update(edgewise, ebic_gamma = 0, evaluate = FALSE)$seed)
  expect_equal(update(default, method = NULL)$selection$seed, default$selection$seed)
})

test_that("coefficients and graphs have the selected entries of the inverse correlation matrix", {
  precision <- solve(cor(complete))
  pcor <- -stats::cov2cor(precision) * edgewise$adjacency
  expect_true(any(pcor[lower.tri(pcor)] == 0))
  is_listed <- lower.tri(pcor, diag = TRUE) & (edgewise$adjacency | diag(10) == 1)
  # All entries are divided by one estimate of their bias, which for Gaussian rows is known.
  bias <- precision[1, 1] / coef(edgewise)[[1]]
  expect_equal(unname(coef(edgewise)), precision[is_listed] / bias)
  expect_equal(bias, 400 / (400 - 10 - 2), tolerance = 0.01)
  expect_equal(unname(coef(edgewise, weights = "pcor")), pcor[lower.tri(pcor) & pcor != 0])
  expect_equal(edgewise$partial_corr, pcor + diag(10))
  expect_equal(qgraph::getWmat(qgraph::qgraph(edgewise, DoNotPlot = TRUE, labels = TRUE)), pcor,
    ignore_attr = TRUE
  )
  graph <- igraph::as.igraph(edgewise, signed = TRUE)
  expect_equal(igraph::as_adjacency_matrix(graph, attr = "weight", sparse = FALSE), pcor)
  expect_equal(glance(edgewise)$edges, sum(pcor != 0) / 2)
})

test_that("tidy(), vcov() and confint() agree with the tests of their terms", {
  for (weights in c("pcor", "precision")) {
    table <- tidy(edgewise, conf.int = TRUE, weights = weights)
    tests <- t_test(edgewise, table$term)
    expect_equal(table, tidy(tests)[names(table)], ignore_attr = TRUE)
    expect_equal(unname(confint(edgewise, weights = weights)[, 2]), tests$conf.high)
    last <- nrow(table) - 1:2
    difference <- t_test(edgewise, paste(table$term[last], collapse = " - "))
    covariance <- vcov(edgewise, weights = weights)[last, last]
    expect_equal(sum(covariance * c(1, -1, -1, 1)), difference$std.error^2)
  }
})

test_that("top gives the largest edges, with wider intervals", {
  for (one in list(fit, edgewise, selgraph_groups(iris, "Species", seed = 1, n_perm = 99))) {
    edges <- edge_table(one)
    largest <- edges[order(-abs(edges$estimate))[1:2], ]
    top <- edge_table(one, top = 2)
    expect_equal(top$estimate, largest$estimate)
    expect_true(all(top$ci_lower < largest$ci_lower & top$ci_upper > largest$ci_upper))
  }
})

test_that("all pairs get a verdict, in a table and in a plot", {
  table <- pair_table(edgewise, level = 0.9, negligible = 0.15, adjust = "BY")
  pcor <- -stats::cov2cor(solve(cor(complete)))
  expect_equal(table$estimate, pcor[lower.tri(pcor)])
  expect_equal(table$pvalue_adj, stats::p.adjust(table$pvalue, "BY"))
  expect_equal(table$verdict == "present", table$pvalue_adj <= 0.1)
  expect_setequal(table$verdict, c("present", "negligible", "undecided"))
  expect_equal(pairs(edgewise, level = 0.9, negligible = 0.15, adjust = "BY"), table)

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(drawn <- plot(edgewise, "pairs", negligible = 0.15))
  expect_equal(drawn, pair_table(edgewise, negligible = 0.15))
  expect_equal(nrow(plot(edgewise, "pairs", nodes = c("C1", "A2", "A1"))), 3)
  expect_error(plot(edgewise, "pairs", weights = "precision"), "Leave out weights")
  expect_error(pairs(fit), 'Fit with method = "edgewise" to use pair_table().', fixed = TRUE)
})

test_that("data that the method cannot fit give an error of both classes", {
  indefinite <- data.frame(
    a = c(1:40, 1:40, rep(NA, 40)),
    b = c(1:40 + sin(1:40), rep(NA, 40), 1:40),
    c = c(rep(NA, 40), 1:40 + cos(1:40), 40:1 + sin(1:40))
  )
  for (data in list(complete[1:15, ], indefinite)) {
    error <- expect_error(
      suppressWarnings(selgraph(data, method = "edgewise", missing = "pairwise")),
      'Use the default method, method = "smle"'
    )
    expect_s3_class(error, "selgraph_input_error")
    expect_s3_class(error, "selgraph_fit_error")
  }
})

test_that("case_drop() prints, plots and goes into a report, without R's generator", {
  set.seed(1)
  before <- .Random.seed
  expect_warning(
    dropped <- case_drop(edgewise, complete, runs = 50, measures = "EI"),
    "Use runs = 1000",
    class = "selgraph_case_drop_few_runs"
  )
  expect_identical(.Random.seed, before)
  passing <- dropped$table$dropped[dropped$table$share_above > 0.95]
  expect_equal(dropped$cs, c(EI = max(passing, na.rm = TRUE)))
  expect_output(print(dropped), "EI +CS = 0.*Use runs = 1000")

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(dropped, main = "Stability"))

  path <- write_report(edgewise, tempfile(), measures = "EI", case_drop = dropped)
  page <- paste(readLines(path), collapse = " ")
  expect_match(page, sprintf("coefficient is %.2f for EI", dropped$cs), fixed = TRUE)
  expect_match(page, "Warning: Use runs = 1000", fixed = TRUE)
  other <- update(edgewise, ebic_gamma = 0)
  expect_error(write_report(other, path, case_drop = dropped), "of this fit")
})

test_that("case_drop() takes the fit's own data, with its formula and clusters", {
  expect_error(case_drop(edgewise), "Pass the data")
  expect_error(case_drop(edgewise, complete[-1, ]), "that the fit was made from")
  expect_error(case_drop(fit, marks), 'Fit with method = "edgewise" to use case_drop()',
    fixed = TRUE
  )
  data <- cbind(complete, school = rep(1:100, each = 4))
  adjusted <- selgraph(. ~ A1, data, clusters = "school", method = "edgewise")
  dropped <- suppressWarnings(case_drop(adjusted, data, runs = 20))
  expect_equal(range(dropped$table$kept), c(25, 95))
  expect_equal(dropped$figure$x_label, "Clusters dropped (%)")
})
