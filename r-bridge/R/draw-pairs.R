# Draws the verdict on every pair of nodes, as a triangle of cells with a key in the empty corner.

most_outlined_nodes <- 100

# `.figure` has the fields of Python's PairsFigure, and the `table` of the pairs, which is returned.
draw_pairs <- function(.figure, ...) {
  labels <- .figure$names
  n_nodes <- length(labels)
  label_size <- choose_grid_label_size(labels)
  margin <- max(graphics::strwidth(labels, units = "inches", cex = label_size)) + 0.15
  old_par <- graphics::par(mai = c(bottom = margin, left = margin, top = 0.55, right = 0.2))
  on.exit(graphics::par(old_par))

  # The first node has no row, and the last has no column. A small triangle leaves room for the key.
  n_rows <- n_nodes - 1
  fewest_places <- 3
  limits <- c(0.5, max(n_rows, fewest_places) + 0.5)
  graphics::plot.new()
  graphics::plot.window(xlim = limits, ylim = limits, xaxs = "i", yaxs = "i")

  cells <- cbind(.figure$cells, .figure$key[.figure$cells$kind + 1, ])
  cells$x <- cells$column + 1
  cells$y <- n_nodes - cells$row
  fill_pair_cells(cells, border = if (n_nodes <= most_outlined_nodes) guide_grey else NA)
  mark_pair_cells(cells)

  at <- seq_len(n_rows)
  label_axis(sides$bottom, at = at, labels = labels[-n_nodes], size = label_size)
  label_axis(sides$left, at = rev(at), labels = labels[-1], size = label_size)
  draw_pair_key(.figure$key, selected_label = .figure$selected_label)
  add_title(respell_in_ascii(.figure$title), ...)
  .figure$table
}

fill_pair_cells <- function(cells, border) {
  graphics::rect(
    xleft = cells$x - 0.5, ybottom = cells$y - 0.5, xright = cells$x + 0.5, ytop = cells$y + 0.5,
    col = cells$colour, border = border
  )
}

# Writes the sign on present pairs, so that no verdict rests on colour, and dots the selected ones.
mark_pair_cells <- function(cells) {
  signed <- cells[nzchar(cells$sign), ]
  stroke_signs(signed$x, signed$y, is_positive = signed$sign == "+", colour = "white")

  selected <- cells[cells$selected, ]
  toward_corner <- 0.32
  cell_inches <- min(graphics::xyinch()^-1)
  size_per_inch <- 2
  largest_size <- 0.6
  graphics::points(selected$x + toward_corner, selected$y + toward_corner,
    pch = point_shapes$dot, cex = min(size_per_inch * cell_inches, largest_size)
  )
}

draw_pair_key <- function(key, selected_label) {
  n_kinds <- nrow(key)
  graphics::legend("topright",
    legend = c(key$label, selected_label),
    pch = c(rep(point_shapes$fillable_square, n_kinds), point_shapes$dot),
    col = c(rep(mid_grey, n_kinds), "black"),
    pt.bg = c(key$colour, NA),
    pt.cex = c(rep(1.5, n_kinds), 0.5),
    bty = "n", cex = 0.75
  )
}
