# The tidy() and glance() methods of a fit, which follow the conventions of broom.

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Tidy a fit, as in broom
#'
#' `tidy()` gives a table of the coefficients, and `glance()` one row that describes the fit.
#'
#' @param x A fit from [selgraph()] or [selgraph_groups()].
#' @param conf.int Whether to add confidence intervals.
#' @param conf.level The confidence level, between 0 and 1.
#' @param weights `"precision"` for entries of the precision matrix, or `"pcor"` for the edges'
#'   partial correlations, whose signs are the opposite.
#' @param ... Ignored, as in broom. `tidy()` warns if one looks like a misspelling of its own.
#' @return `tidy()` gives a data frame with one row for each coefficient or, for groups, for each
#'   selected edge and pair of groups:
#' \describe{
#'   \item{`term`}{The coefficient, such as `theta[a, b]` or `pcor[a, b]`.}
#'   \item{`contrast`}{Only for groups: the difference that is estimated, such as `women - men`.}
#'   \item{`estimate`, `std.error`}{The estimate and its standard error.}
#'   \item{`statistic`}{`estimate` divided by `std.error`.}
#'   \item{`p.value`}{The two-sided p-value against 0, as in [edge_table()].}
#'   \item{`conf.low`, `conf.high`}{Only with `conf.int`: the confidence interval.}
#' }
#' `glance()` gives a data frame with one row:
#' \describe{
#'   \item{`method`, `cov_type`}{Those that were used.}
#'   \item{`nobs`}{The number of observations that were used.}
#'   \item{`nodes`, `edges`}{The numbers of nodes and of selected edges.}
#'   \item{`lam`}{The penalty, or `NA` if it is a matrix.}
#'   \item{`seed`}{The seed of the fit, or `NA` if it needed none.}
#'   \item{`kkt_residual`}{How far the lasso's solution is from its conditions of optimality.}
#'   \item{`df`}{`nobs`, less the degrees of freedom of any covariates.}
#' }
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' tidy(fit, conf.int = TRUE, weights = "pcor")
#' glance(fit)
#' @method tidy selgraph
#' @export
tidy.selgraph <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint.
                          weights = "precision") {
  warn_of_dots(...)
  table <- ask_fit(x, "parameters", alpha = level_to_alpha(conf.level), weights = weights)
  if (conf.int) table else drop_confidence_limits(table)
}

#' @rdname tidy.selgraph
#' @method tidy selgraph_groups
#' @export
tidy.selgraph_groups <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint.
                                 weights = "pcor") {
  warn_of_dots(...)
  edges <- edge_table(x, level = conf.level, weights = weights)
  term_name <- if (weights == "pcor") "pcor" else "theta"
  table <- data.frame(
    term = sprintf("%s[%s, %s]", term_name, edges$node1, edges$node2),
    contrast = sprintf("%s - %s", edges$group1, edges$group2),
    estimate = edges$estimate,
    std.error = edges$std_err,
    statistic = edges$statistic,
    p.value = edges$pvalue,
    conf.low = edges$ci_lower,
    conf.high = edges$ci_upper
  )
  if (conf.int) table else drop_confidence_limits(table)
}

drop_confidence_limits <- function(table) {
  table[!startsWith(names(table), "conf.")]
}

#' @rdname tidy.selgraph
#' @method glance selgraph
#' @export
glance.selgraph <- function(x, ...) {
  selection <- x$selection
  data.frame(
    method = x$method,
    cov_type = x$cov_type,
    nobs = nobs(x),
    nodes = length(x$nodes),
    edges = count_edges(x),
    lam = if (is.matrix(selection$lam)) NA_real_ else selection$lam,
    seed = if (needs_seed(x)) selection$seed else NA_integer_,
    kkt_residual = selection$kkt_residual,
    df = x$nobs
  )
}

#' @rdname tidy.selgraph
#' @method glance selgraph_groups
#' @export
glance.selgraph_groups <- glance.selgraph
