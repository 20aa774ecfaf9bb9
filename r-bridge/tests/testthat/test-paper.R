test_that("the sparse penalty has its formula", {
  fit <- selgraph(attitude, lam = "sparse", seed = 1)
  expect_equal(fit$selection$lam, qnorm(1 - 1 / 14) * sqrt(1.25 / 30))
})

test_that("differences have the intervals of t_test", {
  nodes <- difference_table(fit, "NS", level = 0.9, nodes = c("algebra", "vectors"))
  expect_equal(nodes$ci_lower, t_test(fit, "NS[algebra] - NS[vectors]", 0.9)$conf.low)
  edges <- difference_table(fit, "edge")
  expect_equal(edges$ci_upper, t_test(fit, paste(edges$edge1, "-", edges$edge2))$conf.high)
})

test_that("figures show what is asked for, and leave the device as it was", {
  pdf(NULL)
  on.exit(dev.off())
  before <- par("mar", "mfrow", "plt", "mgp", "xpd")
  shown <- plot(fit, "centrality", measure = c("NS", "EI", "R2"), main = "Three")
  expect_equal(unique(shown$measure), c("NS", "EI", "R2"))
  grid <- plot(fit, "differences", measure = "EI")
  expect_equal(sum(grid$significant) / 2, sum(difference_table(fit, "EI")$pvalue_adj <= 0.05))
  layout <- network_layout(fit)
  expect_equal(dimnames(layout), list(fit$nodes, c("x", "y")))
  for (places in list("circle", "spring", layout[5:1, ], unname(layout))) {
    expect_silent(plot(fit, layout = places, predictability = TRUE, long_names = letters[1:5]))
  }
  expect_error(plot(fit, layout = layout[-1, ]), "no place for 'mechanics'")
  expect_equal(par("mar", "mfrow", "plt", "mgp", "xpd"), before)
})

test_that("stability needs the rows again, and goes into the report", {
  expect_error(stability(fit), "Pass the data, as in stability")
  shares <- stability(fit, marks, runs = 5, adjust = "holm")
  expect_named(shares, c("node1", "node2", "selected", "significant"))
  pdf(NULL)
  on.exit(dev.off())
  expect_equal(sum(plot(shares)$in_fit), sum(edge_table(fit, adjust = "holm")$pvalue_adj <= 0.05))
  path <- write_report(fit, tempfile(), stability = shares, nodes = "algebra", title = "<b>")
  page <- paste(readLines(path, encoding = "UTF-8"), collapse = " ")
  for (text in c("&lt;b&gt;", "88 observations", "Stability", "edge_table(fit, adjust = ...)")) {
    expect_match(page, text, fixed = TRUE)
  }
})

test_that("plans and studies take each kind of population", {
  plan <- plan_sample_size(fit, c(40, 400), runs = 4, seed = 1, method = "fission")
  expect_gt(plan$power[4], plan$power[1])
  for (network in list(as.matrix(selgraph(marks, method = "naive")), marks, igraph::make_ring(4))) {
    expect_equal(coverage_study(network, 80, runs = 2, targets = "pcor", seed = 1)$runs, 2)
  }
  naive <- selgraph(marks, method = "naive")
  expect_equal(pseudo_true(naive, solve(cov(marks) * 87 / 88)), coef(naive))
})

test_that("files are read as in Python", {
  utils::write.csv2(marks / 10, path <- tempfile(fileext = ".csv"), row.names = FALSE)
  expect_equal(read_data(path, header = TRUE), marks / 10, ignore_attr = TRUE)
  expect_error(read_data(path, seperator = ";"), "seperator")
  utils::write.csv(cor(marks), path)
  expect_equal(read_correlations(path), cor(marks))
  expect_equal(dim(simulate_cortex(70)$data), c(70, 68))
})
