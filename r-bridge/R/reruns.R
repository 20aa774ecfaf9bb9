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
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' # Ten runs keep the example short. A real check needs hundreds.
#' checked <- check_calibration(fit, runs = 10, targets = "EI_hub", data = attitude)
#' checked[c("target", "coverage", "coverage_se")]
#' @export
check_calibration <- function(fit, runs = 200, level = 0.95, targets = NULL, seed = NULL,
                              data = NULL, clusters = fit$cluster_column, n_jobs = NULL,
                              design = fit$design) {
  require_own_selection(fit, "check_calibration()")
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

# Nor would one of fit$networks serve, since its graph was selected on all groups.
require_own_selection <- function(fit, action) {
  if (inherits(fit, "selgraph_groups")) {
    refuse(
      "Fit one group as a network of its own, with selgraph(), to use ", action, ". It reruns the ",
      "selection of one network."
    )
  }
  require_network(fit)
}

has_rows <- function(data, design) {
  !is.null(data) || is_svydesign(design)
}

# What Python needs to give a fit its rows back. Its formula and subset are evaluated in `scope`.
pack_rows <- function(fit, data, clusters, design, scope) {
  pack_labelled_rows(fit, data,
    labels = list(clusters = clusters), design = design, subset = fit$subset_expression,
    scope = scope
  )
}

pack_labelled_rows <- function(fit, data, labels, design, subset, scope) {
  if (!has_rows(data, design)) {
    return(list(data = NULL))
  }
  formula <- NULL
  if (!is.null(fit$formula_text)) {
    formula <- stats::as.formula(fit$formula_text, env = scope)
  }
  input <- pack_input(data,
    formula = formula, subset = subset, scope = scope, design = design, labels = labels
  )
  rows <- lapply(stats::setNames(nm = names(labels)), function(name) unname(input$labels[[name]]))
  c(input[c("data", "formula", "subset", "design")], rows)
}

# The same for a comparison. `given` has the user's groups, paired, clusters and design.
pack_group_rows <- function(fit, data, given, scope) {
  if (!has_rows(data, given$design)) {
    return(list(data = NULL))
  }
  recall <- function(name) {
    if (is.null(given[[name]])) recall_argument(fit, name, scope) else given[[name]]
  }
  design <- if (is_svydesign(data)) NULL else recall("design")
  labels <- lapply(c(paired = "paired", clusters = "clusters"), recall)
  if (is.null(given$groups) && has_table_for_each_group(fit, data)) {
    names(data) <- if (is.null(names(data))) fit$groups else names(data)
    labels["groups"] <- list(NULL)
  } else {
    labels["groups"] <- list(recall("groups"))
  }
  if (is_second_table(labels$groups)) {
    refuse_separate_tables()
  }
  has_design <- !is.null(design) || is_svydesign(data)
  subset <- if (has_design && is.language(fit$call$subset)) fit$call$subset
  rows <- pack_labelled_rows(fit, data,
    labels = labels, design = design, subset = subset, scope = scope
  )
  rows["groups"] <- list(wrap_labels(rows$groups))
  rows
}

has_table_for_each_group <- function(fit, data) {
  is_table_list(data) && length(data) == length(fit$groups)
}

refuse_separate_tables <- function() {
  refuse("Pass the tables of both groups in one list, as in stability(fit, list(data1, data2)).")
}

# The value of an argument in the call that made a fit, evaluated again as update() would.
recall_argument <- function(fit, name, scope) {
  ask_again <- function(...) {
    refuse("Pass ", name, " again, beside the data. A fit holds no raw data.")
  }
  value <- tryCatch(eval(fit$call[[name]], envir = scope), error = ask_again)
  # A variable that is gone can have had the name of a function, such as col.
  if (is.function(value)) ask_again() else value
}

#' How much of a fit is due to its seed
#'
#' Refits the same data with other seeds, to show how much the edges, the ranks of the nodes or a
#' comparison of groups depend on the seed. A warning says if they depend on it much. This does not
#' show what would replicate in a new sample. Nor is it a reason to choose another seed: report the
#' fit whose seed you fixed in advance. `method = "edgewise"` needs no seed. For the CS coefficient
#' of bootnet, see [case_drop()].
#'
#' @inheritParams check_calibration
#' @param data The data that the fit was made from, after any `subset`. With a design, pass all
#'   rows, and the fit's `subset` is applied again. It is needed because a fit holds no raw data.
#' @param fit A fit from [selgraph()]. `stability()` also takes one from [selgraph_groups()].
#' @param runs The number of reruns.
#' @param level The confidence level. A p-value of at most `1 - level` counts as significant.
#' @param adjust An adjustment for multiple testing within each rerun, as in [edge_table()].
#' @param measure One centrality of [centrality_table()], such as `"NS"`, to see how its estimates
#'   and ranks vary, or the differences in it between groups. By default the table is of edges.
#' @param groups,paired For a comparison: as in [selgraph_groups()]. These two, `clusters` and
#'   `design` are by default those of the call that made it. If each group had a table of its own,
#'   pass a list of them as `data`.
#' @param n_perm For a comparison: the number of permutations in each rerun. Their simulation error
#'   is part of the range of the p-values.
#' @param x The table that `stability()` gave.
#' @param max_edges The largest number of edges, or of nodes, to draw.
#' @param ... For `plot()`, passed to [title()], such as `main`. For `stability()`, it must be
#'   empty.
#' @return `stability()` gives a data frame of class `selgraph_stability`. For one network, it has
#'   one row for each pair of nodes that was ever selected:
#' \describe{
#'   \item{`node1`, `node2`}{The pair of nodes.}
#'   \item{`selected`}{The share of reruns that selected its edge.}
#'   \item{`significant`}{The share of reruns in which the edge was significant.}
#' }
#' For a comparison, the first three rows are the tests of [invariance_test()], and the others are
#' the differences in edges. It has these further columns:
#' \describe{
#'   \item{`test`}{The name of the test, or `"edge"`.}
#'   \item{`group1`, `group2`}{The groups whose edges are compared.}
#'   \item{`pvalue`}{The p-value in the fit itself. That of an edge is after any `adjust`.}
#'   \item{`pvalue_min`, `pvalue_max`}{Its range over the reruns.}
#' }
#' With a `measure`, it has one row for each `node`, and for each pair of groups:
#' \describe{
#'   \item{`estimate`}{The centrality in the fit itself, or the groups' difference in it.}
#'   \item{`estimate_min`, `estimate_max`}{Its range over the reruns. This is not a confidence
#'     interval.}
#'   \item{`rank`, `rank_min`, `rank_max`}{Its rank in the fit, and its best and worst in the
#'     reruns. 1 is the highest estimate, or the largest difference in either direction.}
#'   \item{`strongest`}{The share of reruns in which it ranks first. Nodes that tie share a rerun.}
#'   \item{`significant`}{The share of reruns in which it differs significantly from 0.}
#' }
#' `plot()` invisibly gives the rows that it drew. For edges they have `selected`, `significant`,
#' the edge's `name`, and `in_fit`, which says whether it is significant in the fit itself.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' shares <- stability(fit, data = attitude, runs = 10)
#' head(shares)
#' plot(shares)
#' plot(stability(fit, data = attitude, runs = 10, measure = "NS"))
#'
#' compared <- selgraph_groups(iris, groups = "Species", seed = 1, n_perm = 999)
#' head(stability(compared, data = iris, runs = 10))
#' @export
stability <- function(fit, data = NULL, runs = 100, level = 0.95, adjust = NULL, seed = NULL,
                      clusters = fit$cluster_column, n_jobs = NULL, design = fit$design,
                      measure = NULL, groups = NULL, paired = NULL, n_perm = 999, ...) {
  refuse_dots(...)
  caller <- parent.frame()
  if (inherits(fit, "selgraph_groups")) {
    if (is_table(runs)) {
      refuse_separate_tables()
    }
    given <- list(groups = groups, paired = paired, clusters = clusters, design = design)
    rows <- pack_group_rows(fit, data = data, given = given, scope = caller)
  } else {
    require_network(fit)
    if (!is.null(groups) || !is.null(paired)) {
      refuse("Leave out groups and paired. They are for a fit from selgraph_groups().")
    }
    rows <- pack_rows(fit, data = data, clusters = clusters, design = design, scope = caller)
  }
  found <- ask_python("stability",
    saved = fit$saved,
    rows = rows,
    runs = runs,
    measure = measure,
    alpha = level_to_alpha(level),
    adjust = translate_adjustment(adjust),
    n_perm = n_perm,
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs)
  )
  structure(found$table,
    fit = fit, tests = found$tests, class = c("selgraph_stability", "data.frame")
  )
}

#' @rdname stability
#' @export
plot.selgraph_stability <- function(x, max_edges = 50, ...) {
  if (is.null(attr(x, "fit"))) {
    refuse("Plot the table as stability() gave it. This part of it has lost its fit.")
  }
  chart <- ask_python("draw_stability",
    saved = attr(x, "fit")$saved, stability = pack_reruns(x), max_edges = max_edges
  )
  draw <- if (is.null(chart$axis_label)) draw_shares else draw_ranges
  warn_once_of_letters(draw(chart, ...))
  invisible(chart$rows)
}

# Attributes do not reach Python, so the table travels in a list with its `alpha`, `adjust` and the
# rest.
pack_reruns <- function(table) {
  c(list(table = as.data.frame(table)), attr(table, "tests"))
}
