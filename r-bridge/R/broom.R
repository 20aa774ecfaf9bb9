# The tidy() and glance() methods of a fit, which follow the conventions of broom.

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' Tidy a fit, as in broom
#'
#' @param x A fit from [selgraph()] or [selgraph_groups()].
#' @param conf.int Whether to add `conf.low` and `conf.high`.
#' @param conf.level The confidence level.
#' @param weights `"precision"`, or `"pcor"` for the edges' partial correlations.
#' @param ... Ignored, as in broom.
#' @return `tidy()` gives one row for each of `coef(x)`, or for each difference between groups in an
#'   edge. `glance()` gives one row for the fit, in which `df` is `nobs` less the covariates' rank.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' tidy(fit, conf.int = TRUE, weights = "pcor")
#' glance(fit)
#' @method tidy selgraph
#' @export
tidy.selgraph <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint.
                          weights = "precision") {
  table <- ask_fit(x, "parameters", alpha = level_to_alpha(conf.level), weights = weights)
  if (conf.int) table else drop_confidence_limits(table)
}

#' @rdname tidy.selgraph
#' @method tidy selgraph_groups
#' @export
tidy.selgraph_groups <- function(x, conf.int = FALSE, conf.level = 0.95, ..., # nolint.
                                 weights = "pcor") {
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
    seed = selection$seed,
    kkt_residual = selection$kkt_residual,
    df = x$nobs
  )
}

#' @rdname tidy.selgraph
#' @method glance selgraph_groups
#' @export
glance.selgraph_groups <- glance.selgraph
