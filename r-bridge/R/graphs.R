# Hands the network to qgraph, as a matrix of weights, and to igraph, as a graph.

#' The network for qgraph and igraph
#'
#' `weight_matrix()` and `as.matrix()` give the edge weights as a matrix, which is how
#' `qgraph::qgraph(fit)` draws a fit. `igraph::as.igraph()` gives a graph.
#'
#' The weights are the estimates of [edge_table()], which the penalty has not shrunk. For the matrix
#' of `qgraph::EBICglasso()`, fit with `method = "edgewise"` and pass `penalized = TRUE`.
#'
#' `qgraph::qgraph(fit)` draws every selected edge alike, though many may not be significant. To
#' draw only those that are, use `qgraph::qgraph(weight_matrix(fit, alpha = 0.05))`.
#'
#' @param fit,x A fit from [selgraph()].
#' @inheritParams plot.selgraph
#' @param alpha If given, only the edges with a p-value of at most `alpha` are kept. By default all
#'   selected edges are.
#' @param adjust An adjustment of those p-values for multiple testing, as in [edge_table()].
#' @param penalized For a fit with `method = "edgewise"`: whether to give the lasso's own, shrunken
#'   weights in place of the estimates.
#' @param signed Whether igraph's `weight` has the edge's sign. Most of its algorithms need a
#'   positive weight.
#' @param ... Must be empty.
#' @return `weight_matrix()` and `as.matrix()` give a symmetric matrix with one row and column for
#'   each node. It has 0 on its diagonal, and where there is no edge.
#'
#'   `igraph::as.igraph()` gives an undirected graph. Its edges have the numbers of [edge_table()],
#'   a `weight` and a `sign`. Its vertices have a `name` and, if the fit has them, a `community`.
#' @seealso [getWmat.selgraph()] for qgraph's other functions.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' round(weight_matrix(fit, alpha = 0.05), 2)
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   igraph::as.igraph(fit)
#' }
#'
#' # The matrix of qgraph::EBICglasso(cor(quakes), n = nrow(quakes)).
#' round(weight_matrix(selgraph(quakes, method = "edgewise"), penalized = TRUE), 2)
#' @export
weight_matrix <- function(fit, weights = NULL, alpha = NULL, adjust = NULL, penalized = FALSE) {
  require_network(fit)
  check_threshold(alpha, adjust)
  level <- if (is.null(alpha)) 0.95 else 1 - alpha
  edges <- edge_table(fit, level = level, weights = usable_weights(fit, weights), adjust = adjust)
  if (!is.null(alpha)) {
    edges <- edges[is_significant(edges, alpha), ]
  }

  n_nodes <- length(fit$nodes)
  triangle <- matrix(0, nrow = n_nodes, ncol = n_nodes, dimnames = dimnames(fit$adjacency))
  cells <- cbind(match(edges$node1, fit$nodes), match(edges$node2, fit$nodes))
  triangle[cells] <- choose_weight_column(edges, penalized)
  triangle + t(triangle)
}

check_threshold <- function(alpha, adjust) {
  is_share <- is.numeric(alpha) && length(alpha) == 1 && isTRUE(alpha > 0 && alpha < 1)
  if (!is.null(alpha) && !is_share) {
    refuse("alpha must be one number between 0 and 1, such as 0.05.")
  }
  if (is.null(alpha) && !is.null(translate_adjustment(adjust))) {
    warn_with_code(
      "Add alpha = 0.05. Without it all edges are kept, so adjust does nothing. [option-ignored]",
      "option-ignored"
    )
  }
}

choose_weight_column <- function(edges, penalized) {
  if (isFALSE(penalized)) {
    return(edges$estimate)
  }
  if (!isTRUE(penalized)) {
    refuse("penalized must be TRUE or FALSE.")
  }
  if (is.null(edges$penalized)) {
    refuse(
      "Fit with method = \"edgewise\" to use penalized = TRUE. This fit's method does not report ",
      "the lasso's own weights."
    )
  }
  edges$penalized
}

#' @rdname weight_matrix
#' @export
as.matrix.selgraph <- function(x, weights = NULL, alpha = NULL, adjust = NULL, ...,
                               penalized = FALSE) {
  refuse_dots(...)
  weight_matrix(x, weights = weights, alpha = alpha, adjust = adjust, penalized = penalized)
}

#' @rdname weight_matrix
#' @exportS3Method igraph::as.igraph
as.igraph.selgraph <- function(x, weights = NULL, ..., signed = FALSE) { # nolint.
  refuse_dots(...)
  edges <- edge_table(x, weights = usable_weights(x, weights))
  edges$weight <- if (signed) edges$estimate else abs(edges$estimate)
  edges$sign <- sign(edges$estimate)
  vertices <- data.frame(name = x$nodes)
  vertices$community <- unname(x$communities)
  igraph::graph_from_data_frame(edges, directed = FALSE, vertices = vertices)
}

#' @exportS3Method igraph::as.igraph
as.igraph.selgraph_groups <- function(x, ...) { # nolint.
  require_network(x)
}
