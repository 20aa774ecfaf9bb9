# Draws a network from the lines, areas and texts that Python has laid out.
#
# Python gives positions in inches, and widths and text sizes in points. `scale` is the factor
# that fits its scene to the device.

points_per_inch <- 72
lwd_per_point <- 96 / points_per_inch

# Returns the table of the edges that were drawn, or a list of tables with one for each group.
draw_network <- function(.fit, .view, .options, ...) {
  dots <- list(...)
  title_arguments <- keep_title_arguments(dots)
  title_lines <- if (length(title_arguments) > 0) 2.5 else 0
  options <- pack_network_options(.options, dots)

  old_par <- graphics::par(mar = c(0, 0, title_lines, 0), lend = "butt", xpd = NA)
  on.exit(graphics::par(old_par))
  scene <- ask_view(.fit, "draw_network", .view, options = options, room = graphics::par("pin"))
  graphics::plot.new()
  graphics::plot.window(
    xlim = c(0, scene$size[1]), ylim = c(0, scene$size[2]), asp = 1, xaxs = "i", yaxs = "i"
  )
  scale <- min(graphics::par("pin") / scene$size)
  draw_shapes(attach_points(scene$lines), draw = draw_line, scale = scale)
  draw_shapes(attach_points(scene$areas), draw = draw_area, scale = scale)
  draw_shapes(scene$texts, draw = draw_text, scale = scale)
  do.call(graphics::title, title_arguments, quote = TRUE)

  tables <- lapply(scene$edges, sort_edges)
  if (length(tables) == 1) tables[[1]] else tables
}

# Puts the strongest edges first, and drops undefined ones.
sort_edges <- function(edges) {
  if (anyNA(edges$estimate)) {
    warn_of_undefined_edges()
  }
  edges[order(-abs(edges$estimate), na.last = NA), ]
}

# Returns the table of the shapes' styles, with the points of each in the list columns x and y.
attach_points <- function(shapes) {
  table <- shapes$styles
  rows <- factor(shapes$points$row, levels = seq_len(nrow(table)))
  table$x <- split(shapes$points$x, rows)
  table$y <- split(shapes$points$y, rows)
  table
}

# Calls `draw` on each row of the table `shapes`.
draw_shapes <- function(shapes, draw, scale) {
  for (row in seq_len(nrow(shapes))) {
    shape <- lapply(shapes, function(column) column[[row]])
    draw(shape, scale)
  }
}

# A missing point leaves a gap in the line.
draw_line <- function(line, scale) {
  lwd <- lwd_per_point * scale * line$width
  lty <- if (line$is_dashed) choose_dashes(lwd, scale) else "solid"
  graphics::lines(line$x, line$y, col = line$colour, lwd = lwd, lty = lty)
}

# R measures a dash and a space in line widths, one digit each. Dividing by the width gives thin
# and thick lines dashes of the same length.
choose_dashes <- function(lwd, scale) {
  lengths <- c(dash = 4, space = 2)
  digits <- pmin(ceiling(lengths * scale / max(lwd, 1)), 9)
  paste(digits, collapse = "")
}

draw_area <- function(area, scale) {
  if (area$outline == 0) {
    graphics::polygon(area$x, area$y, col = area$colour, border = NA)
    return()
  }
  lwd <- lwd_per_point * scale * area$outline
  graphics::polygon(area$x, area$y, col = area$colour, border = "#333333", lwd = lwd)
}

draw_text <- function(text, scale) {
  words <- respell_in_ascii(text$text)
  device_points <- graphics::par("ps") * graphics::par("cex")
  cex <- scale * text$size / device_points

  if (text$has_backing) {
    half_width <- graphics::strwidth(words, cex = cex) / 2
    half_height <- text$size / points_per_inch / 2
    graphics::rect(
      xleft = text$x - half_width, ybottom = text$y - half_height,
      xright = text$x + half_width, ytop = text$y + half_height,
      col = "white", border = NA
    )
  }
  fonts <- list(plain = 1, bold = 2)
  graphics::text(text$x, text$y,
    labels = words, cex = cex, col = text$colour, adj = c(text$align, 0.5), srt = text$angle,
    font = if (text$is_bold) fonts$bold else fonts$plain
  )
}
