# R's standard methods for a comparison of groups. They are those of one network, with other
# defaults.

#' Standard methods for a comparison of groups
#'
#' @param object,x A fit from [selgraph_groups()].
#' @param type `"network"` draws the groups side by side, in one layout and to one scale. `"edges"`
#'   and `"centrality"` draw intervals of the differences.
#' @param max_edges How many of the clearest differences to show.
#' @param ... For `plot()`, as in [plot.selgraph()]. Otherwise it must be empty.
#' @inheritParams plot.selgraph
#' @return `summary()` gives the printed `text`, the table of all `edges` and the `notes`. `plot()`
#'   gives the table that was drawn, or a list of them, invisibly.
#' @examples
#' fit <- selgraph_groups(iris, "Species", seed = 1, n_perm = 999)
#' plot(fit, "edges", adjust = "max-t")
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
plot.selgraph_groups <- function(x, type = c("network", "edges", "centrality"), level = 0.95,
                                 nodes = x$nodes, weights = "pcor", adjust = NULL, measure = "NS",
                                 max_edges = 40, ..., layout = NULL, predictability = FALSE,
                                 long_names = NULL, n_boot = 9999) {
  type <- match.arg(type)
  plot.selgraph(x,
    type = type, level = level, nodes = nodes, weights = weights, adjust = adjust,
    measure = measure, max_edges = max_edges, ..., layout = layout,
    predictability = predictability, long_names = long_names, n_boot = n_boot
  )
}
