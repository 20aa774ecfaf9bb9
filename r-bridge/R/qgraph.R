# Lets qgraph's functions take a fit. They all ask getWmat() for its matrix of weights.

#' Use a fit in qgraph
#'
#' With qgraph installed, a fit can stand in for a network in `qgraph::centralityPlot()`,
#' `centralityTable()`, `centrality_auto()`, `averageLayout()` and the other functions that use
#' `qgraph::getWmat()`. So can a list of fits, and a comparison of groups.
#'
#' These functions, and `qgraph::qgraph(fit)`, get every selected edge, though many may not be
#' significant. To draw only those that are, pass qgraph `weight_matrix(fit, alpha = 0.05)`.
#'
#' qgraph's centralities come without confidence intervals, and sum only the selected edges. Under
#' `method = "edgewise"` they differ from those of [centrality_table()], which sum all pairs.
#'
#' @param x A fit from [selgraph()] or [selgraph_groups()].
#' @param ... Arguments of [weight_matrix()], such as `alpha`.
#' @return The matrix of [weight_matrix()]. For groups, a named list with the matrix of each.
#' @examplesIf selgraph:::can_run_examples()
#' if (requireNamespace("qgraph", quietly = TRUE)) {
#'   fit <- selgraph(quakes, seed = 1)
#'   layout <- qgraph::averageLayout(fit, update(fit, method = "edgewise"))
#'   qgraph::qgraph(weight_matrix(fit, alpha = 0.05), layout = layout)
#'   head(qgraph::centralityTable(fit))
#' }
#' @exportS3Method qgraph::getWmat
getWmat.selgraph <- function(x, ...) { # nolint.
  weight_matrix(x, ...)
}

#' @rdname getWmat.selgraph
#' @exportS3Method qgraph::getWmat
getWmat.selgraph_groups <- function(x, ...) { # nolint.
  lapply(x$networks, weight_matrix, ...)
}

# qgraph(fit) calls this method. The default one would make a matrix of the fit's elements.
#' @export
as.matrix.selgraph_groups <- function(x, ...) {
  require_network(x)
}
