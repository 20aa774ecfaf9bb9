# Draws the results of simulations: the stability of edges and of centralities, and power against
# the sample size.

# For each edge or test, a bar shows how often it was significant. For an edge, a circle shows how
# often it was selected.
draw_shares <- function(.chart, ...) {
  rows <- .chart$rows
  old_par <- start_stability_plot(.chart, xlim = c(0, 1), "Share of reruns with other seeds")
  on.exit(graphics::par(old_par))

  heights <- seq_len(nrow(rows))
  half_bar <- 0.4
  graphics::rect(
    xleft = numeric(length(heights)), ybottom = heights - half_bar,
    xright = rows$significant, ytop = heights + half_bar,
    col = ifelse(rows$in_fit, blue, light_grey), border = NA
  )
  is_edge <- heights <= nrow(rows) - length(.chart$remarks)
  graphics::points(rows$selected[is_edge], heights[is_edge],
    pch = point_shapes$fillable_circle, bg = "white", cex = 0.6
  )
  if (!all(is_edge)) {
    graphics::abline(h = sum(is_edge) + 0.5)
    size <- 0.8 * choose_label_size(rows$name)
    write_remarks(.chart$remarks, rows[!is_edge, ], heights[!is_edge], size)
  }

  add_stability_legend(
    legend = c("significant, also in this fit", "but not in this fit", "selected"),
    pch = c(point_shapes$square, point_shapes$square, point_shapes$circle),
    col = c(blue, light_grey, "black")
  )
  add_title(respell_in_ascii(.chart$title), ...)
}

# A remark stands inside a long bar, and beside a short one.
write_remarks <- function(remarks, rows, heights, size) {
  is_inside <- rows$significant >= 0.5
  graphics::text(
    x = ifelse(is_inside, 0, rows$significant) + 0.01, y = heights, labels = remarks,
    adj = c(0, 0.5), cex = size, col = ifelse(is_inside & rows$in_fit, "white", "black")
  )
}

# For each node, a line is its range over the reruns, and a dot its value in the fit.
draw_ranges <- function(.chart, ...) {
  rows <- .chart$rows
  .chart$title <- c(.chart$title, " ") # the heading of the shares stands on this line
  anchor <- if (.chart$has_ranks) 1 else 0
  xlim <- range(anchor, rows$value, rows$low, rows$high, na.rm = TRUE)
  old_par <- start_stability_plot(.chart, xlim, .chart$axis_label, right = 0.5)
  on.exit(graphics::par(old_par))

  heights <- seq_len(nrow(rows))
  if (!.chart$has_ranks) {
    graphics::abline(v = 0)
  }
  graphics::segments(rows$low, heights, rows$high, heights, col = mid_grey, lwd = 3, lend = "butt")
  graphics::points(rows$value, heights, pch = point_shapes$dot, cex = 0.7)
  size <- choose_label_size(rows$name)
  label_axis(sides$right, at = heights, labels = .chart$shares, size = size)
  corner <- graphics::par("usr")[c(2, 4)]
  graphics::text(corner[1] + graphics::xinch(0.05), corner[2], .chart$share_label,
    adj = c(0, 0), cex = 0.65, xpd = NA
  )

  add_stability_legend(
    legend = c("range of reruns", "this fit"), lwd = c(3, NA), pch = c(NA, point_shapes$dot),
    col = c(mid_grey, "black")
  )
  add_title(respell_in_ascii(.chart$title), ...)
}

# Leaves room for the title, and for `right` inches beside the rows. Returns the old parameters.
start_stability_plot <- function(chart, xlim, axis_label, right = 0.2) {
  labels <- respell_in_ascii(chart$rows$name)
  old_par <- set_label_margins(labels, bottom = 1.05)
  margins <- graphics::par("mai")
  margins[c(sides$top, sides$right)] <- c(0.2 + 0.165 * length(chart$title), right)
  graphics::par(mai = margins)
  start_row_plot(labels, xlim = xlim, axis_label = axis_label)
  old_par
}

add_stability_legend <- function(...) {
  graphics::legend(
    x = graphics::grconvertX(0.5, from = "nfc"), y = graphics::grconvertY(0, from = "nfc"),
    ..., ncol = 2, bty = "n", cex = 0.7, xjust = 0.5, yjust = 0, xpd = NA, text.width = NA
  )
}

# Two panels, of power and of interval width, with one curve for each target.
draw_plan <- function(.plan, ...) {
  by_size <- .plan[order(.plan$nobs), ]
  curves <- split(by_size, factor(by_size$target, levels = unique(.plan$target)))
  colours <- rep_len(line_colours, length(curves))
  markers <- rep_len(line_markers, length(curves))
  draw_curves <- function(column) {
    for (position in seq_along(curves)) {
      curve <- curves[[position]]
      graphics::lines(curve$nobs, curve[[column]],
        type = "o", col = colours[position], pch = markers[position]
      )
    }
  }

  legend_lines <- length(curves) + 1
  old_par <- graphics::par(mfrow = c(1, 2), mar = c(4, 4, 1, 1), oma = c(legend_lines, 0, 1.5, 0))
  on.exit(graphics::par(old_par))

  conventional_power <- 0.8
  start_plan_panel(.plan$nobs, top = 1, ylab = "Power")
  graphics::abline(h = conventional_power, lty = "dotted", col = mid_grey)
  draw_curves("power")

  widest <- max(0, .plan$width, na.rm = TRUE)
  start_plan_panel(.plan$nobs, top = widest, ylab = "Median width of the interval")
  draw_curves("width")

  true_values <- vapply(curves, function(curve) curve$value[1], numeric(1))
  graphics::legend(
    x = graphics::grconvertX(0.5, from = "ndc"), y = graphics::grconvertY(0, from = "ndc"),
    legend = sprintf("%s (true value %.2f)", names(curves), true_values),
    col = colours, pch = markers, lty = 1, bty = "n", xjust = 0.5, yjust = 0, xpd = NA, cex = 0.8
  )
  graphics::title(..., outer = TRUE)
}

start_plan_panel <- function(sample_sizes, top, ylab) {
  graphics::plot(range(sample_sizes), c(0, top),
    type = "n", bty = "l", las = 1, xlab = "Sample size", ylab = ylab
  )
}
