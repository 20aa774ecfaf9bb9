# Simulated diaries: 24 persons with 24 autocorrelated prompts each, on three days.
set.seed(1)
simulate_scan <- function(n_rows) {
  noise <- matrix(rnorm(n_rows * 3), n_rows) %*% chol(0.5^abs(outer(1:3, 1:3, "-")))
  values <- apply(noise, 2, stats::filter, filter = 0.5, method = "recursive")
  structure(values, dimnames = list(NULL, c("a", "b", "c")))
}
scans <- replicate(24, simulate_scan(24), simplify = FALSE)
diary <- data.frame(do.call(rbind, scans), id = rep(1:24, each = 24), beep = 1:24)
bold <- simulate_scan(120)
volumes <- as.data.frame(bold)

without_lag_note <- function(code) suppressWarnings(code, classes = "selgraph_rows_without_lag")
fit_of <- function(...) without_lag_note(selgraph(..., seed = 1))
expect_same_fit <- function(first, second) {
  testthat::expect_equal(edge_table(first), edge_table(second))
}
series <- fit_of(volumes, design = time_series())

test_that("a design prints its columns, and never its values", {
  expect_identical(
    capture.output(panel(~id, time = 1:50, lags = 1)),
    c("Sampling design: panel", "  person: column \"id\"", "  time: 50 values", "  lags: 1")
  )
  expect_output(print(time_series()), "time series")
  expect_identical(panel(~id), panel("id"))
  expect_error(survey_design(~ a + b), "Name one column", class = "selgraph_input_error")
  expect_error(selgraph(volumes, design = panel), "class 'function'")
  expect_error(selgraph(volumes, design = time_series(lags = 0.5)), "lags")
})

test_that("a ts object is a time series, unless it is said to be something else", {
  expect_lt(series$nobs_effective, 100)
  expect_same_fit(fit_of(ts(bold)), series)
  expect_same_fit(fit_of(~., ts(bold)), series)
  expect_equal(nobs(fit_of(ts(bold), design = time_series(lags = 1))), 119)
  labels <- rep(1:60, each = 2)
  expect_same_fit(fit_of(ts(bold), clusters = labels), fit_of(bold, clusters = labels))
  expect_equal(coef(fit_of(ts(cor(bold)), nobs = 50)), coef(fit_of(cor(bold), nobs = 50)))
})

test_that("a ts object that cannot be fitted as a series is fitted as rows, with a warning", {
  warnings <- capture_warnings(fit <- fit_of(ts(bold), cov_type = "nonrobust"))
  expect_match(warnings, "rows were taken as independent.*Leave cov_type", all = FALSE)
  expect_equal(coef(fit), coef(suppressWarnings(fit_of(bold, cov_type = "nonrobust"))))
  expect_error(fit_of(ts(bold), design = time_series(), cov_type = "nonrobust"), "Leave cov_type")
})

test_that("times of every kind arrive with their order", {
  shuffled <- sample(120)
  clocks_go_back <- as.POSIXct("2021-10-31 01:30", tz = "Europe/Berlin")
  times <- list(
    ordered(paste0("t", 120:1), levels = paste0("t", 120:1)),
    as.Date("2020-12-01") + 1:120,
    clocks_go_back + 60 * (1:120),
    clocks_go_back + 0.25 * (1:120),
    as.difftime(1:120, units = "mins")
  )
  for (time in times) {
    as_values <- fit_of(volumes[shuffled, ], design = time_series(time[shuffled]))
    as_column <- fit_of(cbind(volumes, time)[shuffled, ], design = time_series(~time))
    expect_equal(vcov(as_values), vcov(series))
    expect_equal(vcov(as_column), vcov(series))
  }
})

test_that("a list of tables is a panel, or the blocks of a series", {
  long <- fit_of(diary, design = panel(~id, time = ~beep))
  expect_same_fit(fit_of(scans, design = panel()), long)
  expect_same_fit(fit_of(~., scans, design = panel(time = rep(list(1:24), 24))), long)
  expect_equal(nobs(fit_of(scans[1:5], design = time_series(lags = 1))), 5 * 23)
  expect_error(selgraph(scans), "design = panel\\(\\) if .* design = time_series\\(\\) if")
  expect_error(selgraph(setNames(scans, rep(1:12, 2)), design = panel()), "name of its own")
})

