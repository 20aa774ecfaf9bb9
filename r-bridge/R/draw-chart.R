# Fits a chart's names, titles and key to the figure that the device has room for.
#
# A `chart` has the fields of Python's Chart. Lengths are in inches, and type sizes in points.
# A `frame`, from start_chart(), has the figure's size and all that stands around the plot.

outer_margin <- 0.06
marker_codes <- c(
  circle = 21, triangle = 24, square = 22, diamond = 23, wedge = 25, cross = 4, dot = 16, cell = 22
)

# Sets the parameters that all charts need, and returns the old ones. Without margins, any figure
# can start, and only then is its size in a layout() known.
set_chart_parameters <- function() {
  old_par <- graphics::par(mar = c(0, 0, 0, 0), lheight = 0.85)
  c(old_par, new = FALSE) # or the next figure would be drawn over this one
}

# Starts the next figure, and lays out its title and key. `...` is the user's arguments for title().
start_chart <- function(.chart, ...) {
  graphics::plot.new()
  room <- graphics::par("fin")
  size <- choose_type_size(room)
  frame <- list(
    width = room[1],
    height = room[2],
    small = size,
    large = size * 8 / 7,
    line = 1.35 * size / points_per_inch,
    own = name_title_arguments(...)
  )
  text_width <- frame$width - 2 * outer_margin
  frame$title <- wrap_text(list_title_lines(.chart, frame$own$main), text_width, frame$large)
  frame$key <- arrange_key(.chart$key, text_width, frame)

  height_of_own <- function(name) 1.3 * frame$line * count_lines(frame$own[[name]])
  frame$title_height <- (length(frame$title) + 0.4) * frame$line
  frame$top <- outer_margin + frame$title_height + height_of_own("main")
  frame$bottom <- outer_margin + frame$key$height + height_of_own("sub")
  frame$left <- outer_margin + height_of_own("ylab")
  frame
}

# 7 points in a journal's column and 9 on a page, at the device's usual point size of 12.
choose_type_size <- function(room) {
  for_width <- min(max(1.3 * room[1], 7), 9)
  for_tiny_figure <- 3.2 * min(room)
  min(for_width, for_tiny_figure) * graphics::par("ps") / 12
}

name_title_arguments <- function(...) {
  title_call <- as.call(c(quote(title), keep_title_arguments(list(...))))
  as.list(match.call(graphics::title, title_call))[-1]
}

# The user's title takes the place of the heading. An empty one removes the remarks too.
list_title_lines <- function(chart, main) {
  if (is.null(main)) {
    lines <- c(chart$heading, chart$remarks)
    return(lines[nzchar(lines)])
  }
  if (count_lines(main) == 0) character() else chart$remarks
}

# The lines of a title, which may also be an expression, or a list with graphical parameters.
count_lines <- function(text) {
  if (!is.character(text)) {
    return(min(length(text), 1))
  }
  length(split_lines(text[!is.na(text)]))
}

split_lines <- function(text) {
  unlist(strsplit(as.character(text), "\n", fixed = TRUE))
}

# text() multiplies its cex by that of par(), which par(mfrow) lowers.
as_cex <- function(size) {
  size / (graphics::par("ps") * graphics::par("cex"))
}

# The standard fonts of pdf() lack a few signs. They have "less than or equal" as a symbol.
spell_for_device <- function(text) {
  if (is.expression(text) || !names(grDevices::dev.cur()) %in% c("pdf", "postscript")) {
    return(text)
  }
  text <- gsub("\u2013", "-", text, fixed = TRUE)
  sides_of_sign <- if (length(text) == 1) strsplit(text, " \u2264 ", fixed = TRUE)[[1]]
  if (length(sides_of_sign) != 2) {
    return(text)
  }
  as.expression(call("<=", sides_of_sign[1], sides_of_sign[2]))
}

# The width of the longest of the texts.
measure_text <- function(texts, size) {
  widths <- graphics::strwidth(spell_for_device(texts), units = "inches", cex = as_cex(size))
  max(0, widths)
}

# The lines of the texts, broken to fit the width: after a comma if possible, and else evenly.
wrap_text <- function(texts, width, size) {
  fits <- function(lines) all(vapply(lines, measure_text, numeric(1), size = size) <= width)
  wrap_clause <- function(clause) {
    for (n_letters in rev(seq_len(nchar(clause, type = "width") + 1))) {
      lines <- strwrap(clause, n_letters)
      if (fits(lines)) {
        return(balance_lines(clause, lines))
      }
    }
    lines
  }
  wrap_line <- function(line) {
    if (fits(line)) line else lapply(split_lines(gsub(", ", ",\n", line)), wrap_clause)
  }
  as.character(unlist(lapply(split_lines(texts), wrap_line)))
}

