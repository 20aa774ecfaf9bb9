# Intervals of edges and centralities, and the grid of differences.

strongest_edges <- function(fit, view, max_edges) {
  unknown <- setdiff(view$nodes, fit$nodes)
  if (length(unknown)) refuse("There is no node '", unknown[1], "'.")
  table <- edge_table(fit, 1 - view$alpha, view$weights, view$adjust)
  is_among <- table$node1 %in% view$nodes & table$node2 %in% view$nodes
  utils::head(by_size(table[is_among, ]), max_edges)
}

# The strongest edges come first, or the clearest differences.
by_size <- function(edges) {
  if (anyNA(edges$estimate)) warning("Undefined edges are not drawn.", call. = FALSE)
  size <- if (is.null(edges$group1)) edges$estimate else edges$statistic
  edges[order(-abs(size), na.last = NA), ]
}

draw_edges <- function(.table, .view, .caveat, ...) {
  shown <- .table[order(.table$estimate), ]
  labels <- with_groups(sprintf("%s - %s", shown$node1, shown$node2), shown)
  weight <- if (.view$weights == "pcor") "Partial correlation" else "Precision entry"
  key <- sprintf("%s, with %s\nFilled: p <= %g", weight, interval_name(.view), .view$alpha)
  old <- make_room_for(labels, bottom = 1)
  on.exit(graphics::par(old))
  draw_intervals(labels, shown$estimate, shown, is_significant(shown, .view$alpha), key)
  add_title(c(one_contrast(shown), .caveat), ...)
  .table
}

# One panel a measure, with the nodes in the order of the first.
draw_centralities <- function(.found, .view, .caveat, ...) {
  table <- .found$table
  parts <- split(table, factor(table$measure, unique(table$measure)))
  rows <- utils::tail(order(parts[[1]]$estimate_adj, na.last = FALSE), 300)
  labels <- with_groups(parts[[1]]$node, parts[[1]])[rows]
  old <- make_room_for(labels, bottom = 1)
  on.exit(graphics::par(old))
  whole <- graphics::par("plt")
  borders <- seq(whole[1], whole[2], length.out = length(parts) + 1)
  for (k in seq_along(parts)) {
    part <- parts[[k]][rows, ]
    graphics::par(plt = c(borders[k] + 0.02 * (k > 1), borders[k + 1], whole[3:4]), new = k > 1)
    name <- portable(.found$titles[[names(parts)[k]]])
    draw_intervals(labels, part$estimate_adj, part, !is.na(part$pvalue), name, is_named = k == 1)
    differs <- which(abs(part$estimate - part$estimate_adj) > 1e-6 * abs(part$estimate))
    graphics::points(part$estimate[differs], differs, pch = 4, cex = 0.5, col = sign_colours[2])
  }
  graphics::par(plt = whole, new = TRUE)
  graphics::plot.new()
  key <- sprintf("Dot: adjusted estimate, with %s. Cross: plug-in estimate", interval_name(.view))
  across_figure(key, 1, 3.4, 0.7)
  cut <- if (length(rows) < nrow(parts[[1]])) "The highest 300"
  add_title(c(one_contrast(table), cut, .caveat), ...)
  table
}

interval_name <- function(view) {
  kind <- if (identical(view$adjust, "max-t")) "simultaneous interval" else "interval"
  sprintf("%g%% %s", 100 * (1 - view$alpha), kind)
}

contrasts_of <- function(table) sprintf("%s less %s", table$group1, table$group2)

one_contrast <- function(table) if (length(pairs <- unique(contrasts_of(table))) == 1) pairs

with_groups <- function(labels, table) {
  pairs <- contrasts_of(table)
  if (length(unique(pairs)) > 1) paste0(labels, ": ", pairs) else labels
}

label_size <- function(labels) min(0.75, 5.2 * (graphics::par("fin")[2] - 1.6) / length(labels))

margin_for <- function(labels) {
  inches <- max(graphics::strwidth(c("", labels), "inches", cex = label_size(labels)))
  min(inches + 0.2, 0.6 * graphics::par("fin")[1])
}

make_room_for <- function(labels, bottom) {
  graphics::par(mai = c(bottom, margin_for(labels), 0.55, 0.2), mgp = c(2.2, 0.6, 0))
}

open_rows <- function(labels, span, axis_label, is_named = TRUE) {
  graphics::plot(NA,
    xlim = span, ylim = c(0.3, length(labels) + 0.7), xlab = "", ylab = "", yaxt = "n", yaxs = "i",
    bty = "l", cex.axis = 0.7
  )
  graphics::mtext(axis_label, side = 1, line = 1.7, padj = 1, cex = 0.8 * graphics::par("cex"))
  graphics::abline(h = seq_along(labels), col = "#EEEEEE")
  if (is_named) name_axis(2, seq_along(labels), labels, label_size(labels))
}

name_axis <- function(side, at, labels, size) {
  graphics::axis(side, at, labels,
    las = 2, cex.axis = size, gap.axis = -1, tick = FALSE, mgp = c(0, 0.3, 0)
  )
}

draw_intervals <- function(labels, centres, table, is_filled, axis_label, is_named = TRUE) {
  span <- range(0, centres, table$estimate, table$ci_lower, table$ci_upper, finite = TRUE)
  open_rows(labels, span, axis_label, is_named)
  graphics::abline(v = 0)
  rows <- seq_along(labels)
  colours <- ifelse(is_filled, sign_colours[1], muted)
  frame <- graphics::par("usr") # an infinite limit runs to the frame
  graphics::segments(pmax(table$ci_lower, frame[1]), rows, pmin(table$ci_upper, frame[2]), rows,
    col = colours, lwd = 1.5
  )
  graphics::points(centres, rows,
    pch = 21, col = colours, bg = ifelse(is_filled, colours, "white"), cex = 0.7
  )
}

draw_grid <- function(.grid, .caveat, ...) {
  labels <- portable(.grid$row_names)
  at <- seq_along(labels)
  size <- min(label_size(labels), 4 * min(graphics::par("fin") - 1.5) / length(labels))
  room <- max(graphics::strwidth(labels, "inches", cex = size)) + 0.15
  old <- graphics::par(mai = c(room, room, 0.65, 0.4))
  on.exit(graphics::par(old))
  limit <- max(abs(.grid$estimate), 1e-12, na.rm = TRUE)
  shades <- grDevices::colorRampPalette(c(sign_colours[2], "white", sign_colours[1]))(51)[6:46]
  graphics::image(at, at, t(.grid$estimate)[, rev(at)],
    col = shades, zlim = c(-limit, limit), axes = FALSE, ann = FALSE
  )
  graphics::box()
  cells <- which(.grid$significant, arr.ind = TRUE)
  across <- cells[, 2]
  up <- rev(at)[cells[, 1]]
  upright <- 0.22 * (.grid$estimate[cells] > 0) # a minus is a plus without this stroke
  graphics::segments(c(across - 0.22, across), c(up, up - upright), c(across + 0.22, across),
    c(up, up + upright),
    lend = "butt"
  )
  name_axis(1, at, portable(.grid$names), size)
  name_axis(2, rev(at), labels, size)
  key <- sprintf("Row minus column, up to %.2g; + and - mark significant ones", limit)
  graphics::mtext(key, side = 4, line = 0.3, cex = 0.7 * graphics::par("cex"))
  add_title(c(portable(.grid$title), .caveat), ...)
  lapply(.grid[c("estimate", "significant")], `dimnames<-`, list(.grid$names, .grid$names))
}
