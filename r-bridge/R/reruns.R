#' Check coverage by simulation
#'
#' Reruns selection and inference on new data sets, at the fit's own size and settings.
#'
#' @inheritParams edge_table
#' @param runs The number of simulated data sets.
#' @param targets Such as `c("pcor", "pcor_strongest", "NS_hub")`; by default all the usual ones.
#' @param seed By default the fit's.
#' @param data The data that the fit was made from, after any `subset`. Its rows are drawn with
#'   replacement. A fit holds no rows, so without `data` they are Gaussian, from the refitted model.
#' @param clusters With `data`: the fit's cluster labels, unless it took them from a column.
#' @param n_jobs The workers; -1 uses all cores. The numbers do not depend on it.
#' @return A data frame with one row per target: `coverage`, its Monte Carlo error, and more.
#' @examples
#' check_calibration(selgraph(attitude, seed = 1), runs = 10, targets = "EI_hub", data = attitude)
#' @export
check_calibration <- function(fit, runs = 200, level = 0.95, targets = NULL, seed = NULL,
                              data = NULL, clusters = fit$cluster_column, n_jobs = NULL) {
  if (is.null(data)) message("Simulating Gaussian rows. To draw from your own, pass them as data.")
  ask_fit(fit, "check_calibration",
    rows = rows_again(fit, data, clusters, parent.frame()), runs = runs, alpha = alpha_of(level),
    targets = targets, seed = seed, n_jobs = whole(n_jobs)
  )
}

rows_again <- function(fit, data, clusters, scope) {
  formula <- NULL
  if (!is.null(data) && !is.null(fit$formula_text)) {
    formula <- formula_parts(stats::as.formula(fit$formula_text, scope), data)
  }
  list(data = data, formula = formula, clusters = unname(clusters))
}

#' How much of a fit is due to its seed
#'
#' Refits the same rows with fresh noise. It describes, and is no reason to choose another seed:
#' report the fit whose seed you fixed in advance. It does not show what would replicate.
#'
#' @inheritParams check_calibration
#' @param data The data that the fit was made from, after any `subset`. A fit holds no rows.
#' @param runs The number of reruns.
#' @param adjust As in [edge_table()], within each rerun.
#' @param x The table of `stability()`.
#' @param max_edges The most rows of the plot.
#' @param ... Passed to [title()].
#' @return A data frame with one row per pair of nodes that was ever selected, and the shares of
#'   reruns in which it was `selected` and `significant`.
#' @examples
#' shares <- stability(selgraph(attitude, seed = 1), attitude, runs = 10)
#' plot(shares)
#' @export
stability <- function(fit, data = NULL, runs = 100, level = 0.95, adjust = NULL, seed = NULL,
                      clusters = fit$cluster_column, n_jobs = NULL) {
  require_network(fit)
  tests <- list(alpha = alpha_of(level), adjust = adjustment(adjust))
  table <- ask_fit(fit, "stability",
    rows = rows_again(fit, data, clusters, parent.frame()), runs = runs, alpha = tests$alpha,
    adjust = tests$adjust, seed = seed, n_jobs = whole(n_jobs)
  )
  structure(table, fit = fit, tests = tests, class = c("selgraph_stability", "data.frame"))
}

#' @rdname stability
#' @export
plot.selgraph_stability <- function(x, max_edges = 50, ...) {
  tests <- attr(x, "tests")
  shown <- ask_fit(attr(x, "fit"), "draw_stability",
    table = as.data.frame(x), max_edges = max_edges, alpha = tests$alpha, adjust = tests$adjust
  )
  rows <- shown$rows
  old <- make_room_for(portable(rows$name), bottom = 1.1)
  on.exit(graphics::par(old))
  open_rows(portable(rows$name), c(0, 1), "Share of reruns with fresh noise")
  at <- seq_len(nrow(rows))
  fills <- c(sign_colours[[1]], faint)
  graphics::rect(0 * at, at - 0.35, rows$significant, at + 0.35,
    col = fills[2 - rows$in_fit], border = NA
  )
  graphics::points(rows$selected, at, pch = 21, bg = "white", cex = 0.6)
  graphics::legend(graphics::grconvertX(0.5, "nfc"), graphics::grconvertY(0, "nfc"),
    c("selected", "significant, also in this fit", "but not in this fit"),
    pch = c(1, 15, 15), col = c("black", fills), horiz = TRUE, bty = "n", cex = 0.7,
    xjust = 0.5, yjust = 0, xpd = NA, text.width = NA
  )
  add_title(portable(shown$title), ...)
  invisible(rows)
}
