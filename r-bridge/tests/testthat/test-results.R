test_that("the standard methods agree with each other", {
  normal <- selgraph(marks, offset = "blend", seed = 1)
  margin <- qnorm(0.95) * sqrt(diag(vcov(normal)))
  limits <- cbind(`5 %` = -margin, `95 %` = margin) + coef(normal)
  expect_equal(confint(normal, level = 0.9), limits)
  expect_equal(c(fit$cov_type, normal$cov_type), c("robust", "nonrobust"))
  expect_equal(nrow(confint(fit, "theta[algebra, algebra]")), 1)
  expect_equal(nobs(fit), 88)
  expect_output(print(summary(fit)), "No. Observations: +88")
  expect_output(print(fit), "5 nodes")
})

test_that("tidy and glance follow broom", {
  expect_named(tidy(fit), c("term", "estimate", "std.error", "statistic", "p.value"))
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(glance(fit)$edges, nrow(edge_table(fit)))
  expect_identical(class(tidy(t_test(fit, "EI[algebra]"))), "data.frame")
})

test_that("tests agree with the tables and with each other", {
  strength <- centrality_table(fit, "NS", nodes = "algebra")
  test <- t_test(fit, "NS[algebra]")
  expect_equal(c(test$conf.low, test$conf.high), c(strength$ci_lower, strength$ci_upper))
  expect_output(print(test), "strength-bootstrap")
  smooth <- "EI[algebra] - EI[vectors]"
  expect_equal(wald_test(fit, smooth)$p.value, t_test(fit, smooth)$p.value)
  expect_equal(difference_table(fit, "EI", nodes = c("algebra", "vectors"))$pvalue,
    t_test(fit, smooth)$p.value
  )
  first <- rbind(as.numeric(seq_along(coef(fit)) == 1))
  expect_equal(t_test(fit, first, rhs = 1)$statistic, (coef(fit)[[1]] - 1) / sqrt(vcov(fit)[1]))
  edges <- edge_table(fit, adjust = "BH")
  expect_equal(edges$pvalue_adj, p.adjust(edges$pvalue, "BH"))
})

test_that("igraph and qgraph see the same network", {
  # Those packages add up the edges as they are, without our correction for sampling error.
  edges <- edge_table(fit)
  add_edges_of <- function(node) sum(abs(edges$estimate[edges$node1 == node | edges$node2 == node]))
  strength <- unname(vapply(fit$nodes, add_edges_of, numeric(1)))
  expect_true(all(centrality_table(fit, "NS")$estimate <= strength + 1e-12))
  graph <- igraph::as.igraph(fit)
  expect_equal(unname(igraph::strength(graph)), strength)
  expect_equal(igraph::V(graph)$community, groups)
  drawn <- qgraph::qgraph(weight_matrix(fit), DoNotPlot = TRUE)
  expect_equal(unname(qgraph::centrality(drawn)$OutDegree), strength)
  expect_equal(sum(weight_matrix(fit, alpha = 0.05) != 0), 2 * sum(edge_table(fit)$pvalue <= 0.05))
})

test_that("nothing of igraph or qgraph is masked", {
  theirs <- c(getNamespaceExports("igraph"), getNamespaceExports("qgraph"))
  expect_length(intersect(getNamespaceExports("selgraph"), theirs), 0)
})

test_that("simulated data follow their graph", {
  ring <- igraph::make_ring(6)
  data <- simulate_from_graph(ring, 20000, seed = 1)
  truth <- attr(data, "precision")
  joined <- igraph::as_adjacency_matrix(ring, sparse = FALSE)
  expect_equal(unname(truth != 0), joined + diag(6) > 0)
  expect_lt(max(abs(cov(data) - solve(truth))), 0.05)
})

test_that("every method and plot runs, even on an empty graph", {
  pdf(NULL)
  on.exit(dev.off())
  for (method in c("smle", "fission", "split", "polyhedral", "naive")) {
    other <- suppressWarnings(selgraph(marks, communities = groups, method = method, seed = 1))
    expect_equal(nrow(plot(other)), sum(other$adjacency) / 2)
    expect_equal(nrow(plot(other, "edges", max_edges = 3)), 3)
    expect_equal(nrow(plot(other, "centrality", measure = "EI")), 5)
  }
  expect_warning(empty <- selgraph(marks, lam = 5, seed = 1), "No edge")
  expect_equal(nrow(plot(empty)), 0)
  expect_equal(nrow(plot(empty, "edges")), 0)
  expect_equal(igraph::vcount(igraph::as.igraph(empty)), 5)
})

test_that("a fit survives saving", {
  path <- write_selgraph(fit, tempfile())
  expect_identical(coef(read_selgraph(path)), coef(fit))
  revived <- unserialize(serialize(fit, NULL))
  expect_identical(t_test(revived, "NS[algebra]"), t_test(fit, "NS[algebra]"))
})

test_that("centralities can be signed, adjusted and simultaneous", {
  plain <- centrality_table(fit, c("SNS", "BS"))
  holm <- centrality_table(fit, c("SNS", "BS"), adjust = "holm")
  expect_equal(holm$pvalue_adj, p.adjust(plain$pvalue, "holm"))
  joint <- centrality_table(fit, c("SNS", "BS"), adjust = "max-t")
  expect_true(all(joint$ci_upper > plain$ci_upper, na.rm = TRUE))
})

test_that("calibration draws from the rows that it is given, if they are the fit's", {
  expect_message(gaussian <- check_calibration(fit, runs = 3, targets = "EI"), "Simulating normal")
  own <- check_calibration(fit, runs = 3, targets = "EI", data = marks)
  expect_equal(own$runs, 3)
  expect_false(own$length == gaussian$length)
  expect_error(check_calibration(fit, data = marks[-1, ]), "the fit was made from")
  adjusted <- selgraph(. ~ sqrt(statistics), marks, seed = 1)
  expect_equal(check_calibration(adjusted, runs = 2, targets = "EI", data = marks)$nobs, 87)
})

test_that("a subset cannot repeat rows", {
  expect_error(selgraph(. ~ algebra, marks, subset = as.integer(algebra > 50)), "more than once")
  expect_equal(nobs(selgraph(. ~ algebra, marks, subset = -c(1, 1, 2), seed = 1)), 86)
})
