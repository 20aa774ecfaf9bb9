# Replays the shapes that Python has laid out, in inches and points, at the size of the device.

draw_network <- function(.scene, ...) {
  old <- graphics::par(mar = c(0, 0, if (...length()) 2.5 else 0, 0), lend = "butt", xpd = NA)
  on.exit(graphics::par(old))
  graphics::plot.new()
  graphics::plot.window(c(0, .scene$size[1]), c(0, .scene$size[2]), asp = 1, xaxs = "i", yaxs = "i")
  scale <- min(graphics::par("pin") / .scene$size)
  for_each_row(.scene$lines, draw_line, scale)
  for_each_row(.scene$discs, draw_disc, scale)
  for_each_row(.scene$texts, draw_text, scale)
  graphics::title(...)
  if (length(.scene$edges) == 1) by_size(.scene$edges[[1]]) else lapply(.scene$edges, by_size)
}

for_each_row <- function(shapes, draw, scale) {
  for (k in seq_len(nrow(shapes))) draw(lapply(shapes, `[[`, k), scale)
}

lwd_per_point <- 96 / 72

draw_line <- function(line, scale) {
  is_straight <- abs(2 * line$bend_x - line$end_x) + abs(2 * line$bend_y - line$end_y) < 1e-9
  along <- seq(0, 1, length.out = if (is_straight) 2 else 24)
  curve <- function(at, bend, end) at + 2 * along * (1 - along) * bend + along^2 * end
  lwd <- lwd_per_point * scale * line$width
  dashes <- paste(pmin(ceiling(c(5, 2.5) * scale / max(lwd, 1)), 9), collapse = "")
  graphics::lines(
    curve(line$at_x, line$bend_x, line$end_x), curve(line$at_y, line$bend_y, line$end_y),
    col = line$colour, lwd = lwd, lty = if (line$is_dashed) dashes else "solid"
  )
}

draw_disc <- function(disc, scale) {
  centre <- complex(real = disc$at_x, imaginary = disc$at_y)
  arc <- function(radius, share = 1) centre + 1i * radius * exp(-2i * pi * share * (0:60) / 60)
  outlined <- function(radius, colour) {
    lwd <- lwd_per_point * scale * min(0.6, 8 * disc$radius)
    graphics::polygon(arc(radius), col = colour, border = "#333333", lwd = lwd)
  }
  if (!is.na(disc$share)) {
    outlined(1.32 * disc$radius, "white")
    graphics::polygon(c(centre, arc(1.32 * disc$radius, disc$share)), col = "#444444", border = NA)
  }
  outlined(disc$radius, disc$colour)
}

draw_text <- function(text, scale) {
  words <- portable(text$text)
  cex <- scale * text$size / (graphics::par("ps") * graphics::par("cex"))
  if (text$has_backing) {
    half <- c(graphics::strwidth(words, cex = cex), text$size / 72) / 2
    graphics::rect(
      text$at_x - half[1], text$at_y - half[2], text$at_x + half[1], text$at_y + half[2],
      col = "white", border = NA
    )
  }
  graphics::text(text$at_x, text$at_y, words,
    cex = cex, adj = c(text$align, 0.5), srt = text$angle, font = 1 + text$is_bold
  )
}
