# Simulates data from a known graph, and gives the values that a fit's intervals should hold.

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
  adjacency <- extract_adjacency(graph)
  simulated <- ask_python("simulate", graph = adjacency, nobs = nobs, seed = resolve_seed(seed))
  precision <- label_matrix(simulated$precision, names(simulated$data))
  structure(simulated$data, precision = precision)
}

# The adjacency matrix of an igraph graph, with any vertex names on its columns alone.
extract_adjacency <- function(graph) {
  if (!inherits(graph, "igraph") || igraph::is_directed(graph)) {
    refuse("graph must be an undirected igraph graph.")
  }
  adjacency <- igraph::as_adjacency_matrix(graph, sparse = FALSE)
  rownames(adjacency) <- NULL
  adjacency
}

#' The values that a fit's intervals are for
#'
#' They are those of the population's best fit on the selected graph.
#'
#' @inheritParams t_test
#' @param precision The population's precision matrix, in the units of the data.
#' @param hypotheses As in [t_test()]; by default each of `coef(fit)`.
#' @return A named vector.
#' @examples
#' pseudo_true(selgraph(attitude, seed = 1), solve(cov(attitude)), "NS[rating]")
#' @export
pseudo_true <- function(fit, precision, hypotheses = NULL, weights = "pcor") {
  ask_fit(fit, "pseudo_true", precision = precision, hypotheses = hypotheses, weights = weights)
}