test_that("groups of persons come as a long table, a list or a list for each group", {
  compare <- function(...) suppressWarnings(selgraph_groups(..., seed = 1, n_perm = 19))
  arm <- factor(rep(c("treated", "control"), each = 12), levels = c("treated", "control"))
  long <- compare(. - beep ~ 1, arm[diary$id], diary, design = panel(~id))
  expect_identical(long$groups, levels(arm))
  expect_same_fit(compare(scans, arm, design = panel()), long)
  expect_same_fit(compare(split(scans, arm), design = panel()), long)
  expect_error(compare(scans, arm, design = time_series()), "use panel\\(\\) with")
})

test_that("rows outside the subset still count as steps in time", {
  is_kept <- !seq_len(120) %in% c(10, 11, 50)
  drift <- sqrt(1:120)
  lagged <- time_series(lags = 1)
  expect_warning(
    scrubbed <- selgraph(. ~ drift, volumes, subset = is_kept, design = lagged, seed = 1),
    "lags = 1 uses 114 of 117 rows"
  )
  expect_equal(nobs(scrubbed), 117 - 3)
  timed <- time_series(which(is_kept), lags = 1)
  expect_same_fit(scrubbed, fit_of(. ~ drift, cbind(volumes, drift)[is_kept, ], design = timed))
  expect_same_fit(without_lag_note(update(scrubbed, subset = rev(which(is_kept)))), scrubbed)
  expect_s3_class(stability(scrubbed, volumes, runs = 2), "selgraph_stability")
  expect_error(fit_of(~., volumes, subset = 2:121, design = time_series()), "do not have")
})

test_that("confounds outside the data may lack their first row", {
  confounds <- cbind(shift = rnorm(120), change = c(NA, rnorm(119)))
  expect_warning(
    adjusted <- fit_of(. ~ confounds, ts(bold)),
    "Dropped 1 of 120 rows for missing values in 'confounds'"
  )
  expect_equal(adjusted$corr, cor(residuals(lm(bold ~ confounds))))
  table <- as.data.frame(confounds)
  expect_same_fit(suppressWarnings(fit_of(. ~ table, ts(bold))), adjusted)
  expect_equal(nobs(fit_of(. ~ table$shift, ts(bold))), 120)
  expect_error(fit_of(. ~ confounds[-1, ], ts(bold)), "119 rows, and the data have 120")

  own <- lapply(scans, function(scan) data.frame(change = c(NA, rnorm(23))))
  expect_equal(nobs(suppressWarnings(fit_of(. ~ own, scans, design = panel()))), 24 * 23)
})

test_that("numbers with n/a among them do not become a factor", {
  table <- data.frame(shift = rnorm(120), change = c("n/a", round(rnorm(119), 3)))
  text <- as.matrix(table)
  data <- cbind(volumes, table)
  advice <- "na.strings = \"n/a\".*change'"
  expect_error(selgraph(a + b ~ change, data), advice, class = "selgraph_input_error")
  expect_error(selgraph(a + b ~ change, data, subset = -1), advice)
  expect_error(selgraph(a + b ~ I(change^2), data), advice)
  expect_error(selgraph(. ~ table$change, volumes), advice)
  expect_error(selgraph(. ~ table, volumes), advice)
  expect_error(selgraph(. ~ text, volumes), advice)
  sites <- cbind(marks, site = c("1", "2", "3", "n/a"))
  expect_equal(selgraph(. ~ factor(site), sites, seed = 1)$nobs, 88 - 3)
})

test_that("a fit remembers a design of columns, and asks again for one of values", {
  named <- selgraph(diary, design = panel(~id, time = ~beep), method = "edgewise")
  path <- tempfile()
  saveRDS(named, path)
  dropped <- suppressWarnings(case_drop(readRDS(path), diary, runs = 10))
  expect_identical(dropped$unit_name, "persons")

  design <- time_series(1:120)
  given <- do.call(selgraph, list(quote(volumes), design = design, seed = 1))
  expect_null(given$design)
  expect_error(update(given, lam = 0.2), "Pass design again")
  expect_error(stability(given, volumes, runs = 2), "design and clusters must be those")
  write_selgraph(given, path)
  expect_equal(
    check_calibration(read_selgraph(path), runs = 2, data = volumes, design = design),
    check_calibration(series, runs = 2, data = volumes)
  )
})

test_that("a list of confounds must agree with the scans, one by one", {
  scans <- list(first = bold[1:55, ], second = bold[56:120, ])
  motion <- rev(lapply(scans, function(scan) as.matrix(scan[, 1]^2)))
  expect_error(fit_of(. ~ motion, scans, design = time_series()), "in the same order")
})
