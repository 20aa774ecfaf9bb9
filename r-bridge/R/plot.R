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
  if (type == "differences" && missing(adjust)) adjust <- "fdr_bh"
  view <- list(
    alpha = alpha_of(level), nodes = nodes, weights = usable_weights(x, weights),
    adjust = adjustment(adjust)
  )
  ask <- function(action, ...) do.call(ask_fit, c(list(x, action, ...), view))
  caveat <- if (x$method == "naive") "Naive: ignores selection"
  invisible(switch(type,
    network = draw_network(ask("draw_network",
      layout = labelled_layout(layout), predictability = predictability, long_names = long_names,
      room = graphics::par("fin")
    ), ...),
    edges = draw_edges(strongest_edges(x, view, max_edges), view, caveat, ...),
    centrality = draw_centralities(
      ask("draw_centrality", measures = measure, n_boot = n_boot), view, caveat, ...
    ),
    differences = draw_grid(
      ask("draw_differences", measure = measure, n_boot = n_boot, max_edges = max_edges),
      caveat, ...
    )
  ))
}

#' @rdname plot.selgraph
#' @export
network_layout <- function(fit, nodes = NULL, seed = NULL) {
  as.matrix(ask_fit(fit, "layout", nodes = nodes, seed = seed))
}

labelled_layout <- function(layout) {
  if (is.data.frame(layout)) layout <- as.matrix(layout)
  if (is.null(rownames(layout))) {
    return(unname(layout))
  }
  list(nodes = rownames(layout), places = unname(layout))
}

# Okabe and Ito's colours, which are safe for colour blindness.
sign_colours <- c(positive = "#0072B2", negative = "#D55E00")
line_colours <- c("black", sign_colours, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
muted <- "#8C8C8C"
faint <- "#D4D4D4"

# pdf() has no glyphs for these in its standard fonts.
portable <- function(text) {
  spellings <- c("p \u2264 ", "p <= ", " \u2013 ", " - ", "(R\u00b2)", "(R2)")
  for (k in c(1, 3, 5)) text <- gsub(spellings[k], spellings[k + 1], text, fixed = TRUE)
  text
}

# The usual title stands in the middle of the figure, since long labels push the plot aside.
add_title <- function(.text, ...) {
  given <- names(as.list(match.call(graphics::title, as.call(c(quote(title), list(...))))))
  if (length(.text) && !"main" %in% given) across_figure(paste(.text, collapse = "\n"), 3, 0.4, 0.8)
  graphics::title(...)
}

across_figure <- function(text, side, line, size) {
  middle <- graphics::grconvertX(0.5, "nfc")
  graphics::mtext(text, side, line, at = middle, cex = size * graphics::par("cex"))
}
