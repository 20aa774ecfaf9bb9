# Simulates data from a known graph, and gives the values that a fit's intervals should hold.

#' Simulate data from a graph
#'
#' Gives each edge a random weight and sign, as in the simulations of Guglielmini, Claeskens and
#' Panigrahi, and draws Gaussian observations with unit variances.
#'
#' @param graph An undirected igraph graph. Only its structure and its vertex names are read.
#' @param nobs The number of observations.
#' @param seed A whole number that fixes the weights and the data. By default it is drawn from R's
#'   generator, so [set.seed()] works too.
#' @return A data frame with `nobs` rows and one column for each vertex. Vertices without names
#'   become `x1`, `x2` and so on. Its attribute `precision` is the true precision matrix.
#' @seealso [pseudo_true()]
#' @examplesIf selgraph:::can_run_examples()
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   data <- simulate_from_graph(igraph::make_ring(5), nobs = 100, seed = 1)
#'   round(attr(data, "precision"), 2)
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
#' Fits a network with just the selected edges to a known population. Statisticians call its
#' weights the pseudo-true values. They are the true values if every true edge was selected. Use
#' them to check intervals in a simulation. Under `method = "edgewise"` they are always the true
#' values.
#'
#' @inheritParams t_test
#' @param fit A fit from [selgraph()].
#' @param precision The population's precision matrix, in the units of the data.
#' @param hypotheses Texts as in [t_test()], such as `"NS[a]"` for the strength of node `a`. By
#'   default each of `coef(fit)`.
#' @return A named vector, with one value for each hypothesis or coefficient.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' # Here the sample stands in for the population.
#' pseudo_true(fit, precision = solve(cov(attitude)), hypotheses = "NS[rating]")
#' @export
pseudo_true <- function(fit, precision, hypotheses = NULL, weights = "pcor") {
  ask_fit(fit, "pseudo_true", precision = precision, hypotheses = hypotheses, weights = weights)
}
