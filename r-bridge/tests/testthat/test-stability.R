# The seeds of reruns exceed R's integers, so Python's tests make the reruns by hand. These check
# that R hands it the same data, in each way that a fit can take them.

rerun <- function(fit, data, ...) {
  table <- suppressWarnings(stability(fit, data, runs = 3, n_perm = 99, ...))
  attributes(table)[c("fit", "tests")] <- NULL
  as.data.frame(table)
}
flowers <- selgraph_groups(iris, "Species", seed = 1, n_perm = 99)

test_that("a centrality has the fit's own estimates and ranks, and their ranges", {
  fit <- selgraph(attitude, seed = 1)
  table <- rerun(fit, attitude, measure = "NS")
  own <- centrality_table(fit, "NS")
  expect_equal(table$estimate, own$estimate)
  expect_equal(table$rank, rank(-own$estimate, ties.method = "min"))
  expect_equal(sum(table$strongest), 1)
  expect_true(any(table$estimate_min < table$estimate_max))
})

test_that("groups start with the tests of equal networks", {
  table <- rerun(flowers, iris)
  expect_equal(table$test[1:3], rownames(invariance_test(flowers)))
  expect_equal(table$pvalue[1:3], invariance_test(flowers)$pvalue)
  expect_equal(c(na.omit(table$pvalue[-(1:3)])), edge_table(flowers)$pvalue)
})

test_that("every way to give the groups gives the same reruns", {
  expected <- rerun(flowers, iris)
  tables <- split(iris[1:4], iris$Species)
  expect_equal(rerun(selgraph_groups(tables, seed = 1, n_perm = 99), tables), expected)
  # Rows in another order get other permutations, so only the edges agree.
  expect_equal(rerun(flowers, rev(tables))[-(1:3), ], expected[-(1:3), ])
  expect_equal(rerun(flowers, unname(tables)), expected)
  by_formula <- selgraph_groups(~., "Species", iris, seed = 1, n_perm = 99)
  expect_equal(rerun(by_formula, iris), expected)
  by_labels <- selgraph_groups(iris[1:4], iris$Species, seed = 1, n_perm = 99)
  expect_equal(rerun(by_labels, iris[1:4]), expected)

  path <- write_selgraph(flowers, tempfile())
  expect_equal(rerun(read_selgraph(path), iris, groups = "Species"), expected)
})

test_that("pairs, clusters and missing values are taken as the fit took them", {
  before <- iris[51:100, 1:4]
  after <- iris[101:150, 1:4]
  after[1:3, 1] <- NA
  fit <- selgraph_groups(before, after, paired = TRUE, missing = "fiml", seed = 1, n_perm = 99)
  expect_equal(rerun(fit, list(before, after))$pvalue[1:3], invariance_test(fit)$pvalue)
  expect_error(rerun(fit, list(before, after), paired = FALSE), "must be those")
  expect_error(stability(fit, before, after), "in one list")
  expect_error(stability(fit, before), "in one list")

  plots <- cbind(iris, plot = rep(1:50, 3))
  fit <- selgraph_groups(plots, "Species", clusters = "plot", seed = 1, n_perm = 99)
  expect_equal(unique(rerun(fit, plots, measure = "EI")$measure), "EI")
})

test_that("each refusal gives advice that works", {
  expect_error(stability(flowers), "Pass the data, as in stability")
  expect_error(stability(flowers, iris[-1, ]), "must be those that the fit was made from")
  expect_error(stability(flowers$networks$setosa, iris), "of the whole comparison")
  by_lost_variable <- local({
    col <- "Species"
    selgraph_groups(iris, col, seed = 1, n_perm = 99)
  })
  expect_error(stability(by_lost_variable, iris), "Pass groups again")
  expect_error(check_calibration(flowers), "as a network of its own")
  edgewise <- selgraph_groups(iris, "Species", method = "edgewise", n_perm = 99)
  expect_error(stability(edgewise), "needs no seed")
})

test_that("the warning has its class, and reaches the report with each table's figure", {
  fit <- selgraph(USJudgeRatings[1:8], seed = 1)
  expect_warning(
    ranks <- stability(fit, USJudgeRatings[1:8], runs = 20, measure = "NS"),
    "Consider method = \"edgewise\"",
    class = "selgraph_seed_dependent"
  )
  edges <- suppressWarnings(stability(fit, USJudgeRatings[1:8], runs = 3))
  path <- write_report(fit, tempfile(), stability = list(edges, ranks), nodes = "CONT")
  page <- paste(readLines(path, encoding = "UTF-8"), collapse = " ")
  for (text in c("[seed-dependent]", "Reruns of the edges", "ranks in node strength (NS)")) {
    expect_match(page, text, fixed = TRUE)
  }

  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_equal(rev(plot(ranks)$value), sort(ranks$rank))
  tests <- suppressWarnings(stability(flowers, iris, runs = 3, n_perm = 99))
  expect_equal(utils::tail(plot(tests)$name, 1), "Largest edge")
  differences <- suppressWarnings(stability(flowers, iris, runs = 3, measure = "EI"))
  expect_equal(plot(differences)$value, sort(differences$estimate))
})
