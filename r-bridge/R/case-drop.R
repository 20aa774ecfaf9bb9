# The case-dropping bootstrap, and the class of its result.

#' The case-dropping bootstrap, and the CS coefficient
#'
#' Gives the correlation-stability (CS) coefficient and the plot that `bootnet(type = "case")` and
#' `corStability()` give. This needs a fit with `method = "edgewise"`.
#'
#' Each run drops one of ten shares of the rows, from 5% to 75%. Clusters, and the persons of a
#' panel, are dropped whole. It estimates the correlations and selects the network again, with the
#' options of the fit, and correlates that network's centralities with those of the full sample. A
#' run is left out, with a warning, if a node does not vary in it or its correlation matrix is not
#' positive definite.
#'
#' These are the centralities of the penalised network, `weight_matrix(fit, penalized = TRUE)`, and
#' not the estimates of [centrality_table()]. The result only describes, and is not a test. To show
#' that two nodes differ, use [difference_table()].
#'
#' @inheritParams stability
#' @param runs The number of runs.
#' @param measures Any of `"NS"`, `"EI"`, `"BS"`, `"BEI"`, `"EI2"` and `"BEI2"`, as in
#'   [centrality_table()], and `"edge"` for the weights of all pairs. By default `"NS"` and `"EI"`,
#'   and with communities also `"BS"` and `"BEI"`.
#' @param seed The seed that draws the cases. By default the fit's, so that two calls agree.
#' @param x What `case_drop()` gave.
#' @param ... For `plot()`, passed to [title()], such as `main`. For `case_drop()`, it must be
#'   empty. `print()` ignores it.
#' @return `case_drop()` gives a list of class `selgraph_case_drop`:
#' \describe{
#'   \item{`cs`}{The CS coefficient of each measure: the largest share that was dropped with more
#'     than 95% of the runs still correlating above 0.7, or 0 if there is none. bootnet's authors
#'     advise at least 0.25, and prefer more than 0.5.}
#'   \item{`table`}{A data frame with one row for each `measure` and share `dropped`. It has the
#'     number of cases `kept`; the `mean` correlation with the full sample, and its 2.5% and 97.5%
#'     quantiles, `lower` and `upper`; the `share_above` 0.7; the number of `runs` that gave a
#'     network; and the number in which the measure was `constant`, which count as a correlation of
#'     0.}
#'   \item{`notes`}{What you should know about the runs, in the form of [note_table()].}
#'   \item{`seed`}{The seed that drew the cases.}
#' }
#' Other elements are for the package's own use. `print()` and `plot()` give `x`, invisibly.
#' @references Epskamp, Borsboom and Fried (2018). Estimating Psychological Networks and their
#'   Accuracy: A Tutorial Paper. Behavior Research Methods 50.
#' @seealso [write_report()], which can include the result.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(quakes, method = "edgewise")
#' # 200 runs keep the example short. Report a coefficient from 1000.
#' dropped <- case_drop(fit, data = quakes, runs = 200)
#' dropped
#' plot(dropped)
#' @export
case_drop <- function(fit, data = NULL, runs = 1000, measures = NULL, seed = NULL,
                      clusters = fit$cluster_column, n_jobs = NULL, design = fit$design, ...) {
  refuse_dots(...)
  require_own_selection(fit, "case_drop()")
  if (!has_rows(data, design)) {
    refuse("Pass the data, as in case_drop(fit, data = mydata). A fit holds no raw data.")
  }
  rows <- pack_rows(fit, data = data, clusters = clusters, design = design, scope = parent.frame())
  fields <- ask_fit(fit, "case_drop",
    rows = rows, runs = runs, measures = measures, seed = seed, n_jobs = as_integer_if_whole(n_jobs)
  )
  structure(fields, fit = fit, class = "selgraph_case_drop")
}

#' @rdname case_drop
#' @export
print.selgraph_case_drop <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

#' @rdname case_drop
#' @export
plot.selgraph_case_drop <- function(x, ...) {
  chart <- x$figure
  if (is.null(chart$key)) { # a result that an earlier version made, and saveRDS() kept
    chart <- ask_python("draw_case_drop", cs = x$cs, table = x$table, unit_name = x$unit_name)
  }
  draw_dropped_cases(chart, ...)
  invisible(x)
}
