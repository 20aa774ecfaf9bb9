utils::data("api", package = "survey", envir = environment())
nodes <- ~ api00 + ell + meals
stratified <- survey::svydesign(~1, strata = ~stype, weights = ~pw, fpc = ~fpc, data = apistrat)
clustered <- survey::svydesign(~dnum, weights = ~pw, fpc = ~fpc, data = apiclus1)

fit_of <- function(...) suppressWarnings(selgraph(..., seed = 1))
expect_same_fit <- function(first, second) {
  testthat::expect_equal(edge_table(first), edge_table(second))
  testthat::expect_identical(summary(first)$text, summary(second)$text)
}

test_that("a svydesign object gives the fit of its columns, as design, data or x", {
  columns <- fit_of(nodes, apistrat, design = survey_design(~pw, strata = ~stype, fpc = ~fpc))
  expect_equal(columns$corr, cov2cor(as.matrix(survey::svyvar(nodes, stratified))),
    ignore_attr = TRUE
  )
  expect_same_fit(fit_of(nodes, design = stratified), columns)
  expect_same_fit(fit_of(nodes, stratified), columns)
  expect_same_fit(fit_of(apistrat[all.vars(nodes)], design = stratified), columns)
  narrow <- stratified[, c(all.vars(nodes), "stype", "pw", "fpc")]
  expect_same_fit(fit_of(narrow), columns)
  expect_identical(fit_of(. ~ stype, narrow)$nodes, all.vars(nodes))
  halved <- survey::svydesign(~1, weights = ~ I(pw / 2), data = apistrat[c(all.vars(nodes), "pw")])
  expect_identical(fit_of(halved)$nodes, all.vars(nodes))
  expect_error(fit_of(nodes, apistrat[-1, ], design = stratified), "200 rows")
  reversed <- apistrat[200:1, ]
  expect_error(fit_of(reversed[all.vars(nodes)], design = stratified), "another order")
  rownames(reversed) <- NULL
  expect_error(fit_of(nodes, reversed, design = stratified), "differ in column")
})

test_that("the units that subset() emptied still count", {
  design <- survey_design(~pw, psu = ~dnum, fpc = ~fpc)
  columns <- fit_of(nodes, apiclus1, subset = meals > 45, design = design)
  expect_same_fit(fit_of(nodes, subset(clustered, meals > 45)), columns)
  expect_same_fit(fit_of(nodes, clustered, subset = meals > 45), columns)
  without_empty_units <- fit_of(nodes, subset(apiclus1, meals > 45), design = design)
  expect_false(isTRUE(all.equal(vcov(without_empty_units), vcov(columns))))
  expect_equal(
    stability(columns, apiclus1, runs = 2)$selected,
    stability(fit_of(nodes, clustered, subset = meals > 45), clustered, runs = 2)$selected
  )
})

test_that("the effective n of a subgroup is what survey's standard error implies", {
  subgroup <- subset(clustered, meals > 45)
  moments <- survey::svymean(~ ell + meals + I(ell^2) + I(meals^2) + I(ell * meals), subgroup)
  names(moments) <- c("x", "y", "xx", "yy", "xy")
  correlation <- survey::svycontrast(moments, quote((xy - x * y) / sqrt((xx - x^2) * (yy - y^2))))
  implied <- (1 - coef(correlation)^2)^2 / vcov(correlation)
  expect_equal(fit_of(~ ell + meals, subgroup)$nobs_effective, round(c(implied)))
})

test_that("groups of respondents are compared within a subgroup", {
  compare <- function(...) suppressWarnings(selgraph_groups(nodes, ..., seed = 1))
  subgroup <- subset(stratified, meals > 10)
  columns <- compare("awards", apistrat,
    subset = meals > 10, design = survey_design(~pw, strata = ~stype, fpc = ~fpc)
  )
  expect_equal(edge_table(compare("awards", subgroup)), edge_table(columns))
  expect_equal(edge_table(compare(subgroup$variables$awards, subgroup)), edge_table(columns))
})

test_that("what is left out of a design is said", {
  two_stages <- survey::svydesign(~ dnum + snum, fpc = ~ fpc1 + fpc2, data = apiclus2)
  expect_message(staged <- fit_of(nodes, two_stages), "several stages")
  expect_same_fit(staged, fit_of(nodes, apiclus2, design = survey_design(~pw, psu = ~dnum)))

  totals <- data.frame(stype = c("E", "H", "M"), Freq = c(4421, 755, 1018))
  calibrated <- survey::postStratify(clustered, ~stype, totals)
  expect_message(subgroup <- fit_of(nodes, subset(calibrated, meals > 45)), "ignore any gain")
  design <- survey_design(weights(calibrated), psu = ~dnum, fpc = ~fpc)
  expect_same_fit(subgroup, fit_of(nodes, apiclus1, subset = meals > 45, design = design))
})

test_that("designs that need other standard errors are refused", {
  expect_error(selgraph(nodes, survey::as.svrepdesign(clustered)), "replicate weights")
  two_phases <- survey::twophase(list(~1, ~1), subset = ~ I(meals > 45), data = apiclus1)
  expect_error(selgraph(nodes, two_phases), "two-phase", class = "selgraph_input_error")
  brewer <- survey::svydesign(~1, fpc = ~ I(1 / pw), data = apistrat, pps = "brewer")
  expect_error(selgraph(nodes, design = brewer), "PPS")
  expect_error(selgraph(stratified, design = clustered), "Leave out design")
})

test_that("a refit takes its variables from the design again", {
  first <- selgraph(api00 + ell + meals ~ 1, design = stratified, seed = 1)
  adjusted <- fit_of(api00 + ell + meals ~ stype, stratified)
  expect_same_fit(update(first, . ~ stype), adjusted)
  expect_null(first$design)
  expect_s3_class(stability(first, design = stratified, runs = 2), "selgraph_stability")
})
