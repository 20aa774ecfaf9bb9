test_that("haven's codes for missing are missing, wherever they stand", {
  gaps <- cbind(marks, age = sqrt(1:88), site = rep(1:2, 44))
  gaps$algebra[1:5] <- gaps$age[6:8] <- gaps$site[9] <- NA
  coded <- gaps
  coded$algebra <- haven::labelled_spss(replace(gaps$algebra, 1:5, 999), na_values = 999)
  coded$age <- haven::labelled_spss(replace(gaps$age, 6:8, -3), na_range = c(-9, -1))
  coded$site <- haven::labelled_spss(replace(gaps$site, 9, 9L), c(a = 1L, b = 2L), na_values = 9L)
  fits <- list(
    function(data) selgraph(data[1:5], missing = "drop", seed = 1),
    function(data) selgraph(data[1:5], missing = "fiml", seed = 1),
    function(data) selgraph(. ~ age + factor(unclass(site)), data, seed = 1),
    function(data) selgraph(. - site ~ age, data, subset = unclass(site) > 1, seed = 1)
  )
  for (fit_to in fits) {
    suppressWarnings(expect_equal(coef(fit_to(coded)), coef(fit_to(gaps))))
  }
  expect_error(selgraph_groups(marks, coded$site), "no group|missing")
})

test_that("terms that other packages give a meaning are refused by name", {
  data <- cbind(marks, age = sqrt(1:88), site = factor(1:4), one = 1)
  for (right in c("(1 | site)", "age | site", "age + (age || site)", "cluster(site)")) {
    formula <- stats::as.formula(paste("algebra + vectors ~", right))
    expect_error(selgraph(formula, data), "factor.*Random effects, such as .*site")
  }
  expect_error(selgraph(algebra + vectors ~ site + offset(age), data), "offset\\(age\\) is not")
  expect_equal(selgraph(algebra + vectors ~ I(age > 5 | site == 1), data, seed = 1)$nobs, 87)
  expect_equal(coef(selgraph(. ~ 0, marks, seed = 1)), coef(fit))
  expect_warning(selgraph(algebra + vectors ~ site + one, data), "'one' adjusts for nothing")
})

test_that("coefficients can be partial correlations", {
  edges <- edge_table(fit, 0.9)
  expect_equal(unname(coef(fit, weights = "pcor")), edges$estimate)
  expect_equal(unname(sqrt(diag(vcov(fit, weights = "pcor")))), edges$std_err)
  expect_equal(unname(confint(fit, level = 0.9, weights = "pcor")[, 1]), edges$ci_lower)
  table <- tidy(fit, TRUE, 0.9, weights = "pcor")
  expect_equal(t_test(fit, table$term, 0.9)$conf.high, table$conf.high)
  gap <- t_test(fit, paste(table$term[1], "-", table$term[2]))$std.error
  expect_equal(gap^2, sum(vcov(fit, weights = "pcor")[1:2, 1:2] * c(1, -1, -1, 1)))
  expect_error(coef(fit, weights = "cor"), 'Use weights = "pcor"')
  expect_warning(vcov(selgraph(marks, method = "polyhedral")), "confint.*ignores selection")
})

test_that("tidiers ignore extras, but not a level that they cannot give", {
  expect_equal(tidy(fit, exponentiate = FALSE), tidy(fit))
  expect_equal(glance(fit, gof_map = NULL), glance(fit))
  test <- t_test(fit, "EI[algebra]")
  expect_equal(tidy(test, conf.int = TRUE, conf.level = 0.95), tidy(test))
  expect_error(tidy(test, conf.level = 0.9), "pass level")
})

test_that("update refits on the same noise, and a call holds no rows", {
  first <- selgraph(marks)
  fission <- selgraph(marks, method = "fission", seed = first$selection$seed)
  expect_equal(coef(update(first, method = "fission")), coef(fission))
  expect_false(update(first, x = marks[-1, ])$selection$seed == first$selection$seed)
  adjusted <- update(fit, . ~ . + algebra, communities = NULL)
  expect_equal(coef(adjusted), coef(selgraph(. ~ algebra, marks, seed = 1)))
  expect_equal(update(adjusted, . ~ . + vectors)$nodes, c("mechanics", "analysis", "statistics"))
  embedded <- do.call("selgraph", list(marks, seed = 1))
  expect_lt(nchar(deparse1(embedded$call)), 50)
  expect_error(update(embedded, lam = 0.1), "Pass x again")
  expect_equal(coef(update(embedded, x = marks)), coef(fit))
})

test_that("qgraph takes a fit, and igraph signed weights", {
  drawn <- qgraph::qgraph(fit, DoNotPlot = TRUE)
  expect_equal(unname(qgraph::getWmat(drawn)), unname(weight_matrix(fit)))
  flipped <- selgraph(transform(marks, algebra = -algebra), seed = 1)
  graph <- igraph::as.igraph(flipped, signed = TRUE)
  expect_equal(unname(igraph::strength(graph)), centrality_table(flipped, "EI")$estimate)
})

test_that("messages speak R", {
  expect_error(selgraph(cor(marks)), "selgraph(x, nobs = n)", fixed = TRUE)
  expect_error(selgraph(iris), "selgraph(. ~ site, data)", fixed = TRUE)
  expect_error(selgraph("a.csv"), "read.csv()", fixed = TRUE)
  expect_error(t_test(fit, "GS"), 'method = "fission" for GS.', fixed = TRUE)
  expect_error(t_test(fit, "NS[True or False]"), "'True or False'", fixed = TRUE)
  warnings <- capture_warnings(own <- selgraph(attitude, standardize = FALSE, seed = 1))
  expect_match(warnings[1], "standardize = TRUE")
  expect_match(own$notes[1], "standardize = TRUE")
  text <- summary(fit, max_edges = 1)$text
  expect_match(text, "see edge_table()", fixed = TRUE)
  expect_match(text, "edge_table(fit, adjust = ...)", fixed = TRUE)
})
