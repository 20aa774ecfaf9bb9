# The tables of a fit: its edges, its centralities, and the differences between them.

#' Tables of edges and centralities
#'
#' @param fit A fit from [selgraph()]. `edge_table()` and `centrality_table()` also take one from
#'   [selgraph_groups()], and then give the differences between its groups.
#' @param level The confidence level.
#' @param weights `"pcor"` or `"precision"`: the edge weights to report and sum.
#' @param adjust An adjustment for multiplicity, which adds `pvalue_adj`: `"holm"`,
#'   `"bonferroni"`, `"fdr_bh"` (or `"BH"`), `"fdr_by"` (or `"BY"`) and others. For edges and
#'   centralities, `"max-t"` also makes the intervals simultaneous, as they must be if you pick a
#'   row by its estimate.
#' @param measures,measure Among `"NS"`, `"EI"`, `"BS"`, `"BEI"`, `"EI2"`, `"BEI2"`, `"SNS"`,
#'   `"SBS"` and `"R2"`; see [t_test()]. For differences also `"edge"`, for every two edges.
#' @param nodes The names of the nodes to include; by default all.
#' @param n_boot The bootstrap draws for strengths.
#' @return A data frame with one row per selected edge, per node and measure, or per pair of
#'   nodes. Noise inflates the `estimate` of a strength; `estimate_adj` can be biased either way.
#'   Each interval of a difference holds on its own, whatever `adjust` is.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' edge_table(fit, adjust = "holm")
#' centrality_table(fit, "NS")
#' difference_table(fit, "EI", nodes = c("rating", "raises", "critical"))
#' @export
edge_table <- function(fit, level = 0.95, weights = "pcor", adjust = NULL) {
  ask_fit(fit, "edges",
    alpha = level_to_alpha(level), weights = weights, adjust = translate_adjustment(adjust)
  )
}

#' @rdname edge_table
#' @export
centrality_table <- function(fit, measures = NULL, level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = NULL, n_boot = 9999) {
  ask_fit(fit, "centrality",
    measures = measures, alpha = level_to_alpha(level), weights = weights, nodes = nodes,
    adjust = translate_adjustment(adjust), n_boot = n_boot
  )
}

#' @rdname edge_table
#' @export
difference_table <- function(fit, measure = "NS", level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = "fdr_bh", n_boot = 9999) {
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
