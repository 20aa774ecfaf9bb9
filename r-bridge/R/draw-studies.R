# Draws the results of simulations: the stability of edges and of centralities, and power against
# the sample size.

# For each edge, a bar shows how often it was significant, and a circle how often it was selected.
draw_stability <- function(.edges, .title, ...) {
  labels <- respell_in_ascii(.edges$name)
  old_par <- set_label_margins(labels, bottom = 1.1)
  on.exit(graphics::par(old_par))
  start_row_plot(labels, xlim = c(0, 1), axis_label = "Share of reruns with fresh noise")

  heights <- seq_along(labels)
  half_bar <- 0.35
  graphics::rect(
    xleft = numeric(length(heights)), ybottom = heights - half_bar,
    xright = .edges$significant, ytop = heights + half_bar,
    col = ifelse(.edges$in_fit, blue, light_grey), border = NA
  )
  graphics::points(.edges$selected, heights,
    pch = point_shapes$fillable_circle, bg = "white", cex = 0.6
  )

  graphics::legend(
    x = graphics::grconvertX(0.5, from = "nfc"), y = graphics::grconvertY(0, from = "nfc"),
    legend = c("selected", "significant, also in this fit", "but not in this fit"),
    pch = c(point_shapes$circle, point_shapes$square, point_shapes$square),
    col = c("black", blue, light_grey),
    horiz = TRUE, bty = "n", cex = 0.7, xjust = 0.5, yjust = 0, xpd = NA, text.width = NA
  )
  add_title(respell_in_ascii(.title), ...)
}

# For each measure, a line is the mean correlation of the runs, and a band holds most of them.
draw_case_drop <- function(.figure, ...) {
  labels <- unique(.figure$curves$label)
  curves <- split(.figure$curves, factor(.figure$curves$label, levels = labels))
  # Black comes last, since its band would look like a shadow.
  colours <- rep_len(c(line_colours[-1], line_colours[1]), length(curves))
  markers <- rep_len(line_markers, length(curves))

  old_par <- graphics::par(mar = c(4, 4, 3, 1), mgp = c(2.5, 0.7, 0))
  on.exit(graphics::par(old_par))
  graphics::plot(NA,
    xlim = c(0, 80), ylim = c(-1, 1), xlab = .figure$x_label, ylab = .figure$y_label,
    bty = "l", las = 1, cex.axis = 0.8, cex.lab = 0.9
  )
  graphics::abline(h = 0, col = mid_grey)
  graphics::abline(h = .figure$high_correlation, lty = "dotted")
  for (position in seq_along(curves)) {
    draw_curve_with_band(curves[[position]], colour = colours[position], marker = markers[position])
  }

  graphics::legend("bottomleft",
    legend = c(respell_in_ascii(labels), paste("Correlation of", .figure$high_correlation)),
    col = c(colours, "black"), pch = c(markers, NA),
    lty = c(rep("solid", length(curves)), "dotted"), bty = "n", cex = 0.75
  )
  add_title(.figure$title, ...)
}

draw_curve_with_band <- function(curve, colour, marker) {
  graphics::polygon(
    x = c(curve$percent, rev(curve$percent)), y = c(curve$lower, rev(curve$upper)),
    col = grDevices::adjustcolor(colour, alpha.f = 0.1), border = NA
  )
  graphics::lines(curve$percent, curve$mean, type = "o", col = colour, pch = marker, cex = 0.8)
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
