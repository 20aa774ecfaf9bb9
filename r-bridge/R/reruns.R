# Checks a fit by running it again: on simulated data for coverage, or with fresh noise for
# stability.

#' Check coverage by simulation
#'
#' Repeats the selection and the inference on simulated data sets, at the fit's own sample size and
#' settings, and reports how often the confidence intervals held.
#'
#' @inheritParams coverage_study
#' @param fit A fit from [selgraph()].
#' @param runs The number of simulated data sets.
#' @param seed The seed of the simulation. By default the fit's.
#' @param data The data that the fit was made from, after any `subset`. With a design, pass all
#'   rows, and the fit's `subset` is applied again. Rows, or the design's units, are drawn with
#'   replacement. A fit holds no raw data, so without `data` they are Gaussian, from the fitted
#'   network.
#' @param clusters With `data`: the fit's cluster labels, unless it took them from a column.
#' @param design With `data`: the fit's design, unless that only named columns, or `data` is a
#'   `svydesign` object.
#' @inheritSection coverage_study Targets
#' @inherit coverage_study return
#' @seealso [coverage_study()], [stability()]
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' # Ten runs keep the example short. A real check needs hundreds.
#' checked <- check_calibration(fit, runs = 10, targets = "EI_hub", data = attitude)
#' checked[c("target", "coverage", "coverage_se")]
#' @export
check_calibration <- function(fit, runs = 200, level = 0.95, targets = NULL, seed = NULL,
                              data = NULL, clusters = fit$cluster_column, n_jobs = NULL,
                              design = fit$design) {
  if (!has_rows(data, design)) {
    message("To check with your own observations, pass them as data. Simulating normal data.")
  }
  caller <- parent.frame()
  ask_fit(fit, "check_calibration",
    rows = pack_rows(fit, data = data, clusters = clusters, design = design, scope = caller),
    runs = runs,
    alpha = level_to_alpha(level),
    targets = targets,
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs)
  )
}

has_rows <- function(data, design) {
  !is.null(data) || is_svydesign(design)
}

# What Python needs to give a fit its rows back. Its formula and subset are evaluated in `scope`.
pack_rows <- function(fit, data, clusters, design, scope) {
  if (!has_rows(data, design)) {
    return(list(data = NULL))
  }
  formula <- NULL
  if (!is.null(fit$formula_text)) {
    formula <- stats::as.formula(fit$formula_text, env = scope)
  }
  input <- pack_input(data,
    formula = formula, subset = fit$subset_expression, scope = scope, design = design,
    labels = list(clusters = clusters)
  )
  list(
    data = input$data,
    formula = input$formula,
    subset = input$subset,
    design = input$design,
    clusters = unname(input$labels$clusters)
  )
}

#' How much of a fit is due to its seed
#'
#' Refits the same data with fresh noise, and counts how often each edge is selected and
#' significant. This does not show what would replicate in a new sample. Nor is it a reason to
#' choose another seed: report the fit whose seed you fixed in advance. `method = "edgewise"` adds
#' no noise, and has [case_drop()] instead.
#'
#' @inheritParams check_calibration
#' @param data The data that the fit was made from, after any `subset`. With a design, pass all
#'   rows, and the fit's `subset` is applied again. It is needed because a fit holds no raw data.
#' @param runs The number of reruns.
#' @param level The confidence level. A p-value of at most `1 - level` counts as significant.
#' @param adjust An adjustment for multiple testing within each rerun, as in [edge_table()].
#' @param x The table that `stability()` gave.
#' @param max_edges The largest number of edges to draw.
#' @param ... Passed to [title()], such as `main`.
#' @return `stability()` gives a data frame of class `selgraph_stability`, with one row for each
#'   pair of nodes that was ever selected:
#' \describe{
#'   \item{`node1`, `node2`}{The pair of nodes.}
#'   \item{`selected`}{The share of reruns that selected its edge.}
#'   \item{`significant`}{The share of reruns in which the edge was significant.}
#' }
#' `plot()` invisibly gives the rows that it drew. They have `selected`, `significant`, the edge's
#' `name`, and `in_fit`, which says whether it is significant in the fit itself.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' shares <- stability(fit, data = attitude, runs = 10)
#' head(shares)
#' plot(shares)
#' @export
stability <- function(fit, data = NULL, runs = 100, level = 0.95, adjust = NULL, seed = NULL,
                      clusters = fit$cluster_column, n_jobs = NULL, design = fit$design) {
  require_network(fit)
  threshold <- list(alpha = level_to_alpha(level), adjust = translate_adjustment(adjust))
  rows <- pack_rows(fit, data = data, clusters = clusters, design = design, scope = parent.frame())
  table <- ask_fit(fit, "stability",
    rows = rows,
    runs = runs,
    alpha = threshold$alpha,
    adjust = threshold$adjust,
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs)
  )
  structure(table, fit = fit, tests = threshold, class = c("selgraph_stability", "data.frame"))
}

#' @rdname stability
#' @export
plot.selgraph_stability <- function(x, max_edges = 50, ...) {
  threshold <- attr(x, "tests")
  shown <- ask_fit(attr(x, "fit"), "draw_stability",
    table = as.data.frame(x), max_edges = max_edges,
    alpha = threshold$alpha, adjust = threshold$adjust
  )
  warn_once_of_letters(draw_stability(shown$rows, shown$title, ...))
  invisible(shown$rows)
}
