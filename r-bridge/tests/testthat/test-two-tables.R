before <- iris[51:100, 1:4]
after <- iris[101:150, 1:4]
compare <- function(...) selgraph_groups(..., seed = 1, n_perm = 19)

test_that("two tables are two groups, named after their variables", {
  expected <- edge_table(compare(list(before = before, after = after)))
  expect_equal(edge_table(compare(before, after)), expected)
  expect_equal(edge_table(compare(before, after, paired = FALSE)), expected)
  expect_equal(compare(as.matrix(before), after[4:1])$groups, c("first", "second"))
  expect_error(compare(before, after[-1]), "same columns.*'Sepal.Length'")
})

test_that("paired = TRUE pairs rows by their position", {
  by_position <- selgraph_groups(before, after, paired = TRUE, seed = 1, n_perm = 19)
  tables <- list(before = cbind(before, id = 1:50), after = cbind(after, id = 1:50))
  expect_equal(edge_table(by_position), edge_table(compare(tables, paired = "id")))
  expect_equal(update(by_position, method = "edgewise")$groups, c("before", "after"))
  expect_error(compare(before, after[-1, ], paired = TRUE), "'first' has 50 and 'second' has 49")
  expect_error(compare(iris, "Species", paired = TRUE), 'as in paired = "id"')
})

test_that("other calls of NCT's kind show one that works", {
  fits <- list(selgraph(before, method = "edgewise"), selgraph(after, method = "edgewise"))
  shown <- 'selgraph_groups(before, after, method = "edgewise")'
  expect_error(compare(fits[[1]], fits[[2]]), shown, fixed = TRUE)
  expect_error(compare(fits), shown, fixed = TRUE)
  net <- structure(list(data = before), class = c("bootnetResult", "list"))
  expect_error(compare(net, net), "net1$data", fixed = TRUE)
  expect_error(compare(before, after, before), "in a list")
  expect_error(compare(. ~ Petal.Width, before, after), "one table with a column for the groups")
})
