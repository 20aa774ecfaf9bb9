# The tables of a fit: its edges, its centralities, and the differences between them.

#' Table of the selected edges
#'
#' Gives each selected edge an estimate, a test against 0 and a confidence interval, all of which
#' allow for the selection. An edge that is not in the table may still exist: see
#' [pair_table()].
#'
#' @param fit A fit from [selgraph()]; or one from [selgraph_groups()], for the differences between
#'   its groups.
#' @param level The confidence level, between 0 and 1.
#' @param weights The edge weights: `"pcor"` for partial correlations, or `"precision"` for entries
#'   of the precision matrix, whose signs are the opposite.
#' @param adjust An adjustment for multiple testing, over all rows of the table. By default none.
#'   * `"holm"` and `"bonferroni"` limit the chance of any false finding.
#'   * `"fdr_bh"` (or `"BH"`) and `"fdr_by"` (or `"BY"`) limit the false discovery rate.
#'   * `"max-t"` limits the chance of any false finding, and is the only one that also makes the
#'     intervals simultaneous. Use it if you pick a row by its estimate.
#'
#'   The other methods of [p.adjust()] work too.
#' @param top If given, only this many rows are returned: those with the largest absolute estimates,
#'   from the largest down. Chance helps an estimate to the top, so their confidence intervals are
#'   widened to allow for that ranking. The adjusted p-values then go with those intervals. With
#'   `adjust`, they are that adjustment over all selected edges.
#' @param ... Must be empty.
#' @return A data frame with one row for each selected edge, and for each pair of any groups:
#' \describe{
#'   \item{`node1`, `node2`}{The nodes that the edge joins.}
#'   \item{`group1`, `group2`}{Only for groups: the two that are compared.}
#'   \item{`estimate`}{The edge's weight. For groups, that in `group1` minus that in `group2`.}
#'   \item{`std_err`}{Its standard error.}
#'   \item{`statistic`}{`estimate` divided by `std_err`.}
#'   \item{`pvalue`}{The two-sided p-value against 0. It allows for the selection, so it cannot be
#'     recomputed from `statistic`.}
#'   \item{`ci_lower`, `ci_upper`}{The confidence interval, which need not be symmetric.}
#'   \item{`pvalue_adj`}{Only with `adjust` or `top`: the adjusted p-value.}
#'   \item{`penalized`}{Only for one network by `method = "edgewise"`: the lasso's own, shrunken
#'     weight, which is what `qgraph::EBICglasso()` reports. The interval is not for this number.}
#' }
#' @seealso [centrality_table()], [difference_table()], [t_test()]
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' edge_table(fit)
#' edge_table(fit, level = 0.9, adjust = "holm")
#' edge_table(fit, top = 3)
#' @export
edge_table <- function(fit, level = 0.95, weights = "pcor", adjust = NULL, top = NULL, ...) {
  refuse_dots(...)
  ask_fit(fit, "edges",
    alpha = level_to_alpha(level), weights = weights, adjust = translate_adjustment(adjust),
    top = top
  )
}

#' Table of centralities
#'
#' Gives each node's centralities an estimate, a test against 0 and a confidence interval, all of
#' which allow for the selection. To ask whether one node is more central than another, use
#' [difference_table()].
#'
#' @inheritParams edge_table
#' @param measures The names of the measures, from the section "Centrality measures". By default
#'   `"NS"` (node strength) and `"EI"` (expected influence), and with communities their bridge
#'   versions `"BS"` and `"BEI"`.
#' @param nodes The names of the nodes to include. By default all.
#' @param n_boot The number of bootstrap draws for the strengths `NS` and `BS`.
#'
#' @section Centrality measures:
#' Under `method = "edgewise"`, sums run over all pairs of nodes, and `SNS` and `SBS` are refused.
#' Under the other methods they run over the selected edges. The bridge measures need the fit's
#' `communities`. A measure may also go by its name, in any spelling of bootnet, qgraph or
#' networktools: `"strength"`, `"ExpectedInfluence"`, `"Bridge Strength"`.
#' \describe{
#'   \item{`NS`}{Node strength: the sum of the absolute weights of a node's edges.}
#'   \item{`EI`}{Expected influence: the sum of those weights, with their signs.}
#'   \item{`BS`}{Bridge strength: node strength over the edges to other communities.}
#'   \item{`BEI`}{Bridge expected influence: expected influence over those edges.}
#'   \item{`EI2`}{Two-step expected influence: a node's own, plus that of each neighbour times the
#'     weight of the edge to it.}
#'   \item{`BEI2`}{Two-step bridge expected influence: the same, for influence on nodes outside the
#'     node's community.}
#'   \item{`SNS`}{Signed node strength: the sum of the weights, each times the sign that the
#'     selection gave it. It equals `NS` if all those signs are right, and is smaller otherwise.}
#'   \item{`SBS`}{Signed bridge strength: the same, over the edges to other communities.}
#'   \item{`R2`}{Predictability: the share of a node's variance that its neighbours explain.}
#' }
#'
#' @return A data frame with one row for each node and measure, and for each pair of any groups:
#' \describe{
#'   \item{`node`, `measure`}{The node, and the name of the measure.}
#'   \item{`group1`, `group2`}{Only for groups. The numbers are then for `group1` minus `group2`.}
#'   \item{`estimate`}{The number to report. Sampling error inflates a sum of absolute values, so a
#'     strength is corrected for it, and is mostly smaller than the sum of its edges' sizes. It is
#'     never below the size of the expected influence, and often equals it. `R2` is corrected too,
#'     much as a regression's adjusted R-squared is.}
#'   \item{`estimate_adj`}{The same number, for scripts that read this column. It differs only
#'     where `estimate` is not corrected: under the paper's estimators, and in fits that an earlier
#'     version saved.}
#'   \item{`pvalue`}{The p-value against 0. It is two-sided, except for a strength in one network
#'     without `adjust = "max-t"`. It is `NA` for a node with no edges to count.}
#'   \item{`ci_lower`, `ci_upper`}{The two-sided confidence interval.}
#'   \item{`pvalue_adj`}{Only with `adjust`: the adjusted p-value.}
#' }
#' @seealso [edge_table()], [t_test()], [plot.selgraph()]
#' @examplesIf selgraph:::can_run_examples()
#' communities <- list(boss = c("rating", "complaints", "critical"), job = c(3, 4, 5, 7))
#' fit <- selgraph(attitude, communities = communities, seed = 1)
#' centrality_table(fit, measures = "NS")
#' centrality_table(fit, measures = c("BEI", "R2"), nodes = c("rating", "raises"))
#' @export
centrality_table <- function(fit, measures = NULL, level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = NULL, n_boot = 9999, ...) {
  refuse_dots(...)
  ask_fit(fit, "centrality",
    measures = measures, alpha = level_to_alpha(level), weights = weights, nodes = nodes,
    adjust = translate_adjustment(adjust), n_boot = n_boot
  )
}

