# The table of all pairs of nodes, with a verdict on each.

#' Table of all pairs: is an edge present, negligible or undecided?
#'
#' Judges every pair of nodes, selected or not. This needs a fit with `method = "edgewise"`. No data
#' can show that an edge is exactly 0, but they can show that it is too small to matter. In a small
#' sample most pairs are undecided. `pairs(fit)` gives the same table, and `plot(fit, "pairs")`
#' draws its verdicts.
#'
#' All pairs are listed, so the tests need no allowance for selection. A selected edge can therefore
#' have another p-value here than in [edge_table()]. Report one table or the other, and do not pick
#' the smaller p-value.
#'
#' @param fit,x A fit from [selgraph()].
#' @param level The confidence level. A p-value of at most `1 - level` counts as significant.
#' @param negligible The size below which a partial correlation does not matter to you. Choose it
#'   before you look at the results.
#' @param adjust An adjustment for testing all pairs, as in [edge_table()] but not `"max-t"`, or
#'   `NULL` for none. It is applied to the tests for presence and, separately, to those for
#'   negligibility. The default limits the false discovery rate.
#' @param ... Passed to `pair_table()`.
#' @return A data frame with one row for each pair of nodes:
#' \describe{
#'   \item{`node1`, `node2`}{The pair of nodes.}
#'   \item{`estimate`, `std_err`}{Their partial correlation, and its standard error.}
#'   \item{`statistic`}{`estimate` divided by `std_err`.}
#'   \item{`pvalue`}{The two-sided p-value against 0.}
#'   \item{`ci_lower`, `ci_upper`}{The confidence interval. Each holds on its own, whatever `adjust`
#'     is.}
#'   \item{`penalized`}{The lasso's own weight, which is 0 unless the pair was selected.}
#'   \item{`selected`}{Whether the pair is a selected edge.}
#'   \item{`pvalue_negligible`}{The p-value of two one-sided tests. A small one shows that the
#'     partial correlation lies between `-negligible` and `negligible`.}
#'   \item{`pvalue_adj`, `pvalue_negligible_adj`}{Only with `adjust`: the adjusted p-values.}
#'   \item{`verdict`}{`"present"` if the first test is significant, else `"negligible"` if the
#'     second is, and else `"undecided"`. So an edge that is real but tiny counts as present.}
#' }
#' @seealso [edge_table()], [plot.selgraph()]
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(quakes, method = "edgewise")
#' pair_table(fit)[c("node1", "node2", "estimate", "selected", "verdict")]
#' table(pair_table(fit, negligible = 0.15)$verdict)
#' plot(fit, "pairs", negligible = 0.15)
#' @export
pair_table <- function(fit, level = 0.95, negligible = 0.1, adjust = "fdr_bh") {
  ask_fit(fit, "pairs",
    alpha = level_to_alpha(level), negligible = negligible, adjust = translate_adjustment(adjust)
  )
}

#' @rdname pair_table
#' @importFrom graphics pairs
#' @export
pairs.selgraph <- function(x, ...) {
  pair_table(x, ...)
}

# Without this method, a comparison would reach the scatter plots of pairs.default().
#' @export
pairs.selgraph_groups <- pairs.selgraph
