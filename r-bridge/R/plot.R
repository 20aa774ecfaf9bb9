# The plot() method of a fit. Python works out what to show, and the draw-*.R files draw it.

#' Plot the network, intervals of its edges or centralities, or their differences
#'
#' In the network, significant edges are coloured and as wide as they are strong, and the other
#' selected edges are faint. Negative ones are dashed. `network_layout()` gives the spring layout,
#' to edit or to use for other fits.
#'
#' @param x,fit A fit from [selgraph()].
#' @param type `"network"`, `"edges"`, `"centrality"` or `"differences"`.
#' @param measure The centralities to plot side by side. For differences, one of them or `"edge"`.
#' @param adjust As in [edge_table()]. For differences it is by default `"BH"`.
#' @param max_edges How many of the strongest edges get an interval, or a place in the grid.
#' @param layout `"spring"`, `"circle"`, or a matrix with each node's x and y. By default springs,
#'   and a circle beyond 500 nodes.
#' @param predictability Whether to draw each node's `R2` as a ring.
#' @param long_names A text for each node, such as an item's wording, for a key.
#' @param seed Of the layout; by default the fit's.
#' @param ... Passed to [title()], such as `main`.
#' @inheritParams edge_table
#' @return The table that was drawn, invisibly; for differences, the matrices `estimate` and
#'   `significant`.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' plot(fit, predictability = TRUE)
#' plot(fit, layout = network_layout(fit, seed = 2))
#' plot(fit, "edges")
#' plot(fit, "centrality", measure = c("EI", "R2"))
#' plot(fit, "differences", measure = "edge")
#' @export
plot.selgraph <- function(x, type = c("network", "edges", "centrality", "differences"),
                          level = 0.95, nodes = x$nodes, weights = NULL, adjust = NULL,
                          measure = "NS", max_edges = 40, ..., layout = NULL,
                          predictability = FALSE, long_names = NULL, n_boot = 9999) {
  type <- match.arg(type)
  if (type == "differences" && missing(adjust)) {
    adjust <- "fdr_bh"
  }
  view <- list(
    alpha = level_to_alpha(level),
    nodes = nodes,
    weights = usable_weights(x, weights),
    adjust = translate_adjustment(adjust)
  )
  caveat <- if (x$method == "naive") "Naive: ignores selection"

  drawn <- switch(type,
    network = {
      scene <- ask_view(x, "draw_network", view,
        layout = pack_layout(layout), predictability = predictability, long_names = long_names,
        room = graphics::par("fin")
      )
      draw_network(scene, ...)
    },
    edges = {
      edges <- select_strongest_edges(x, view, max_edges)
      draw_edges(edges, view, caveat, ...)
    },
    centrality = {
      centralities <- ask_view(x, "draw_centrality", view, measures = measure, n_boot = n_boot)
      draw_centralities(centralities, view, caveat, ...)
    },
    differences = {
      grid <- ask_view(x, "draw_differences", view,
        measure = measure, n_boot = n_boot, max_edges = max_edges
      )
      draw_grid(grid, caveat, ...)
    }
  )
  invisible(drawn)
}

# As ask_fit(), with the arguments that all figures share.
ask_view <- function(.fit, .action, .view, ...) {
  ask_fit(.fit, .action, ...,
    alpha = .view$alpha, nodes = .view$nodes, weights = .view$weights, adjust = .view$adjust
  )
}

#' @rdname plot.selgraph
#' @export
network_layout <- function(fit, nodes = NULL, seed = NULL) {
  as.matrix(ask_fit(fit, "layout", nodes = nodes, seed = seed))
}

# A matrix loses its row names on the way to Python unless its columns have names too, so the
# nodes travel beside their coordinates.
pack_layout <- function(layout) {
  if (is.data.frame(layout)) {
    layout <- as.matrix(layout)
  }
  if (is.null(rownames(layout))) {
    return(unname(layout))
  }
  list(nodes = rownames(layout), places = unname(layout))
}
