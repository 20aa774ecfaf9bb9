# Draws the confidence intervals of edges and of centralities. Lengths are in inches.

# The chart of the strongest edges of one network, or of the clearest differences between groups.
ask_for_edge_chart <- function(fit, view, max_edges) {
  unknown <- setdiff(view$nodes, fit$nodes)
  if (length(unknown) > 0) {
    refuse("Check the spelling. There is no node '", unknown[1], "'.")
  }
  if (is.numeric(max_edges)) {
    max_edges <- floor(max_edges) # as head() does, so that half of the edges can be asked for
  }
  chart <- ask_python("draw_edges",
    saved = fit$saved, alpha = view$alpha, nodes = view$nodes, weights = view$weights,
    adjust = view$adjust, max_edges = max_edges
  )
  if (chart$has_undefined) {
    warn_of_undefined_edges()
  }
  chart
}

warn_of_undefined_edges <- function() {
  text <- paste(
    "Use weights = \"precision\" to see all edges. Undefined edges are not drawn.",
    "[negative-diagonal]"
  )
  warn_with_code(text, code = "negative-diagonal")
}

# `.chart` has the fields of Python's IntervalChart, and the `foldings` of its names.
draw_intervals <- function(.chart, ...) {
  old_par <- set_chart_parameters()
  on.exit(graphics::par(old_par))
  frame <- start_chart(.chart, ...)
  plan <- plan_panels(.chart, frame)
  n_rows <- length(.chart$names)

  for (position in seq_along(plan$axis_titles)) {
    marks <- .chart$marks[.chart$marks$position == position - 1, ]
    left <- plan$left + (position - 1) * (plan$panel_width + plan$gap)
    enter_plot(frame,
      across = left + c(0, plan$panel_width), up = c(plan$bottom, plan$top),
      xlim = find_sides(marks), ylim = c(-0.7, max(n_rows, 1) - 0.3)
    )
    draw_guides(n_rows, has_bands = .chart$n_per_row > 1)
    draw_marks(marks, symbols = .chart$key[marks$kind + 1, ], size = plan$marker_size)
    write_notes(marks[nzchar(marks$note), ], size = min(plan$names$size, 0.9 * frame$small))
    draw_axis(sides$bottom, at = choose_ticks(plan$panel_width, frame), frame = frame)
    write_lines(plan$axis_titles[[position]],
      x = left + plan$panel_width / 2, top = plan$bottom - 1.4 * frame$line,
      size = frame$large, frame = frame
    )
    if (position == 1) {
      write_row_names(plan$names, heights = seq_len(n_rows) - 1, frame = frame)
    }
  }
  finish_chart(frame, top = plan$top, bottom = frame$bottom)
}

# Shares the figure between the names, the panels and the titles of their axes.
plan_panels <- function(chart, frame) {
  n_panels <- length(chart$axis_titles)
  gap <- 1.2 * frame$line
  right <- frame$width - outer_margin - gap / 2
  top <- frame$height - frame$top
  name_room <- frame$width * if (n_panels == 1) 0.55 else 0.45

  # The names' size depends on the axes' titles, whose breaks depend on it. Two rounds settle that.
  axis_titles <- chart$axis_titles
  for (round in 1:2) {
    bottom <- frame$bottom + (1.4 + max(lengths(axis_titles))) * frame$line
    row_height <- (top - bottom) / (length(chart$names) + 0.4)
    names <- fit_names(chart$foldings, name_room, row_height, frame$small)
    left <- frame$left + max(names$width, frame$line) + frame$line / 3
    panel_width <- (right - left + gap) / n_panels - gap
    axis_titles <- lapply(chart$axis_titles, wrap_axis_title,
      width = panel_width + gap / 2, frame = frame
    )
  }
  room_for_marker <- 0.75 * points_per_inch * row_height / chart$n_per_row
  list(
    names = names,
    axis_titles = axis_titles,
    left = left,
    panel_width = panel_width,
    gap = gap,
    top = top,
    bottom = frame$bottom + (1.4 + max(lengths(axis_titles))) * frame$line,
    marker_size = min(max(room_for_marker, frame$small / 4), frame$small / 2)
  )
}

# The range of 0 and the finite values, with a margin on either side.
find_sides <- function(marks) {
  ends <- range(0, marks$estimate, marks$ci_lower, marks$ci_upper, finite = TRUE)
  spread <- if (diff(ends) > 0) diff(ends) else 1
  ends + c(-0.06, 0.06) * spread
}

# Round values within the plot, as many as have room for their numbers.
choose_ticks <- function(width, frame) {
  limits <- graphics::par("usr")[1:2]
  for (n_steps in 6:1) {
    ticks <- pretty(limits, n = n_steps)
    spacing <- width * diff(ticks[1:2]) / diff(limits)
    ticks <- ticks[ticks >= limits[1] & ticks <= limits[2]]
    if (spacing >= 1.4 * measure_text(format(ticks, trim = TRUE), frame$small)) {
      break
    }
  }
  ticks
}

# A line leads from each name to its interval, or a band holds a node's groups together.
draw_guides <- function(n_rows, has_bands) {
  heights <- rev(seq_len(n_rows) - 1)
  if (has_bands) {
    shaded <- heights[seq_along(heights) %% 2 == 1]
    limits <- graphics::par("usr")
    graphics::rect(limits[1], shaded - 0.5, limits[2], shaded + 0.5, col = "#F2F2F2", border = NA)
  } else {
    graphics::abline(h = heights, col = "#EDEDED", lwd = 0.7)
  }
  graphics::abline(v = 0, lwd = 0.7)
}

# An interval with an infinite limit runs to the side of the plot, and ends in an arrow.
draw_marks <- function(marks, symbols, size) {
  limits <- graphics::par("usr")
  lower <- pmax(marks$ci_lower, limits[1])
  upper <- pmin(marks$ci_upper, limits[2])
  graphics::segments(lower, marks$height, upper, marks$height,
    col = symbols$colour, lwd = 1.2, lend = "butt"
  )
  draw_arrows <- function(is_open, from, to) {
    heights <- marks$height[is_open]
    graphics::arrows(rep(from, length(heights)), heights, rep(to, length(heights)), heights,
      length = size / points_per_inch, col = symbols$colour[is_open], lwd = 1.2
    )
  }
  shaft <- graphics::xinch(0.01)
  draw_arrows(is.infinite(marks$ci_lower), from = limits[1] + shaft, to = limits[1])
  draw_arrows(is.infinite(marks$ci_upper), from = limits[2] - shaft, to = limits[2])
  draw_markers(marks$estimate, marks$height, symbols, size)
}

# Writes each note beside 0, on the side that has more room.
write_notes <- function(marks, size) {
  if (nrow(marks) > 0) {
    limits <- graphics::par("usr")
    side <- if (limits[2] >= -limits[1]) sides$right else sides$left
    graphics::text(0, round(marks$height), marks$note,
      pos = side, offset = 0.4, cex = as_cex(size), col = "#666666"
    )
  }
}
