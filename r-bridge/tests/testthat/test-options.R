# The arguments that `code` sends in its request. Python is only asked whether to draw a seed.
capture_arguments <- function(code) {
  transport <- find_transport()
  intercept <- function(...) {
    request <- decode(list(...))
    if (request$action == "draws_seed") {
      return(transport(...))
    }
    stop(errorCondition("", request = request, class = "intercepted"))
  }
  old_options <- options(selgraph.transport = intercept)
  on.exit(options(old_options))
  tryCatch(code, intercepted = function(condition) condition$request$arguments)
}

test_that("an option is sent only if the user gave it", {
  optional <- c("l1_ratio", "randomization", "cov_type", "penalize_diagonal", "offset", "split")
  sent <- capture_arguments(selgraph(marks))
  expect_length(intersect(names(sent), c(optional, "omega")), 0)
  sent <- capture_arguments(selgraph(marks, NULL, NULL, "split", NULL, 1, spl = 0.5))
  expect_equal(intersect(names(sent), optional), c("l1_ratio", "split"))

  expect_named(capture_arguments(selgraph_groups(iris, "Species"))$settings, c("method", "seed"))
  expect_length(capture_arguments(plan_sample_size(fit, 50))$settings, 0)
  expect_length(capture_arguments(read_data("a.csv"))$options, 0)
})

test_that("an option is sent if it is NULL, or comes through another function", {
  expect_named(capture_arguments(plan_sample_size(fit, 50, lam = NULL))$settings, "lam")
  compare <- function(..., ratio = 0.7) selgraph_groups(iris, "Species", l1_ratio = ratio, ...)
  sent <- capture_arguments(compare(lam = 0.1))$settings
  expect_equal(sent[c("lam", "l1_ratio")], list(lam = 0.1, l1_ratio = 0.7))
  sent <- capture_arguments(lapply("a.csv", read_data, sep = ";"))$options
  expect_equal(sent, list(sep = ";"))
})

test_that("the options do not capture abbreviations of other arguments", {
  sent <- capture_arguments(selgraph_groups(iris, "Species", p = "id", o = "a"))
  expect_equal(c(sent$paired, sent$treatment$ordinal), c("id", "a"))
  sent <- capture_arguments(plan_sample_size(fit, 50, r = 5, l = 0.9))
  expect_equal(c(sent$runs, sent$alpha), c(5, 0.1))
})

test_that("every function shows the same defaults for the options of a fit", {
  options <- c("method", "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal")
  expected <- formals(selgraph)[c(options, "split", "ebic_gamma")]
  expect_equal(formals(selgraph_groups)[names(expected)], expected)
  expect_equal(formals(plan_sample_size)[names(expected)], expected)
})

test_that("passing a reader its defaults changes nothing", {
  path <- tempfile(fileext = ".csv")
  utils::write.csv(marks, path, row.names = FALSE)
  defaults <- formals(read_data)[reading_options]
  expect_equal(do.call(read_data, c(path, defaults)), read_data(path))
})
