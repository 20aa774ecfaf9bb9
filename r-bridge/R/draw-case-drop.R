# Draws the case-dropping bootstrap. Lengths are in inches.

# For each measure, a line is the mean correlation of the runs, and a band holds most of them.
# `.chart` has the fields of Python's CaseDropChart.
draw_dropped_cases <- function(.chart, ...) {
  old_par <- set_chart_parameters()
  on.exit(graphics::par(old_par))
  frame <- start_chart(.chart, ...)
  has_own_ylab <- !is.null(frame$own$ylab)
  across <- c(frame$left + frame$line * if (has_own_ylab) 2.2 else 3.4, frame$width - frame$line)
  x_title <- wrap_axis_title(.chart$x_label, diff(across), frame)
  up <- c(frame$bottom + (1.4 + length(x_title)) * frame$line, frame$height - frame$top)
  enter_plot(frame, across = across, up = up, xlim = c(0, 80), ylim = c(-1, 1.04))

  curves <- split(.chart$curves, .chart$curves$kind)
  symbols <- lapply(curves, function(curve) .chart$key[curve$kind[1] + 1, ])
  Map(draw_band, curves, symbols)
  graphics::abline(h = 0, col = mid_grey, lwd = 0.7)
  graphics::abline(h = .chart$reference, lty = "dotted", lwd = 1.2)
  Map(draw_mean, curves, symbols, size = 0.5 * frame$small)

  draw_axis(sides$bottom, at = seq(0, 80, by = 10), frame = frame)
  draw_axis(sides$left, at = seq(-1, 1, by = 0.5), frame = frame)
  write_lines(x_title,
    x = mean(across), top = up[1] - 1.4 * frame$line, size = frame$large, frame = frame
  )
  if (!has_own_ylab) {
    y_title <- paste(wrap_text(.chart$y_label, diff(up), frame$large), collapse = "\n")
    graphics::text(locate_x(frame$left), 0, y_title,
      srt = 90, adj = c(0.5, 1), cex = as_cex(frame$large), xpd = NA
    )
  }
  finish_chart(frame, top = up[2], bottom = frame$bottom)
}

# Bands overlap, so only their outlines tell them apart.
draw_band <- function(curve, symbol) {
  graphics::polygon(
    x = c(curve$percent, rev(curve$percent)), y = c(curve$lower, rev(curve$upper)),
    col = grDevices::adjustcolor(symbol$colour, alpha.f = 0.08), border = NA
  )
  graphics::lines(curve$percent, curve$lower, col = symbol$colour, lwd = 0.4)
  graphics::lines(curve$percent, curve$upper, col = symbol$colour, lwd = 0.4)
}

draw_mean <- function(curve, symbol, size) {
  graphics::lines(curve$percent, curve$mean, col = symbol$colour, lwd = 1.2)
  draw_markers(curve$percent, curve$mean, symbol, size)
}
