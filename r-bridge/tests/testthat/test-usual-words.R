test_that("measures and missing values go by their usual names", {
  expect_equal(
    centrality_table(fit, c("expectedInfluence", "Bridge Expected Influence")),
    centrality_table(fit, c("EI", "BEI"))
  )
  expect_equal(difference_table(fit, "ExpectedInfluence"), difference_table(fit, "EI"))
  pdf(NULL)
  on.exit(dev.off())
  expect_equal(
    plot(fit, "differences", measure = "expectedInfluence"),
    plot(fit, "differences", measure = "EI")
  )
  gaps <- replace(marks, cbind(1:3, 1:3), NA)
  expect_equal(nobs(suppressWarnings(selgraph(gaps, missing = "listwise", seed = 1))), 85)
})

test_that("an argument of bootnet or NCT gets an error that names ours", {
  edgewise <- 'fit with method = "edgewise"'
  expect_error(selgraph(marks, default = "EBICglasso"), edgewise, class = "selgraph_input_error")
  expect_error(selgraph(marks, method = "EBICglasso"), edgewise)
  expect_error(selgraph(marks, "EBICglasso"), edgewise)
  expect_error(selgraph(marks, tuning = 0.25), "ebic_gamma =")
  expect_error(selgraph(marks, corMethod = "cor_auto"), "Did you mean correlation\\?")
  expect_error(selgraph(marks, groups = groups), "communities = .*selgraph_groups\\(\\)")
  expect_error(selgraph_groups(iris, "Species", it = 100), "Did you mean n_perm\\?")
  expect_error(case_drop(fit, marks, nBoots = 100), "Did you mean runs\\?")
  expect_error(plan_sample_size(fit, nCases = 100), "Did you mean nobs\\?")
  expect_error(centrality_table(fit, include = "Strength"), "Did you mean measures\\?")
  expect_error(edge_table(fit, alpha = 0.01), "level = 0.95")
})

test_that("the code for closeness and betweenness gives qgraph's values", {
  expected <- qgraph::centrality_auto(weight_matrix(fit))$node.centrality
  for (measure in c("Closeness", "Betweenness")) {
    message <- tryCatch(centrality_table(fit, measure), error = conditionMessage)
    code <- sub(".*In R, run:", "", message)
    expect_equal(unname(eval(parse(text = code))), expected[[measure]])
  }
})
