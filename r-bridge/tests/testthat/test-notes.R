test_that("a fit's notes have codes, with the warnings first", {
  fit <- suppressWarnings(selgraph(airquality[-(5:30), 1:4], missing = "pairwise", seed = 1))
  notes <- note_table(fit)
  expect_named(notes, c("code", "severity", "text"))
  expect_true("small-sample" %in% notes$code)
  expect_false(is.unsorted(notes$severity != "warning"))
  expect_output(print(fit), "Warning: .*\\[small-sample\\]")
})

test_that("a fit without notes has an empty table of them", {
  set.seed(1)
  factor_scores <- rnorm(1000)
  items <- replicate(6, factor_scores + rnorm(1000))
  expect_identical(dim(note_table(selgraph(items, seed = 1))), c(0L, 3L))
})

test_that("a warning carries its code, and can be silenced by it", {
  fit_complete_rows <- function() selgraph(airquality[1:4], missing = "drop", seed = 1)
  condition <- tryCatch(fit_complete_rows(), selgraph_warning = identity)
  expect_identical(condition$code, "many-rows-dropped")
  expect_silent(suppressWarnings(fit_complete_rows(), classes = "selgraph_many_rows_dropped"))
})

test_that("an option that the method ignores gives a warning in R's words", {
  expect_warning(
    selgraph(attitude, split = 0.3, seed = 1), 'method = "smle" ignores it',
    class = "selgraph_option_ignored"
  )
})
