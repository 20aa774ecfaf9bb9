flowers <- selgraph_groups(iris, "Species", seed = 1, n_perm = 199)

test_that("differences are those of ggm's refits on the shared graph", {
  refits <- lapply(split(iris[1:4], iris$Species), function(rows) {
    ggm::parcor(ggm::fitConGraph(flowers$adjacency + 0, cov(rows), 50, tol = 1e-10)$Shat)
  })
  edges <- edge_table(flowers)
  expected <- with(edges, mapply(
    function(i, j, g, h) refits[[g]][i, j] - refits[[h]][i, j], node1, node2, group1, group2
  ))
  expect_equal(edges$estimate, unname(expected), tolerance = 1e-6)
})

test_that("every way to give the groups agrees", {
  same <- function(fit) expect_equal(edge_table(fit), edge_table(flowers))
  same(selgraph_groups(iris[1:4], iris$Species, seed = 1, n_perm = 19))
  same(selgraph_groups(split(iris[1:4], iris$Species), seed = 1, n_perm = 19))
  same(selgraph_groups(~., "Species", iris, seed = 1, n_perm = 19))
  backwards <- factor(iris$Species, rev(levels(iris$Species)))
  two <- selgraph_groups(. ~ Petal.Width, backwards, iris[1:4], subset = 51:150, n_perm = 19)
  expect_equal(two$groups, c("virginica", "versicolor"))
  expect_equal(names(two$networks), two$groups)
})

test_that("a fit keeps its permutations", {
  tests <- invariance_test(flowers)
  expect_equal(rownames(tests), c("max_edge", "all_edges", "global_strength"))
  expect_equal(tests["all_edges", "pvalue"], 1 / 200)
  expect_equal(invariance_test(read_selgraph(write_selgraph(flowers, tempfile()))), tests)
  expect_output(print(tests), "global_strength .*Note: Each statistic is in standard errors")
  expect_equal(nrow(all_pairs_test(flowers)), 18)
  expect_output(print(summary(flowers)), "Permutations: +199")
  expect_error(invariance_test(flowers, 999), "up to 199", class = "selgraph_input_error")
})

test_that("persons pair up, and mistakes are named", {
  visits <- cbind(iris[51:150, ], id = 1:50)
  paired <- selgraph_groups(visits, "Species", paired = "id", lam = 0.01, seed = 1, n_perm = 19)
  expect_output(print(summary(paired)), "Paired persons: +50")
  expect_error(selgraph_groups(iris, "Species", lamda = 1), "lamda. Did you mean lam\\?")
  expect_error(t_test(flowers, "EI[Sepal.Length]"), "Name the group in each term")
  expect_error(difference_table(flowers), "for one network", class = "selgraph_input_error")
  expect_error(weight_matrix(flowers), "for one network")
  expect_error(invariance_test(flowers$networks$setosa), "from selgraph_groups")
})

test_that("plots draw what the tables hold", {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_named(plot(flowers), levels(iris$Species))
  expect_equal(nrow(plot(flowers, "edges", max_edges = 5)), 5)
  expect_equal(nrow(plot(flowers, "centrality", measure = "EI")), 12)
})

test_that("a comparison follows R's conventions", {
  expect_equal(c(nobs(flowers), glance(flowers)$nobs), c(150, 150))
  expect_equal(tidy(flowers, conf.int = TRUE)$conf.low, edge_table(flowers)$ci_lower)
  expect_equal(update(flowers, method = "fission", n_perm = 19)$method, "fission")
})
