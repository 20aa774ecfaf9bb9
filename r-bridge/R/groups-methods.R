# R's standard methods for a comparison of groups. They are those of one network, with other
# defaults.

#' Standard methods for a comparison of groups
#'
#' `summary()` shows the groups, the tests of equal networks, the clearest differences and any
#' notes. `nobs()` counts the observations of all groups. An edge that `plot()` shows as significant
#' in only one group need not differ between them: use `type = "edges"` to see which do.
#'
#' @param object,x A fit from [selgraph_groups()].
#' @param type `"network"` draws the groups side by side, in one layout and to one scale. `"edges"`
#'   and `"centrality"` draw confidence intervals of the differences.
#' @param weights The edge weights: `"pcor"` for partial correlations, or `"precision"` for entries
#'   of the precision matrix.
#' @param adjust An adjustment for multiple testing, as in [edge_table()]. By default none.
#' @param measure For `"centrality"`: one or more of the measures of [centrality_table()], to draw
#'   side by side. The default, `"NS"`, is node strength.
#' @param max_edges How many of the clearest differences to show.
#' @param ... For `plot()`, passed to [title()], such as `main`. For `summary()`, it must be empty.
#'   The others ignore it.
#' @param parm The names or positions of the differences. By default all.
#' @inheritParams plot.selgraph
#' @return `summary()` gives a list of the printed `text`, the [edge_table()] of all differences as
#'   `edges`, and the `notes`. `nobs()` gives a number, and `print()` the fit, invisibly.
#'
#'   `coef()` gives the differences in each edge, with names such as `pcor[a, b]: women - men`, and
#'   `confint()` a matrix of their limits. `as.data.frame()` gives their [edge_table()].
#'
#'   `plot()` invisibly gives the rows of [edge_table()] or [centrality_table()] that it drew. For
#'   `"network"` it gives a list, with each group's own table of edges.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph_groups(iris, groups = "Species", seed = 1, n_perm = 999)
#' summary(fit, max_edges = 5)
#' plot(fit, layout = "circle")
#' plot(fit, type = "edges", adjust = "max-t")
#' @export
summary.selgraph_groups <- function(object, level = 0.95, weights = "pcor", max_edges = 10, ...) {
  summary.selgraph(object, level = level, weights = weights, max_edges = max_edges, ...)
}

#' @rdname summary.selgraph_groups
#' @export
print.selgraph_groups <- function(x, ...) {
  cat("Groups: ", toString(x$groups), "\n", sep = "")
  print.selgraph(x)
}

#' @rdname summary.selgraph_groups
#' @export
nobs.selgraph_groups <- function(object, ...) {
  nobs.selgraph(object)
}

#' @rdname summary.selgraph_groups
#' @export
coef.selgraph_groups <- function(object, ..., weights = "pcor") {
  warn_of_dots(...)
  table <- tabulate_contrasts(object, level = 0.95, weights = weights)
  stats::setNames(table$estimate, table$term)
}

#' @rdname summary.selgraph_groups
#' @export
confint.selgraph_groups <- function(object, parm, level = 0.95, ..., weights = "pcor") {
  refuse_dots(...)
  arrange_limits(tabulate_contrasts(object, level = level, weights = weights), parm, level)
}

# The table of tidy(), in which each term also names its pair of groups.
tabulate_contrasts <- function(fit, level, weights) {
  table <- tidy(fit, conf.int = TRUE, conf.level = level, weights = weights)
  table$term <- sprintf("%s: %s", table$term, table$contrast)
  table
}

#' @export
vcov.selgraph_groups <- function(object, ...) {
  refuse(
    "For a sum of differences between groups, use t_test(). For one group's covariance matrix, ",
    "take one of fit$networks."
  )
}

#' @export
as.data.frame.selgraph_groups <- function(x, ...) {
  as.data.frame.selgraph(x, ...)
}

#' @rdname summary.selgraph_groups
#' @export
plot.selgraph_groups <- function(x, type = c("network", "edges", "centrality"), level = 0.95,
                                 nodes = x$nodes, weights = "pcor", adjust = NULL, measure = "NS",
                                 max_edges = 40, ..., layout = NULL, predictability = FALSE,
                                 long_names = NULL, n_boot = 9999, node_colors = NULL,
                                 node_size = 1, edge_colors = NULL, edge_labels = FALSE,
                                 maximum = NULL, legend = TRUE, by_group = FALSE) {
  type <- match.arg(type)
  plot.selgraph(x,
    type = type, level = level, nodes = nodes, weights = weights, adjust = adjust,
    measure = measure, max_edges = max_edges, ..., layout = layout,
    predictability = predictability, long_names = long_names, n_boot = n_boot,
    node_colors = node_colors, node_size = node_size, edge_colors = edge_colors,
    edge_labels = edge_labels, maximum = maximum, legend = legend, by_group = by_group
  )
}
