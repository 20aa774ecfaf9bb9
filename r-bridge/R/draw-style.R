# The colours, labels, margins and titles that the figures share.
#
# In all draw-*.R files, `...` is the user's arguments for title(). The other arguments of a
# function that takes `...` start with a dot, so that none of the user's can match them.

# Okabe and Ito's colours, which are safe for colour blindness.
blue <- "#0072B2"
vermilion <- "#D55E00"
line_colours <- c("black", blue, vermilion, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
line_markers <- c(16, 15, 18, 17, 1, 0)
mid_grey <- "#8C8C8C"
light_grey <- "#D4D4D4"
guide_grey <- "#EEEEEE"

# The numbers that base graphics gives to the sides of a plot, and to plotting symbols.
sides <- list(bottom = 1, left = 2, top = 3, right = 4)
point_shapes <- list(circle = 1, square = 15, dot = 16, fillable_circle = 21)

# Respells the characters for which pdf() has no glyphs in its standard fonts. What is on a screen
# may yet be copied to pdf(), so only files that use the installed fonts keep them.
respell_in_ascii <- function(text) {
  uses_installed_fonts <- names(grDevices::dev.cur()) %in% c("cairo_pdf", "cairo_ps", "svg", "tiff")
  if (uses_installed_fonts && l10n_info()[["UTF-8"]]) {
    return(text)
  }
  text <- gsub("p \u2264 ", "p <= ", text, fixed = TRUE)
  text <- gsub(" \u2013 ", " - ", text, fixed = TRUE)
  gsub("(R\u00b2)", "(R2)", text, fixed = TRUE)
}

# Evaluates `drawing`. pdf() warns of every byte of a letter that it lacks, and this warns once.
warn_once_of_letters <- function(drawing) {
  lacks_letters <- FALSE
  drawn <- withCallingHandlers(drawing, warning = function(condition) {
    if (grepl("mbcsToSbcs|font metrics unknown", conditionMessage(condition), useBytes = TRUE)) {
      lacks_letters <<- TRUE
      invokeRestart("muffleWarning")
    }
  })
  if (lacks_letters) {
    text <- paste(
      "Draw on cairo_pdf() or png(), which use the installed fonts. This device lacks some",
      "letters of the names, and shows dots for them. [missing-font]"
    )
    warn_with_code(text, "missing-font")
  }
  drawn
}

# Writes the lines of `.default` above the figure, unless the user gave a main title.
add_title <- function(.default, ...) {
  title_call <- as.call(c(quote(title), list(...)))
  has_main <- "main" %in% names(match.call(graphics::title, title_call))
  if (length(.default) > 0 && !has_main) {
    write_across_figure(paste(.default, collapse = "\n"), side = sides$top, line = 0.4, size = 0.8)
  }
  graphics::title(...)
}

# Centres text on the figure and not on the plot, which long labels push aside.
write_across_figure <- function(text, side, line, size) {
  middle <- graphics::grconvertX(0.5, from = "nfc")
  graphics::mtext(text, side = side, line = line, at = middle, cex = size * graphics::par("cex"))
}

# The text size (cex) at which `labels`, one above the other, fit the height of the figure.
choose_label_size <- function(labels) {
  largest_size <- 0.75
  lines_per_inch <- 5.2
  margin_inches <- 1.6
  plot_height <- graphics::par("fin")[2] - margin_inches
  min(largest_size, lines_per_inch * plot_height / length(labels))
}

# Sets margins, in inches, with room for `labels` on the left. Returns the old parameters.
set_label_margins <- function(labels, bottom) {
  widths <- graphics::strwidth(c("", labels), units = "inches", cex = choose_label_size(labels))
  widest_margin <- 0.6 * graphics::par("fin")[1]
  left <- min(max(widths) + 0.2, widest_margin)
  graphics::par(mai = c(bottom, left, top = 0.55, right = 0.2), mgp = c(2.2, 0.6, 0))
}

# Starts an empty plot with one horizontal guide for each label, from the bottom up.
start_row_plot <- function(labels, xlim, axis_label) {
  heights <- seq_along(labels)
  graphics::plot(NA,
    xlim = xlim, ylim = c(0.3, length(labels) + 0.7), xlab = "", ylab = "",
    yaxt = "n", yaxs = "i", bty = "l", cex.axis = 0.7
  )
  graphics::mtext(axis_label,
    side = sides$bottom, line = 1.7, padj = 1, cex = 0.8 * graphics::par("cex")
  )
  graphics::abline(h = heights, col = guide_grey)
  label_axis(sides$left, at = heights, labels = labels, size = choose_label_size(labels))
}

label_axis <- function(side, at, labels, size) {
  # A negative gap.axis keeps R from dropping labels that are close together.
  graphics::axis(side,
    at = at, labels = labels, las = 2, cex.axis = size, gap.axis = -1, tick = FALSE,
    mgp = c(0, 0.3, 0)
  )
}
