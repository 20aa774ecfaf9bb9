# Draws the confidence intervals of edges and of centralities, one row each.
#
# A `view` is the list of `alpha`, `nodes`, `weights` and `adjust` that plot() was given. A
# `caveat` is a line for the title, or NULL.

max_centrality_rows <- 300

# The rows of edge_table() to draw: the strongest `max_edges` among the view's nodes.
select_strongest_edges <- function(fit, view, max_edges) {
  unknown <- setdiff(view$nodes, fit$nodes)
  if (length(unknown) > 0) {
    refuse("Check the spelling. There is no node '", unknown[1], "'.")
  }
  edges <- edge_table(fit, level = 1 - view$alpha, weights = view$weights, adjust = view$adjust)
  is_among_nodes <- edges$node1 %in% view$nodes & edges$node2 %in% view$nodes
  utils::head(sort_edges(edges[is_among_nodes, ]), max_edges)
}

# Puts the strongest edges first or, for groups, the clearest differences. Drops undefined ones.
sort_edges <- function(edges) {
  if (anyNA(edges$estimate)) {
    warn_with_code(
      paste(
        "Use weights = \"precision\" to see all edges. Undefined edges are not drawn.",
        "[negative-diagonal]"
      ),
      code = "negative-diagonal"
    )
  }
  compares_groups <- !is.null(edges$group1)
  size <- if (compares_groups) edges$statistic else edges$estimate
  edges[order(-abs(size), na.last = NA), ]
}

# Returns `.edges`.
draw_edges <- function(.edges, .view, .caveat, ...) {
  shown <- .edges[order(.edges$estimate), ]
  labels <- append_contrasts(sprintf("%s - %s", shown$node1, shown$node2), shown)
  weight_name <- if (.view$weights == "pcor") "Partial correlation" else "Precision entry"
  key <- sprintf("%s, with %s\nFilled: p <= %g", weight_name, name_interval(.view), .view$alpha)

  old_par <- set_label_margins(labels, bottom = 1)
  on.exit(graphics::par(old_par))
  draw_intervals(shown,
    labels = labels, centres = shown$estimate, is_filled = is_significant(shown, .view$alpha),
    axis_label = key
  )
  add_title(c(name_only_contrast(shown), .caveat), ...)
  .edges
}

# Draws one panel for each measure, with the nodes in the order of the first panel.
# `.centralities` has the `table`, which is returned, and the measures' `titles`.
draw_centralities <- function(.centralities, .view, .caveat, ...) {
  table <- .centralities$table
  panels <- split(table, factor(table$measure, levels = unique(table$measure)))
  first <- panels[[1]]
  rows <- utils::tail(order(first$estimate_adj, na.last = FALSE), max_centrality_rows)
  labels <- append_contrasts(first$node, first)[rows]

  old_par <- set_label_margins(labels, bottom = 1)
  on.exit(graphics::par(old_par))
  whole_region <- graphics::par("plt")
  for (position in seq_along(panels)) {
    measure <- names(panels)[position]
    enter_panel(position, n_panels = length(panels), whole_region = whole_region)
    draw_centrality_panel(panels[[position]][rows, ],
      labels = labels, axis_label = respell_in_ascii(.centralities$titles[[measure]]),
      show_labels = position == 1
    )
  }

  # The key and the title belong to all panels.
  graphics::par(plt = whole_region, new = TRUE)
  graphics::plot.new()
  key <- sprintf("Dot: adjusted estimate, with %s. Cross: plug-in estimate", name_interval(.view))
  write_across_figure(key, side = sides$bottom, line = 3.4, size = 0.7)
  cut_note <- if (length(rows) < nrow(first)) paste("The highest", max_centrality_rows)
  add_title(c(name_only_contrast(table), cut_note, .caveat), ...)
  table
}

# Makes the next plot fill one of `n_panels` columns of `whole_region`, which is a par("plt").
enter_panel <- function(position, n_panels, whole_region) {
  borders <- seq(whole_region[1], whole_region[2], length.out = n_panels + 1)
  is_first <- position == 1
  spacing <- if (is_first) 0 else 0.02
  left <- borders[position] + spacing
  right <- borders[position + 1]
  graphics::par(plt = c(left, right, whole_region[3:4]), new = !is_first)
}

# A cross marks the plug-in estimate wherever it is not the adjusted one.
draw_centrality_panel <- function(table, labels, axis_label, show_labels) {
  draw_intervals(table,
    labels = labels, centres = table$estimate_adj, is_filled = !is.na(table$pvalue),
    axis_label = axis_label, show_labels = show_labels
  )
  adjustment <- abs(table$estimate - table$estimate_adj)
  adjusted_rows <- which(adjustment > 1e-6 * abs(table$estimate))
  graphics::points(table$estimate[adjusted_rows], adjusted_rows,
    pch = point_shapes$cross, cex = 0.5, col = vermilion
  )
}

# Draws each row's interval, and a dot at its centre: blue if filled, and otherwise grey and open.
draw_intervals <- function(table, labels, centres, is_filled, axis_label, show_labels = TRUE) {
  xlim <- range(0, centres, table$estimate, table$ci_lower, table$ci_upper, finite = TRUE)
  start_row_plot(labels, xlim = xlim, axis_label = axis_label, show_labels = show_labels)
  graphics::abline(v = 0)

  # An infinite limit runs to the frame.
  frame <- graphics::par("usr")
  lower <- pmax(table$ci_lower, frame[1])
  upper <- pmin(table$ci_upper, frame[2])

  heights <- seq_along(labels)
  colours <- ifelse(is_filled, blue, mid_grey)
  fills <- ifelse(is_filled, blue, "white")
  graphics::segments(x0 = lower, y0 = heights, x1 = upper, y1 = heights, col = colours, lwd = 1.5)
  graphics::points(centres, heights,
    pch = point_shapes$fillable_circle, col = colours, bg = fills, cex = 0.7
  )
}

# Such as "95% interval".
name_interval <- function(view) {
  kind <- if (identical(view$adjust, "max-t")) "simultaneous interval" else "interval"
  sprintf("%g%% %s", 100 * (1 - view$alpha), kind)
}

# Such as "women less men", for each row. The table of one network gives an empty vector.
name_contrasts <- function(table) {
  sprintf("%s less %s", table$group1, table$group2)
}

# The contrast that all rows share, for the title; otherwise NULL.
name_only_contrast <- function(table) {
  contrasts <- unique(name_contrasts(table))
  if (length(contrasts) == 1) contrasts else NULL
}

# Adds each row's contrast to its label, if the rows have different ones.
append_contrasts <- function(labels, table) {
  contrasts <- name_contrasts(table)
  if (length(unique(contrasts)) > 1) paste0(labels, ": ", contrasts) else labels
}
