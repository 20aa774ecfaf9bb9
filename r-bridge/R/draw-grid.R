# Draws the grid of differences between nodes or edges: each cell is its row minus its column.

# `.grid` has the square matrices `estimate` and `significant`, which are returned with their
# names, and the `names`, `row_names` and `title` to write.
draw_grid <- function(.grid, .caveat, ...) {
  row_labels <- respell_in_ascii(.grid$row_names)
  label_size <- choose_grid_label_size(row_labels)
  margin <- max(graphics::strwidth(row_labels, units = "inches", cex = label_size)) + 0.15
  old_par <- graphics::par(mai = c(bottom = margin, left = margin, top = 0.65, right = 0.4))
  on.exit(graphics::par(old_par))

  largest <- max(abs(.grid$estimate), 1e-12, na.rm = TRUE)
  shade_cells(.grid$estimate, largest)
  mark_signs(.grid$estimate, .grid$significant)

  at <- seq_along(row_labels)
  label_axis(sides$bottom, at = at, labels = respell_in_ascii(.grid$names), size = label_size)
  label_axis(sides$left, at = rev(at), labels = row_labels, size = label_size)
  key <- sprintf("Row minus column, up to %.2g; + and - mark significant ones", largest)
  graphics::mtext(key, side = sides$right, line = 0.3, cex = 0.7 * graphics::par("cex"))
  add_title(c(respell_in_ascii(.grid$title), .caveat), ...)

  matrices <- .grid[c("estimate", "significant")]
  lapply(matrices, label_matrix, labels = .grid$names)
}

# The labels must fit along the shorter side of the figure too.
choose_grid_label_size <- function(labels) {
  lines_per_inch <- 4
  margin_inches <- 1.5
  shorter_side <- min(graphics::par("fin") - margin_inches)
  min(choose_label_size(labels), lines_per_inch * shorter_side / length(labels))
}

shade_cells <- function(differences, largest) {
  ramp <- grDevices::colorRampPalette(c(vermilion, "white", blue))
  shades <- ramp(51)[6:46] # the signs would be hard to see on the darkest shades
  at <- seq_len(nrow(differences))
  # image() draws a matrix's rows from left to right, and its columns from the bottom up.
  cells <- t(differences)[, rev(at)]
  graphics::image(at, at, cells,
    col = shades, zlim = c(-largest, largest), axes = FALSE, ann = FALSE
  )
  graphics::box()
}

# Draws a plus or a minus in each significant cell.
mark_signs <- function(differences, significant) {
  cells <- which(significant, arr.ind = TRUE)
  x <- cells[, "col"]
  y <- nrow(differences) + 1 - cells[, "row"]
  stroke_signs(x, y, is_positive = differences[cells] > 0, colour = graphics::par("fg"))
}

# The signs are strokes, so they scale with the cell.
stroke_signs <- function(x, y, is_positive, colour) {
  half_width <- 0.22
  half_height <- ifelse(is_positive, half_width, 0)
  stroke <- function(...) graphics::segments(..., col = colour, lend = "butt")
  stroke(x0 = x - half_width, y0 = y, x1 = x + half_width, y1 = y)
  stroke(x0 = x, y0 = y - half_height, x1 = x, y1 = y + half_height)
}
