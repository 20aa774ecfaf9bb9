# Checks a fit by running it again: on simulated data for coverage, or with fresh noise for
# stability.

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
  if (is.null(data)) {
    message("Simulating Gaussian rows. To draw from your own, pass them as data.")
  }
  caller <- parent.frame()
  ask_fit(fit, "check_calibration",
    rows = pack_rows(fit, data = data, clusters = clusters, scope = caller),
    runs = runs,
    alpha = level_to_alpha(level),
    targets = targets,
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs)
  )
}

# What Python needs to give a fit its rows back. The fit's formula is evaluated anew in `scope`.
pack_rows <- function(fit, data, clusters, scope) {
  formula <- NULL
  if (!is.null(data) && !is.null(fit$formula_text)) {
    formula <- evaluate_formula(stats::as.formula(fit$formula_text, env = scope), data)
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
  tests <- list(alpha = level_to_alpha(level), adjust = translate_adjustment(adjust))
  rows <- pack_rows(fit, data = data, clusters = clusters, scope = parent.frame())
  table <- ask_fit(fit, "stability",
    rows = rows,
    runs = runs,
    alpha = tests$alpha,
    adjust = tests$adjust,
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs)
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
  draw_stability(shown$rows, shown$title, ...)
  invisible(shown$rows)
}
