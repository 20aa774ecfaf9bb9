# Tests of hypotheses that are written as text, and the class of their results.

#' Test hypotheses about edges and centralities
#'
#' `t_test()` tests each hypothesis on its own, and `wald_test()` tests smooth ones jointly.
#'
#' A hypothesis is linear in these terms: `theta[a, b]` and `pcor[a, b]` for an edge; `NS[a]`
#' (strength) and `EI[a]` (expected influence) for a node, their bridge versions `BS[a]` and
#' `BEI[a]`, the two-step `EI2[a]` and `BEI2[a]`, the signed strengths `SNS[a]` and `SBS[a]`, and
#' predictability `R2[a]`; and, with `method = "fission"`, `GEI` and `GS` for the whole graph.
#' Quote a name that holds a
#' comma or a bracket. With groups, each term names one: `pcor[a, b | women]`, `GS[women]`.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param hypotheses Text such as `"NS[a] - NS[b]"` or `"pcor[a, b] = 0.1"`, or a matrix with one
#'   column for each of `coef(fit)`.
#' @param level The confidence level.
#' @param weights `"pcor"` or `"precision"`: the edge weights that centralities sum.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. By default two-sided, except that a
#'   strength is tested against 0 in its upper tail.
#' @param n_boot,seed The bootstrap draws for strengths. The seed is by default the fit's.
#' @param rhs The null values of a matrix of hypotheses.
#' @return A data frame with broom's column names. Noise inflates the `estimate` of a strength;
#'   `estimate.adj` can be biased either way.
#' @examples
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
    notes = fields$notes, level = level, class = c("selgraph_test", "data.frame")
  )
}

#' @export
print.selgraph_test <- function(x, digits = 3, ...) {
  has_values <- function(column) !all(is.na(column))
  shown <- Filter(has_values, as.data.frame(x))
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
    refuse("These intervals have level ", level, ". For another, pass level to t_test().")
  }
  structure(as.data.frame(x), notes = NULL, level = NULL)
}
