# Draws a chart with a cell for each pair: the grid of differences, or the verdicts on all pairs.
# Lengths are in inches.

largest_cell_side <- 0.7

# `.chart` has the fields of Python's CellChart, and the `foldings` of its rows' names.
draw_cells <- function(.chart, ...) {
  old_par <- set_chart_parameters()
  on.exit(graphics::par(old_par))
  frame <- start_chart(.chart, ...)
  plan <- plan_cells(.chart, frame)
  n_rows <- length(.chart$row_names)
  enter_plot(frame,
    across = plan$left + c(0, plan$width), up = plan$bottom + c(0, plan$height),
    xlim = c(0, .chart$n_columns), ylim = c(0, n_rows)
  )

  cells <- cbind(.chart$cells, .chart$key[.chart$cells$kind + 1, c("fill", "sign")])
  cells$x <- cells$column + 0.5
  cells$y <- n_rows - cells$row - 0.5
  graphics::rect(cells$x - 0.5, cells$y - 0.5, cells$x + 0.5, cells$y + 0.5,
    col = cells$fill, border = if (nzchar(.chart$outline)) .chart$outline else NA, lwd = 0.5
  )
  cell_side <- min(plan$width / .chart$n_columns, plan$height / n_rows)
  mark_cells(cells, size = min(0.5 * cell_side * points_per_inch, frame$small))

  write_row_names(plan$names, heights = n_rows - seq_len(n_rows) + 0.5, frame = frame)
  name_columns(.chart, plan, frame)
  names_end <- plan$bottom - plan$column_names_height
  write_lines(plan$axis_title,
    x = plan$left + plan$width / 2, top = names_end, size = frame$large, frame = frame
  )
  finish_chart(frame,
    top = plan$bottom + plan$height, bottom = names_end - length(plan$axis_title) * frame$line
  )
}

# Makes the cells as large as they can be while nearly square, and centres them with their names.
plan_cells <- function(chart, frame) {
  n_rows <- length(chart$row_names)
  space <- frame$line / 3
  axis_title <- wrap_axis_title("", frame$width / 2, frame)
  bottom <- frame$bottom + length(axis_title) * frame$line
  across <- frame$width - frame$left - outer_margin - 2 * space
  up <- frame$height - frame$top - bottom

  # The names and the cells take their room from each other. Two rounds settle that.
  column_size <- frame$small
  for (round in 1:2) {
    column_names_height <- if (length(chart$column_names) == 0) {
      1.4 * frame$line
    } else {
      measure_text(chart$column_names, column_size) + space
    }
    tallest_row <- min((up - column_names_height) / n_rows, largest_cell_side)
    names <- fit_names(chart$foldings, across / 2, tallest_row, frame$small)
    cell_width <- min((across - names$width) / chart$n_columns, 1.25 * tallest_row)
    column_size <- max(floor(min(names$size, cell_width * points_per_inch) + 0.01), 1)
  }
  width <- chart$n_columns * cell_width
  height <- n_rows * min(tallest_row, max(cell_width, 1.15 * names$height))
  list(
    names = names,
    column_size = column_size,
    column_names_height = column_names_height,
    axis_title = axis_title,
    width = width,
    height = height,
    left = frame$left + names$width + space + (across - names$width - width) / 2,
    bottom = bottom + column_names_height + (up - column_names_height - height) / 2
  )
}

# Writes the signs, so that no direction rests on colour alone, and the dots.
mark_cells <- function(cells, size) {
  draw_signs(cells$x, cells$y, cells$sign, size)
  dotted <- cells[cells$has_dot, ]
  toward_corner <- 0.3
  dot <- list(marker = "dot", colour = "black", fill = "black")
  draw_markers(dotted$x + toward_corner, dotted$y + toward_corner, dot, size = 0.45 * size)
}

# Columns without names get the numbers of their rows, as many as there is room for.
name_columns <- function(chart, plan, frame) {
  if (length(chart$column_names) > 0) {
    graphics::text(seq_len(chart$n_columns) - 0.5, -graphics::yinch(frame$line / 3),
      spell_for_device(chart$column_names),
      srt = 90, adj = c(1, 0.5), cex = as_cex(plan$column_size), xpd = NA
    )
    return(invisible())
  }
  number_width <- measure_text(sprintf("[%d]n", chart$n_columns), frame$small)
  steps <- c(1, 2, 5, 10, 20, 50, 100, 200, 500)
  step <- min(steps[steps * plan$width / chart$n_columns >= number_width], chart$n_columns)
  numbers <- seq(step, chart$n_columns, by = step)
  draw_ticks(sides$bottom, at = numbers - 0.5, frame = frame, labels = sprintf("[%d]", numbers))
}
