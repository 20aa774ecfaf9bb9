answers <- c("never", "rarely", "sometimes", "often", "always")
graded <- marks
graded$algebra <- cut(marks$algebra, c(0, 40, 47, 54, 60, 100), answers, ordered_result = TRUE)
graded$vectors <- marks$vectors > 50
school <- rep(1:22, 4)

test_that("ordered factors keep their order, and others are refused", {
  worded <- selgraph(graded, correlation = "polychoric", seed = 1)
  coded <- transform(graded, algebra = as.integer(algebra))
  expect_equal(coef(selgraph(coded, correlation = "polychoric", seed = 1)), coef(worded))
  expect_equal(coef(selgraph(~., graded, correlation = "polychoric", seed = 1)), coef(worded))
  expect_lt(worded$nobs_effective, nobs(worded))
  one <- selgraph(coded, correlation = "polychoric", ordinal = "vectors", seed = 1)
  expect_equal(one$corr["algebra", "analysis"], cor(coded$algebra, coded$analysis))
  coded$algebra <- factor(graded$algebra, ordered = FALSE)
  expect_error(selgraph(coded, correlation = "polychoric"), "ordered = TRUE",
    class = "selgraph_input_error"
  )
})

test_that("pairwise correlations are those of cor", {
  gappy <- marks
  gappy$algebra[1:9 * 9] <- gappy$vectors[1:8 * 10] <- NA
  pearson <- selgraph(gappy, missing = "pairwise", seed = 1)
  expect_equal(pearson$corr, cor(gappy, use = "pairwise"))
  ranked <- selgraph(gappy, missing = "pairwise", correlation = "spearman", seed = 1)
  expect_equal(ranked$corr, 2 * sin(pi / 6 * cor(gappy, use = "pairwise", method = "spearman")))
  expect_equal(nobs(selgraph(gappy, missing = "fiml", seed = 1)), 88)
  expect_error(selgraph(cor(marks), nobs = 88, missing = "pairwise"), "need the rows")
})

test_that("cluster labels follow their rows", {
  chosen <- seq_len(88) %% 7 > 0
  expected <- coef(selgraph(marks[chosen, ], clusters = factor(school[chosen]), seed = 1))
  expect_equal(coef(selgraph(~., marks, subset = chosen, clusters = school, seed = 1)), expected)
  named <- selgraph(~., cbind(marks, school), subset = chosen, clusters = "school", seed = 1)
  expect_equal(coef(named), expected)
  expect_error(selgraph(marks, clusters = replace(school, 3, NA)), "label is missing.*'3'")
})

test_that("calibration treats the rows as the fit did", {
  data <- cbind(graded, school)
  named <- selgraph(data, correlation = "polychoric", clusters = "school", seed = 1)
  given <- selgraph(graded, correlation = "polychoric", clusters = school, seed = 1)
  expect_equal(
    check_calibration(named, runs = 2, targets = "EI", data = data),
    check_calibration(given, runs = 2, targets = "EI", data = graded, clusters = school)
  )
  expect_error(check_calibration(given, data = graded), "clusters must be those")
})
