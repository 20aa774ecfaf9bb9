# Draws a network from the lines, discs and texts that Python has laid out.
#
# Python gives positions in inches, and widths and text sizes in points. `scale` is the factor
# that fits its scene to the device.

points_per_inch <- 72
lwd_per_point <- 96 / points_per_inch

# Returns the table of the edges that were drawn, or a list of tables with one for each group.
draw_network <- function(.scene, ...) {
  title_lines <- if (...length() > 0) 2.5 else 0
  old_par <- graphics::par(mar = c(0, 0, title_lines, 0), lend = "butt", xpd = NA)
  on.exit(graphics::par(old_par))

  graphics::plot.new()
  graphics::plot.window(
    xlim = c(0, .scene$size[1]), ylim = c(0, .scene$size[2]), asp = 1, xaxs = "i", yaxs = "i"
  )
  scale <- min(graphics::par("pin") / .scene$size)
  draw_shapes(.scene$lines, draw = draw_line, scale = scale)
  draw_shapes(.scene$discs, draw = draw_disc, scale = scale)
  draw_shapes(.scene$texts, draw = draw_text, scale = scale)
  graphics::title(...)

  tables <- lapply(.scene$edges, sort_edges)
  if (length(tables) == 1) tables[[1]] else tables
}

# Calls `draw` on each row of the table `shapes`.
draw_shapes <- function(shapes, draw, scale) {
  for (row in seq_len(nrow(shapes))) {
    shape <- lapply(shapes, function(column) column[[row]])
    draw(shape, scale)
  }
}

# A line is a quadratic Bezier curve. Its control point `bend` and its `end` are relative to `at`.
draw_line <- function(line, scale) {
  off_middle <- abs(2 * line$bend_x - line$end_x) + abs(2 * line$bend_y - line$end_y)
  is_straight <- off_middle < 1e-9
  along <- seq(0, 1, length.out = if (is_straight) 2 else 24)
  x <- trace_bezier(along, start = line$at_x, bend = line$bend_x, end = line$end_x)
  y <- trace_bezier(along, start = line$at_y, bend = line$bend_y, end = line$end_y)

  lwd <- lwd_per_point * scale * line$width
  lty <- if (line$is_dashed) choose_dashes(lwd, scale) else "solid"
  graphics::lines(x, y, col = line$colour, lwd = lwd, lty = lty)
}

trace_bezier <- function(along, start, bend, end) {
  start + 2 * along * (1 - along) * bend + along^2 * end
}

# R measures a dash and a space in line widths, one digit each. Dividing by the width gives thin
# and thick lines dashes of the same length.
choose_dashes <- function(lwd, scale) {
  lengths <- c(dash = 5, space = 2.5)
  digits <- pmin(ceiling(lengths * scale / max(lwd, 1)), 9)
  paste(digits, collapse = "")
}

# A disc is a node. If it has a `share`, a ring around it is filled to that share.
draw_disc <- function(disc, scale) {
  centre <- complex(real = disc$at_x, imaginary = disc$at_y)
  outline_points <- min(0.6, 8 * disc$radius)
  draw_circle <- function(radius, colour) {
    graphics::polygon(trace_arc(centre, radius),
      col = colour, border = "#333333", lwd = lwd_per_point * scale * outline_points
    )
  }

  if (!is.na(disc$share)) {
    ring_radius <- 1.32 * disc$radius
    draw_circle(ring_radius, colour = "white")
    sector <- c(centre, trace_arc(centre, ring_radius, share = disc$share))
    graphics::polygon(sector, col = "#444444", border = NA)
  }
  draw_circle(disc$radius, colour = disc$colour)
}

# Points on a `share` of a circle, clockwise from its top, as complex numbers x + iy.
trace_arc <- function(centre, radius, share = 1) {
  n_steps <- 60
  angles <- 2 * pi * share * (0:n_steps) / n_steps
  centre + 1i * radius * exp(-1i * angles)
}

draw_text <- function(text, scale) {
  words <- respell_in_ascii(text$text)
  device_points <- graphics::par("ps") * graphics::par("cex")
  cex <- scale * text$size / device_points

  if (text$has_backing) {
    half_width <- graphics::strwidth(words, cex = cex) / 2
    half_height <- text$size / points_per_inch / 2
    graphics::rect(
      xleft = text$at_x - half_width, ybottom = text$at_y - half_height,
      xright = text$at_x + half_width, ytop = text$at_y + half_height,
      col = "white", border = NA
    )
  }
  fonts <- list(plain = 1, bold = 2)
  graphics::text(text$at_x, text$at_y,
    labels = words, cex = cex, adj = c(text$align, 0.5), srt = text$angle,
    font = if (text$is_bold) fonts$bold else fonts$plain
  )
}
