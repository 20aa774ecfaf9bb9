test_that("values cross to bytes and back unchanged", {
  frame <- data.frame(
    x = c(pi, NA, -Inf), i = c(1L, NA, 3L), l = c(TRUE, NA, FALSE), s = c("NA", NA, "\u00e9\"\\"),
    f = factor(c("b", NA, "a"), c("b", "a", "c")), row.names = c("r1", "r2", "r3"),
    o = ordered(c("low", "high", NA), c("low", "high"))
  )
  expect_identical(decode(encode(frame)), frame)
  expect_identical(rownames(decode(encode(frame[0]))), rownames(frame))
})

test_that("a data frame, a matrix, a formula and a covariance give one fit", {
  expect_equal(coef(selgraph(as.matrix(marks), seed = 1)), coef(fit))
  expect_equal(coef(selgraph(~., marks, seed = 1)), coef(fit))
  expect_equal(coef(selgraph(. ~ 1, marks, seed = 1)), coef(fit))
  expect_equal(coef(selgraph(cor(marks), nobs = 88, seed = 1)),
    coef(selgraph(marks, cov_type = "nonrobust", seed = 1))
  )
  expect_equal(selgraph(unname(as.matrix(marks)), seed = 1)$nodes, paste0("x", 1:5))
})

test_that("covariates are removed as lm removes them", {
  data <- cbind(marks, site = factor(rep(1:4, 22)), age = sqrt(1:88), id = 88:1)
  adjusted <- selgraph(. - id ~ site + poly(age, 2), data,
    cov_type = "nonrobust", seed = 1
  )
  left <- residuals(lm(as.matrix(marks) ~ site + poly(age, 2), data))
  expect_equal(c(nobs(adjusted), adjusted$nobs, glance(adjusted)$df), c(88, 83, 83))
  expect_output(print(adjusted), "88 observations \\(83 after")
  expect_equal(coef(adjusted), coef(selgraph(cor(left), nobs = 83, seed = 1)))
  some <- selgraph(cbind(algebra, vectors) ~ age, data, subset = site != 1, seed = 1)
  expect_equal(some$nodes, c("algebra", "vectors"))
  expect_equal(nobs(some), 66)
  expect_error(selgraph(log(algebra) + vectors ~ age, data), "must list columns")
})

test_that("NA of every type is missing, and rows are counted from 1", {
  data <- transform(marks, algebra = as.integer(algebra), site = rep(c("a", "b"), 44))
  data$algebra[3] <- NA
  data$site[5] <- NA
  expect_error(selgraph(data[1:5]), "1 of 88 rows.*'algebra'", class = "selgraph_input_error")
  expect_warning(dropped <- selgraph(. ~ site, data, seed = 1), "2 of 88",
    class = "selgraph_warning"
  )
  expect_equal(coef(dropped), coef(selgraph(. ~ site, data[-c(3, 5), ], seed = 1)))
  data$vectors[7] <- Inf
  expect_error(selgraph(data[c("vectors", "analysis")]), "row 7")
})

test_that("factors and dates are refused as nodes", {
  expect_error(selgraph(cbind(marks, f = factor(1:2))), "'f' is not numeric: it is categorical")
  expect_error(selgraph(cbind(marks, d = Sys.Date() + 1:88)), "'d' is not numeric: it holds dates")
})

test_that("awkward names stay as they are", {
  names <- c("a b", "Gr\u00f6\u00dfe", "x'); stop('no", "NA", "back\\slash")
  named <- selgraph(stats::setNames(marks, names), seed = 1)
  expect_identical(named$nodes, names)
  expect_equal(t_test(named, "EI[Gr\u00f6\u00dfe]")$p.value, t_test(fit, "EI[vectors]")$p.value)
  formula <- ~ `a b` + `x'); stop('no` + `back\\slash`
  expect_identical(selgraph(formula, stats::setNames(marks, names))$nodes, names[c(1, 3, 5)])
})

test_that("every form of communities gives the same bridges", {
  graph <- igraph::make_graph(~ mechanics - vectors, algebra - analysis - statistics)
  clusters <- igraph::cluster_louvain(graph)
  forms <- list(
    factor(groups), rev(stats::setNames(groups, names(marks))), list(a = 1:2, b = c(3, 4, 5)),
    list(names(marks)[1:2], names(marks)[3:5]), clusters, igraph::membership(clusters)
  )
  for (form in forms) {
    other <- selgraph(marks, communities = form, seed = 1)
    expect_equal(centrality_table(other, "BEI"), centrality_table(fit, "BEI"))
  }
  alone <- selgraph(marks, communities = list(a = 5, b = 1:4), seed = 1)
  expect_equal(unname(alone$communities), c("b", "b", "b", "b", "a"))
  expect_error(selgraph(marks, communities = list(a = 0:1, b = 2:4)), "'0'")
})

test_that("set.seed governs the fit", {
  draw <- function(seed) {
    set.seed(seed)
    coef(selgraph(marks))
  }
  expect_identical(draw(4), draw(4))
  expect_false(identical(draw(4), draw(5)))
})

test_that("Python's errors arrive as conditions", {
  expect_error(selgraph(marks, method = "smel"), "Did you mean 'smle'", class = "selgraph_error")
  expect_error(
    selgraph(marks, lam = 0.01, randomization = 30, seed = 1), "no solution",
    class = "selgraph_fit_error"
  )
  expect_error(confint(fit, levle = 0.9), "levle")
  expect_error(confint(fit, level = 95), "between 0 and 1")
})
