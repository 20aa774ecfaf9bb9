# Okabe and Ito's colours, which are safe for colour blindness.
sign_colours <- c(positive = "#0072B2", negative = "#D55E00")
community_colours <- c("#E69F00", "#56B4E9", "#009E73", "#F0E442", "#CC79A7", "#000000", "#BBBBBB")

#' Plot the network, or intervals of its edges or centralities
#'
#' In the network, significant edges are solid and the other selected edges are faint. For more
#' control, pass [weight_matrix()] to qgraph.
#'
#' @param x A fit from [selgraph()].
#' @param type `"network"`, `"edges"` or `"centrality"`.
#' @param measure The centrality to plot.
#' @param max_edges How many of the strongest edges get an interval.
#' @param ... Passed to [title()], such as `main`.
#' @inheritParams edge_table
#' @return The table that was drawn, invisibly.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' plot(fit)
#' plot(fit, "edges")
#' plot(fit, "centrality", measure = "EI")
#' @export
plot.selgraph <- function(x, type = c("network", "edges", "centrality"), level = 0.95,
                          nodes = x$nodes, weights = NULL, adjust = NULL, measure = "NS",
                          max_edges = 40, ...) {
  type <- match.arg(type)
  weights <- usable_weights(x, weights)
  kind <- if (identical(adjust, "max-t")) "simultaneous interval" else "interval"
  interval <- sprintf("with %g%% %s", 100 * level, kind)
  if (type == "centrality") {
    table <- centrality_table(x, measure[1], level, weights, nodes, adjust)
    draw_intervals(table$node, table$estimate_adj, table, paste0(measure[1], ", ", interval))
  } else if (type == "network") {
    table <- drawable_edges(x, level, nodes, weights, adjust)
    draw_network(table, unique(nodes), x$communities, alpha_of(level))
  } else {
    table <- utils::head(drawable_edges(x, level, nodes, weights, adjust), max_edges)
    label <- if (weights == "pcor") "Partial correlation," else "Precision entry,"
    draw_intervals(sprintf("%s - %s", table$node1, table$node2), table$estimate, table,
      paste(label, interval)
    )
  }
  finish_plot(x, ...)
  invisible(table)
}

finish_plot <- function(.fit, ...) {
  graphics::title(...)
  if (.fit$method == "naive") graphics::mtext("Naive: ignores selection", cex = 0.8)
}

# The strongest edges come first, or the clearest differences.
drawable_edges <- function(fit, level, nodes, weights, adjust) {
  unknown <- setdiff(nodes, fit$nodes)
  if (length(unknown)) refuse("There is no node '", unknown[1], "'.")
  table <- edge_table(fit, level, weights, adjust)
  table <- table[table$node1 %in% nodes & table$node2 %in% nodes, ]
  if (anyNA(table$estimate)) warning("Undefined edges are not drawn.", call. = FALSE)
  size <- if (is.null(table$group1)) table$estimate else table$statistic
  table[order(-abs(size), na.last = NA), ]
}

draw_network <- function(edges, nodes, communities, alpha, widest = max(abs(edges$estimate))) {
  groups <- factor(if (is.null(communities)) rep("", length(nodes)) else communities[nodes])
  angle <- pi / 2 - 2 * pi * (rank(groups, ties.method = "first") - 0.5) / length(nodes)
  points <- complex(argument = angle)
  size <- min(0.9, 40 / length(nodes))
  old <- graphics::par(mar = c(0.5, 0.5, 2, 0.5), xpd = NA)
  on.exit(graphics::par(old))
  graphics::plot.new()
  room <- (max(graphics::strwidth(nodes, "inches", cex = size)) + 0.2) / min(graphics::par("pin"))
  reach <- c(-1, 1) / max(1 - 2 * room, 0.4)
  graphics::plot.window(reach, reach, asp = 1)

  solid <- is_significant(edges, alpha)
  along <- seq(0, 1, length.out = 30)
  for (k in order(solid)) {
    ends <- points[match(c(edges$node1[k], edges$node2[k]), nodes)]
    bend <- mean(ends) * (0.75 - 0.35 * Mod(diff(ends)))
    colour <- sign_colours[1 + (edges$estimate[k] < 0)]
    graphics::lines((1 - along)^2 * ends[1] + 2 * along * (1 - along) * bend + along^2 * ends[2],
      col = grDevices::adjustcolor(colour, if (solid[k]) 1 else 0.25), lty = 2 - solid[k],
      lwd = 0.3 + 4 * abs(edges$estimate[k]) / widest
    )
  }
  fills <- rep_len(community_colours, nlevels(groups))
  shapes <- rep_len(21:25, nlevels(groups))
  graphics::points(points, pch = shapes[groups], bg = fills[groups], cex = 2 * size)
  for (k in seq_along(nodes)) {
    on_left <- Re(points[k]) < 0
    graphics::text(1.07 * points[k],
      labels = nodes[k], cex = size, adj = c(on_left, 0.5), srt = 180 * (angle[k] / pi + on_left)
    )
  }
  key <- c(sprintf("%s, p <= %g", names(sign_colours), alpha), "not significant")
  graphics::legend("bottomleft", key,
    col = c(sign_colours, "grey55"), lty = c(1, 1, 2), bty = "n", cex = 0.7
  )
  if (!is.null(communities)) {
    graphics::legend("bottomright", levels(groups),
      pch = shapes, pt.bg = fills, bty = "n", cex = 0.7
    )
  }
}

draw_intervals <- function(labels, centres, table, axis_label) {
  pairs <- sprintf("%s less %s", table$group1, table$group2)
  if (length(unique(pairs)) == 1) axis_label <- paste0(pairs[1], ": ", axis_label)
  if (length(unique(pairs)) > 1) labels <- paste0(labels, ": ", pairs)
  rows <- rank(centres, ties.method = "first", na.last = TRUE)
  size <- min(0.8, 32 / length(rows))
  margin <- max(graphics::strwidth(c("", labels), "inches", cex = size)) + 0.3
  old <- graphics::par(mai = c(0.9, min(margin, 0.6 * graphics::par("fin")[1]), 0.6, 0.2))
  on.exit(graphics::par(old))
  span <- range(0, centres, table$ci_lower, table$ci_upper, finite = TRUE)
  graphics::plot(centres, rows,
    xlim = span, ylim = c(0.5, length(rows) + 0.5), xlab = axis_label, ylab = "", yaxt = "n",
    pch = 16, col = sign_colours[1], bty = "l"
  )
  graphics::abline(v = 0, col = "grey55")
  edge <- graphics::par("usr") # an infinite limit runs to the frame
  graphics::segments(pmax(table$ci_lower, edge[1]), rows, pmin(table$ci_upper, edge[2]), rows,
    col = sign_colours[1]
  )
  graphics::axis(2, rows, labels, las = 1, cex.axis = size, gap.axis = -1, tick = FALSE)
}