# As many lines as `lines`, and as short as they can be.
balance_lines <- function(text, lines) {
  for (n_letters in seq_len(max(nchar(lines, type = "width")))) {
    shorter <- strwrap(text, n_letters)
    if (length(shorter) <= length(lines)) {
      return(shorter)
    }
  }
  lines
}

# The names for rows of a given size: the first of the `foldings` that allows the largest type.
fit_names <- function(foldings, width, row_height, size) {
  fit <- function(texts) {
    n_lines <- max(1, lengths(strsplit(texts, "\n", fixed = TRUE)))
    height <- (1.2 * n_lines - 0.2) * size / points_per_inch
    fitted_size <- size * min(1, row_height / height, width / measure_text(texts, size))
    # pdf() rounds sizes to whole points, and must not round them up.
    fitted_size <- max(floor(fitted_size + 0.01), 1)
    list(
      texts = texts, size = fitted_size, width = measure_text(texts, fitted_size),
      height = height * fitted_size / size
    )
  }
  candidates <- lapply(foldings, fit)
  candidates[[which.max(vapply(candidates, function(names) names$size, numeric(1)))]]
}

# Makes the next plot fill these limits, which count from the figure's lower left corner.
enter_plot <- function(frame, across, up, xlim, ylim) {
  if (diff(across) <= 0 || diff(up) <= 0) {
    refuse("Draw on a larger device, or choose less to show. This figure is too small for it.")
  }
  margins <- c(up[1], across[1], frame$height - up[2], frame$width - across[2])
  graphics::par(mai = margins, new = TRUE)
  graphics::plot.new()
  graphics::plot.window(xlim = xlim, ylim = ylim, xaxs = "i", yaxs = "i")
}

# From inches within the figure to the coordinates of the plot.
locate_x <- function(inches) {
  graphics::grconvertX(inches / graphics::par("fin")[1], from = "nfc")
}

locate_y <- function(inches) {
  graphics::grconvertY(inches / graphics::par("fin")[2], from = "nfc")
}

# Writes the lines downwards from `top`. `adj` is 0.5 to centre them on `x`, or 0 to start there.
write_lines <- function(lines, x, top, size, frame, adj = 0.5) {
  for (position in seq_along(lines)) {
    baseline <- top - (position - 0.25) * frame$line
    text <- spell_for_device(lines[position])
    if (is.expression(text)) { # which stands on its lowest point, and not on its baseline
      baseline <- baseline - 0.2 * size / points_per_inch
    }
    graphics::text(locate_x(x), locate_y(baseline), text,
      adj = c(adj, 0), cex = as_cex(size), xpd = NA
    )
  }
}

# Writes the `names` from fit_names() to the left of the plot, at these heights.
write_row_names <- function(names, heights, frame) {
  if (length(heights) > 0) {
    x <- graphics::par("usr")[1] - graphics::xinch(frame$line / 3)
    graphics::text(x, heights, spell_for_device(names$texts),
      adj = c(1, 0.5), cex = as_cex(names$size), xpd = NA
    )
  }
}

# Draws an axis under the plot or to its left. With its numbers, the former takes 1.4 lines.
draw_axis <- function(side, at, frame) {
  limits <- graphics::par("usr")
  end <- if (side == sides$bottom) limits[c(2, 3)] else limits[c(1, 4)]
  graphics::segments(limits[1], limits[3], end[1], end[2], lwd = 0.8, xpd = NA)
  draw_ticks(side, at = at, labels = format(at, trim = TRUE), frame = frame)
}

draw_ticks <- function(side, at, labels, frame) {
  tick <- frame$line / 4
  limits <- graphics::par("usr")
  stroke <- function(...) graphics::segments(..., lwd = 0.8, xpd = NA)
  write <- function(...) graphics::text(..., labels = labels, cex = as_cex(frame$small), xpd = NA)
  if (side == sides$bottom) {
    stroke(x0 = at, y0 = limits[3], y1 = limits[3] - graphics::yinch(tick))
    write(x = at, y = limits[3] - graphics::yinch(1.7 * tick), adj = c(0.5, 1))
  } else {
    stroke(x0 = limits[1], y0 = at, x1 = limits[1] - graphics::xinch(tick))
    write(x = limits[1] - graphics::xinch(1.7 * tick), y = at, adj = c(1, 0.5))
  }
}

# Writes the title over `top` and the key under `bottom`, and then the user's own titles.
finish_chart <- function(frame, top, bottom) {
  write_lines(frame$title,
    x = frame$width / 2, top = top + frame$title_height, size = frame$large, frame = frame
  )
  draw_key(frame$key, top = bottom, frame = frame)
  write_own_titles(frame, top = top + frame$title_height, bottom = bottom - frame$key$height)
}

