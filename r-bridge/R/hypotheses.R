# Tests of hypotheses that are written as text, and the class of their results.

#' Test hypotheses about edges and centralities
#'
#' `t_test()` tests each hypothesis on its own, and gives it a confidence interval. `wald_test()`
#' tests several jointly, if none holds a strength (`NS`, `BS`, `GS`) or `R2`.
#'
#' You may choose a hypothesis by looking at the selected graph, but not by looking at estimates or
#' p-values. For that, use `adjust` in [edge_table()] or [centrality_table()]. Under
#' `method = "edgewise"`, only the test of a lone edge allows for its selection, so name sums and
#' differences of edges in advance.
#'
#' @section Writing a hypothesis:
#' A hypothesis is a linear combination of terms, such as `"(EI[a] + EI[b])/2 - EI[c] = 0.1"`.
#' Without `=`, it is tested against 0. `"EI[a] = EI[b] = EI[c]"` is two hypotheses.
#' \describe{
#'   \item{`pcor[a, b]`}{The partial correlation of a selected edge or, under
#'     `method = "edgewise"`, of any pair.}
#'   \item{`theta[a, b]`}{Its entry of the precision matrix.}
#'   \item{`NS[a]`, `EI[a]` and so on}{A centrality of node `a`, from the next section.}
#'   \item{`GS`}{Global strength: the sum of the absolute weights of all edges.}
#'   \item{`GEI`}{Global expected influence: the sum of all weights, with their signs.}
#' }
#' The default method refuses `GS` and `GEI` for one network: fit with `method = "edgewise"` or
#' `"fission"`. Quote a name that holds a comma or a bracket. With groups, each term names one:
#' `pcor[a, b | women]`, `GS[women]`.
#' @inheritSection centrality_table Centrality measures
#'
#' @inheritParams centrality_table
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param hypotheses One or more texts, such as `"NS[a] - NS[b]"` or `"pcor[a, b] = 0.1"`. For one
#'   network, also a matrix with a row for each hypothesis and a column for each of `coef(fit)`.
#' @param weights The edge weights that centralities sum: `"pcor"` for partial correlations, or
#'   `"precision"` for entries of the precision matrix.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. By default two-sided, except that a
#'   strength is tested against 0 in its upper tail.
#' @param seed The seed of the bootstrap. By default the fit's.
#' @param rhs For a matrix of hypotheses: the null value of each row. By default 0.
#' @return A data frame of class `selgraph_test`, with broom's column names. Printing it shows its
#'   attribute `notes` too. `t_test()` gives one row for each hypothesis:
#' \describe{
#'   \item{`term`}{The hypothesis.}
#'   \item{`estimate`}{The number to report. A strength or `R2` is corrected for sampling error, as
#'     in [centrality_table()].}
#'   \item{`estimate.adj`}{Nearly always the same number. It is printed only where `estimate` is
#'     not corrected, as under the paper's estimators, and is then the value that the test finds
#'     neither too high nor too low.}
#'   \item{`std.error`, `statistic`}{The standard error, and the distance of `estimate` from the
#'     null value in standard errors. Both are `NA` for a strength.}
#'   \item{`p.value`}{The p-value.}
#'   \item{`conf.low`, `conf.high`}{The confidence interval. It is two-sided, unless you give a
#'     one-sided `alternative`.}
#'   \item{`alternative`}{The one that was used: `"two-sided"`, `"larger"` or `"smaller"`.}
#' }
#' `wald_test()` gives one row, with the hypotheses as `term`, the chi-squared `statistic`, its
#' degrees of freedom `df`, and the `p.value`. A single hypothesis that has no such test, such as a
#' strength, gets the row of `t_test()`.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' t_test(fit, c("NS[rating] - NS[critical]", "pcor[rating, complaints] = 0.5"))
#' wald_test(fit, "EI[rating] = EI[complaints] = EI[raises]")
#' @export
t_test <- function(fit, hypotheses, level = 0.95, weights = "pcor", alternative = NULL,
                   n_boot = 9999, seed = NULL, rhs = NULL) {
  fields <- ask_fit(fit, "t_test",
    hypotheses = hypotheses, rhs = rhs, alpha = level_to_alpha(level), weights = weights,
    alternative = alternative, n_boot = n_boot, seed = seed
  )
  new_test(fields, level = level)
}

#' @rdname t_test
#' @export
wald_test <- function(fit, hypotheses, weights = "pcor", rhs = NULL) {
  fields <- ask_fit(fit, "wald_test", hypotheses = hypotheses, rhs = rhs, weights = weights)
  new_test(fields)
}

# A test is Python's table, with its notes and the level of its intervals as attributes.
new_test <- function(fields, level = NULL) {
  structure(fields$table,
    notes = fields$notes, level = level, shows_adjusted = fields$shows_adjusted,
    class = c("selgraph_test", "data.frame")
  )
}

#' @export
print.selgraph_test <- function(x, digits = 3, ...) {
  has_values <- function(column) !all(is.na(column))
  shown <- Filter(has_values, as.data.frame(x))
  if (!isTRUE(attr(x, "shows_adjusted"))) {
    shown$estimate.adj <- NULL
  }
  print(shown, digits = digits, row.names = FALSE, ...)
  print_notes(attr(x, "notes"))
  invisible(x)
}

#' @method tidy selgraph_test
#' @export
tidy.selgraph_test <- function(x, ..., conf.level = NULL) { # nolint.
  level <- attr(x, "level")
  has_both_levels <- !is.null(conf.level) && !is.null(level)
  if (has_both_levels && !isTRUE(all.equal(conf.level, level))) {
    refuse("For another level, pass level to t_test(). These intervals have level ", level, ".")
  }
  structure(as.data.frame(x), notes = NULL, level = NULL, shows_adjusted = NULL)
}
