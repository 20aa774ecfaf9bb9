# The plot() method of a fit. Python works out what to show, and the draw-*.R files draw it.

#' Plot the network, intervals of its edges or centralities, their differences, or all pairs
#'
#' `plot()` draws one of five figures. `network_layout()` gives the spring layout of the network, to
#' edit or to use for other fits.
#'
#' @param x,fit A fit from [selgraph()]. `network_layout()` also takes one from [selgraph_groups()].
#' @param type The figure:
#'   * `"network"` has significant edges in colour and as wide as they are strong, and the other
#'     selected edges faint. Negative edges are dashed.
#'   * `"edges"` has the confidence intervals of the strongest edges, with a filled dot for a
#'     significant one.
#'   * `"centrality"` has those of each node's centralities, which are not standardised. The nodes
#'     are in the order of the first measure. Of more than 300, the highest are drawn.
#'   * `"differences"` is a grid of [difference_table()], in the same order. A significant cell is
#'     dark, and has the sign of its row minus its column.
#'   * `"pairs"` has the verdicts of [pair_table()], and a dot on each pair that was selected.
#' @param level The confidence level. A p-value of at most `1 - level` counts as significant.
#' @param nodes The names of the nodes to show. By default all.
#' @param weights The edge weights: `"pcor"` for partial correlations, or `"precision"` for entries
#'   of the precision matrix. By default partial correlations, if the fit's method has them.
#' @param adjust An adjustment for multiple testing, as in [edge_table()]. By default none, except
#'   that `"differences"` and `"pairs"` use `"fdr_bh"` unless you pass `adjust = NULL`.
#' @param measure For `"centrality"`: one or more of the measures of [centrality_table()], to draw
#'   side by side. For `"differences"`: one of them, or `"edge"`. The default is node strength.
#' @param max_edges How many of the strongest edges get an interval, or a place in the grid. `Inf`
#'   draws all. The title says how many are left out.
#' @param ... Passed to [title()], such as `main`. The network also takes qgraph's `color`,
#'   `posCol`, `negCol`, `edge.labels` and `nodeNames`. Its other arguments give a warning that says
#'   what to use. The other figures keep their remarks under your title, unless it is `""`.
#' @param layout Where the network's nodes go: `"spring"`, `"circle"`, or a matrix with each node's
#'   x and y, as from [network_layout()]. By default springs, and a circle beyond 500 nodes.
#' @param predictability Whether to draw a ring around each node of the network, for the share of
#'   its variance that its neighbours explain (`R2`). A tick marks the estimate. The ring is dark up
#'   to the confidence interval, and grey along it.
#' @param long_names A text for each node, such as an item's wording, for a key to the network.
#' @param n_boot The number of bootstrap draws for the intervals of strengths.
#' @param negligible For `"pairs"`: the size below which a partial correlation does not matter.
#' @param node_colors One colour for all nodes; one for each community, in the order of the key; one
#'   for each node; or a vector named by some communities or nodes. Communities also differ in
#'   shape.
#' @param node_size The area of the nodes, or of each node, as a multiple of the usual one, up to 5.
#' @param edge_colors The colours of positive and of negative edges, in that order or under the
#'   names `positive` and `negative`. Negative edges stay dashed.
#' @param edge_labels Whether to write the estimate on each significant edge of the network.
#' @param maximum The absolute weight that gets the widest line, by default that of the strongest
#'   significant edge. Give networks the same one to compare them. No significant edge may exceed
#'   it.
#' @param legend Whether to draw the network's key. Without it, say in your caption whether the
#'   p-values were adjusted, and what any numbers in the nodes stand for.
#' @param by_group For `"centrality"`, with a fit from [selgraph_groups()]: whether to draw each
#'   group's own centralities, in place of their differences. The table that is returned then has a
#'   column `group`. Two groups can differ although their intervals overlap.
#' @param seed The seed of the layout, by default the fit's. Another one moves the nodes, and
#'   changes no estimate.
#' @return `plot()` invisibly gives what it drew: rows of [edge_table()], [centrality_table()] or
#'   [pair_table()] or, for `"differences"`, a list of the matrices `estimate` (row minus column)
#'   and `significant`.
#'
#'   `network_layout()` gives a matrix with one row for each node, and the columns `x` and `y`.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' plot(fit, predictability = TRUE)
#' plot(fit, node_colors = "wheat", edge_labels = TRUE, maximum = 1)
#' plot(fit, layout = network_layout(fit, seed = 2))
#' plot(fit, type = "edges")
#' plot(fit, type = "centrality", measure = c("EI", "R2"))
#' plot(fit, type = "differences", measure = "edge")
#' plot(selgraph(quakes, method = "edgewise"), type = "pairs")
#' @export
plot.selgraph <- function(x, type = c("network", "edges", "centrality", "differences", "pairs"),
                          level = 0.95, nodes = x$nodes, weights = NULL, adjust = NULL,
                          measure = "NS", max_edges = 40, ..., layout = NULL,
                          predictability = FALSE, long_names = NULL, n_boot = 9999,
                          negligible = 0.1, node_colors = NULL, node_size = 1, edge_colors = NULL,
                          edge_labels = FALSE, maximum = NULL, legend = TRUE, by_group = FALSE) {
  type <- match.arg(type)
  network_options <- list(
    layout = layout, predictability = predictability, long_names = long_names,
    node_colors = node_colors, node_size = node_size, edge_colors = edge_colors,
    edge_labels = edge_labels, maximum = maximum, legend = legend
  )
  warn_of_ignored_arguments(type, network_options, labels = ...names())
  if (type != "centrality" && !isFALSE(by_group)) {
    refuse("Add type = \"centrality\", or leave out by_group. No other figure uses it.")
  }
  if (type %in% c("differences", "pairs") && missing(adjust)) {
    adjust <- "fdr_bh"
  }
  view <- list(
    alpha = level_to_alpha(level),
    nodes = nodes,
    weights = usable_weights(x, weights),
    adjust = translate_adjustment(adjust)
  )

  drawn <- warn_once_of_letters(switch(type,
    network = draw_network(x, view, network_options, ...),
    edges = {
      chart <- ask_for_edge_chart(x, view, max_edges)
      draw_intervals(chart, ...)
      chart$table[chart$rows, ]
    },
    centrality = {
      chart <- ask_view(x, "draw_centrality", view,
        measures = measure, n_boot = n_boot, by_group = by_group
      )
      draw_intervals(chart, ...)
      chart$table
    },
    differences = {
      chart <- ask_view(x, "draw_differences", view,
        measure = measure, n_boot = n_boot, max_edges = max_edges
      )
      draw_cells(chart, ...)
      lapply(chart[c("estimate", "significant")], label_matrix, labels = chart$names)
    },
    pairs = {
      chart <- ask_view(x, "draw_pairs", view, negligible = negligible)
      draw_cells(chart, ...)
      chart$table
    }
  ))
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