# Each of the user's titles goes where the frame has left room for it, unless they give a `line`.
write_own_titles <- function(frame, top, bottom) {
  texts <- c("main", "sub", "xlab", "ylab")
  style <- frame$own[!names(frame$own) %in% texts]
  enter_plot(frame,
    across = c(frame$left, frame$width - outer_margin), up = c(bottom, top),
    xlim = c(0, 1), ylim = c(0, 1)
  )
  cex <- as_cex(frame$large)
  margin_line <- graphics::par("cin")[2] * graphics::par("cex") * graphics::par("mex")
  lines <- c(main = 0.3, sub = frame$line / margin_line - 0.8, ylab = 0)
  for (name in intersect(names(lines), names(frame$own))) {
    defaults <- list(line = lines[[name]], cex.main = 1.15 * cex, cex.sub = cex, cex.lab = cex)
    arguments <- c(frame$own[name], utils::modifyList(defaults, style))
    do.call(graphics::title, arguments, quote = TRUE)
  }
}

# The lines of the title of a plot's x axis: the user's `xlab`, or else the chart's own.
wrap_axis_title <- function(text, width, frame) {
  xlab <- frame$own$xlab
  if (is.language(xlab)) {
    return(as.expression(xlab))
  }
  wrap_text(if (is.null(xlab)) text else xlab, width, frame$large)
}

# Gives each entry of the key its place, in as few rows as fit the width.
arrange_key <- function(symbols, width, frame) {
  symbols <- symbols[nzchar(symbols$label), ]
  if (nrow(symbols) == 0) {
    return(list(symbols = symbols, height = 0))
  }
  symbol_width <- 1.8 * frame$line
  gap <- frame$line
  labels <- lapply(symbols$label, wrap_text, width = width - symbol_width, size = frame$small)
  widths <- symbol_width + vapply(labels, measure_text, numeric(1), size = frame$small)
  places <- seq_along(labels) - 1
  for (n_rows in seq_along(labels)) {
    columns <- places %/% n_rows + 1
    column_widths <- as.vector(tapply(widths, columns, max)) + gap
    if (sum(column_widths) - gap <= width) {
      break
    }
  }
  row_height <- max(lengths(labels)) * frame$line
  space_above <- 0.4 * frame$line
  left <- (frame$width - sum(column_widths) + gap) / 2
  symbols$x <- left + c(0, cumsum(column_widths))[columns]
  symbols$drop <- space_above + places %% n_rows * row_height
  list(
    symbols = symbols, labels = labels, symbol_width = symbol_width,
    height = space_above + n_rows * row_height
  )
}

draw_key <- function(key, top, frame) {
  for (position in seq_len(nrow(key$symbols))) {
    symbol <- key$symbols[position, ]
    half_width <- 0.4 * key$symbol_width
    x <- locate_x(symbol$x + half_width)
    y <- locate_y(top - symbol$drop - frame$line / 2)
    if (nzchar(symbol$line)) {
      reach <- graphics::xinch(half_width)
      graphics::segments(x - reach, y, x + reach,
        col = symbol$colour, lty = symbol$line, lwd = 1.2, xpd = NA
      )
    }
    size <- frame$small * switch(symbol$marker, cell = 1.15, dot = 0.3, 0.5)
    draw_markers(x, y, symbol, size)
    draw_signs(x, y, symbol$sign, size = 0.55 * size)
    write_lines(key$labels[[position]],
      x = symbol$x + key$symbol_width, top = top - symbol$drop, size = frame$small,
      frame = frame, adj = 0
    )
  }
}

# Draws a marker for each row of `symbols`, about `size` points across.
draw_markers <- function(x, y, symbols, size) {
  circle_per_type_size <- 0.45
  fills <- ifelse(symbols$fill == "none", NA, symbols$fill)
  scale <- ifelse(symbols$marker %in% c("triangle", "wedge"), 0.8, 1) # R draws these larger
  graphics::points(x, y,
    pch = marker_codes[symbols$marker], col = symbols$colour, bg = fills,
    cex = scale * as_cex(size / circle_per_type_size), lwd = 0.9, xpd = NA
  )
}

# Draws each plus or minus in white strokes, `size` points across.
draw_signs <- function(x, y, signs, size) {
  half <- size / points_per_inch / 2
  stroke <- function(is_drawn, across, up) {
    graphics::segments(
      x0 = x[is_drawn] - across, y0 = y[is_drawn] - up,
      x1 = x[is_drawn] + across, y1 = y[is_drawn] + up,
      col = "white", lwd = size / 5, lend = "butt", xpd = NA
    )
  }
  stroke(nzchar(signs), across = graphics::xinch(half), up = 0)
  stroke(signs == "+", across = 0, up = graphics::yinch(half))
}
