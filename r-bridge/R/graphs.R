#' The network for qgraph and igraph
#'
#' @param fit,x A fit from [selgraph()].
#' @param weights `"pcor"` or `"precision"`.
#' @param alpha If given, only the edges with a p-value of at most `alpha` are kept.
#' @param adjust An adjustment of those p-values, as in [edge_table()].
#' @param ... Must be empty.
#' @return `weight_matrix()` gives a symmetric matrix with a zero diagonal, which
#'   `qgraph::qgraph()` draws. `igraph::as.igraph()` gives a graph whose edges have the columns of
#'   [edge_table()], a positive `weight` and a `sign`.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' round(weight_matrix(fit, alpha = 0.05), 2)
#' if (requireNamespace("igraph", quietly = TRUE)) igraph::as.igraph(fit)
#' @export
weight_matrix <- function(fit, weights = NULL, alpha = NULL, adjust = NULL) {
  require_network(fit)
  level <- if (is.null(alpha)) 0.95 else 1 - alpha
  edges <- edge_table(fit, level, usable_weights(fit, weights), adjust)
  if (!is.null(alpha)) edges <- edges[is_significant(edges, alpha), ]
  matrix <- 0 * fit$adjacency
  matrix[cbind(match(edges$node1, fit$nodes), match(edges$node2, fit$nodes))] <- edges$estimate
  matrix + t(matrix)
}

is_significant <- function(edges, alpha) {
  pvalues <- if (is.null(edges$pvalue_adj)) edges$pvalue else edges$pvalue_adj
  !is.na(pvalues) & pvalues <= alpha
}

#' @rdname weight_matrix
#' @exportS3Method igraph::as.igraph
as.igraph.selgraph <- function(x, weights = NULL, ...) { # nolint.
  refuse_dots(...)
  edges <- edge_table(x, weights = usable_weights(x, weights))
  edges$weight <- abs(edges$estimate)
  edges$sign <- sign(edges$estimate)
  vertices <- data.frame(name = x$nodes)
  vertices$community <- unname(x$communities)
  igraph::graph_from_data_frame(edges, directed = FALSE, vertices = vertices)
}

#' Simulate data from a graph
#'
#' Gives each edge a random weight and sign, as in the simulations of Guglielmini, Claeskens and
#' Panigrahi, and draws Gaussian rows with unit variances.
#'
#' @param graph An undirected igraph graph. Only its structure and vertex names are read.
#' @param nobs The number of rows.
#' @param seed By default drawn from R's generator, so [set.seed()] works too.
#' @return A data frame of simulated rows, with the true precision matrix as its attribute
#'   `precision`.
#' @examples
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   head(simulate_from_graph(igraph::make_ring(5), 100, seed = 1))
#' }
#' @export
simulate_from_graph <- function(graph, nobs, seed = NULL) {
  if (!inherits(graph, "igraph") || igraph::is_directed(graph)) {
    refuse("graph must be an undirected igraph graph.")
  }
  joined <- igraph::as_adjacency_matrix(graph, sparse = FALSE)
  rownames(joined) <- NULL
  drawn <- ask_python("simulate", graph = joined, nobs = nobs, seed = seed_or_new(seed))
  dimnames(drawn$precision) <- rep(list(names(drawn$data)), 2)
  structure(drawn$data, precision = drawn$precision)
}