#' Table of differences between nodes, or between edges
#'
#' Tests whether one node is more central than another, for every two nodes of one network; or
#' whether one edge has a higher weight than another, for every two selected edges.
#'
#' @inheritParams centrality_table
#' @param fit A fit from [selgraph()].
#' @param measure One name from the section "Centrality measures", or `"edge"` to compare edges.
#' @param nodes The names of the nodes to compare, or among which to compare edges. By default all.
#' @param adjust An adjustment of the p-values for multiple testing, such as `"holm"`, or `NULL` for
#'   none. The default limits the false discovery rate, by the method of Benjamini and Hochberg.
#' @inheritSection centrality_table Centrality measures
#' @return A data frame with one row for each pair of nodes or of edges:
#' \describe{
#'   \item{`node1`, `node2`}{The two nodes. For `measure = "edge"`, the columns are `edge1` and
#'     `edge2`.}
#'   \item{`measure`}{The name of the measure.}
#'   \item{`estimate`}{The value of the first minus that of the second.}
#'   \item{`pvalue`}{The two-sided p-value against no difference.}
#'   \item{`pvalue_adj`}{The p-value after `adjust`, for all rows of the table.}
#'   \item{`ci_lower`, `ci_upper`}{The confidence interval. Each holds on its own, whatever `adjust`
#'     is.}
#' }
#' @seealso [centrality_table()]; [selgraph_groups()] for differences between groups.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' difference_table(fit, measure = "EI", nodes = c("rating", "raises", "critical"))
#' head(difference_table(fit, measure = "edge"))
#' @export
difference_table <- function(fit, measure = "NS", level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = "fdr_bh", n_boot = 9999, ...) {
  refuse_dots(...)
  ask_fit(fit, "differences",
    measure = measure, alpha = level_to_alpha(level), weights = weights, nodes = nodes,
    adjust = translate_adjustment(adjust), n_boot = n_boot
  )
}

# For each row of a table, whether its p-value, adjusted if there is one, is at most `alpha`.
is_significant <- function(table, alpha) {
  pvalues <- if (is.null(table$pvalue_adj)) table$pvalue else table$pvalue_adj
  !is.na(pvalues) & pvalues <= alpha
}

#' Table of a fit's notes
#'
#' Lists every reason to doubt a fit, and what was done to its data. The warnings come first.
#'
#' Notes on the data, and grave ones on the fit, are also signalled as warnings when they arise.
#' Such a condition has the field `code`, the class `selgraph_warning`, and a class that is made of
#' its code, such as `selgraph_rows_dropped`. Pass that to [suppressWarnings()] to silence just one.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @return A data frame with one row for each note:
#' \describe{
#'   \item{`code`}{A name that stays the same from one release to the next.}
#'   \item{`severity`}{`"warning"` for a reason to doubt some of the numbers, or else `"info"`.}
#'   \item{`text`}{What the note says. The wording can improve between releases.}
#' }
#' @examplesIf selgraph:::can_run_examples()
#' note_table(selgraph(attitude, seed = 1))
#' @export
note_table <- function(fit) {
  ask_fit(fit, "notes")
}
