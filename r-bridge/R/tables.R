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
#' @param measures,measure Among `"NS"`, `"EI"`, `"BS"`, `"BEI"`, `"EI2"`, `"BEI2"`, `"SNS"` and
#'   `"SBS"`; see [t_test()].
#' @param nodes The names of the nodes to include; by default all.
#' @param n_boot The bootstrap draws for strengths.
#' @return A data frame with one row per selected edge, per node and measure, or per pair of
#'   nodes. Noise inflates the `estimate` of a strength; `estimate_adj` can be biased either way.
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' edge_table(fit, adjust = "holm")
#' centrality_table(fit, "NS")
#' difference_table(fit, "EI", nodes = c("rating", "raises", "critical"))
#' @export
edge_table <- function(fit, level = 0.95, weights = "pcor", adjust = NULL) {
  ask_fit(fit, "edges", alpha = alpha_of(level), weights = weights, adjust = adjustment(adjust))
}

#' @rdname edge_table
#' @export
centrality_table <- function(fit, measures = NULL, level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = NULL, n_boot = 9999) {
  ask_fit(fit, "centrality",
    measures = measures, alpha = alpha_of(level), weights = weights, nodes = nodes,
    adjust = adjustment(adjust), n_boot = n_boot
  )
}

#' @rdname edge_table
#' @export
difference_table <- function(fit, measure = "NS", level = 0.95, weights = "pcor", nodes = NULL,
                             adjust = "fdr_bh", n_boot = 9999) {
  ask_fit(fit, "differences",
    measure = measure, alpha = alpha_of(level), weights = weights, nodes = nodes,
    adjust = adjustment(adjust), n_boot = n_boot
  )
}

# The names of p.adjust() work too.
adjustment <- function(adjust) {
  if (!is.character(adjust) || length(adjust) != 1) {
    return(adjust)
  }
  switch(adjust, BH = , fdr = "fdr_bh", BY = "fdr_by", hochberg = "simes-hochberg", none = NULL,
    adjust
  )
}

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
#' @return A data frame with one row per target: `coverage`, its Monte Carlo error, and more.
#' @examples
#' check_calibration(selgraph(attitude, seed = 1), runs = 10, targets = "EI_hub", data = attitude)
#' @export
check_calibration <- function(fit, runs = 200, level = 0.95, targets = NULL, seed = NULL,
                              data = NULL, clusters = fit$cluster_column) {
  formula <- NULL
  if (is.null(data)) {
    message("Simulating Gaussian rows. To draw from your own, pass them as data.")
  } else if (!is.null(fit$formula_text)) {
    formula <- formula_parts(stats::as.formula(fit$formula_text, parent.frame()), data)
  }
  ask_fit(fit, "check_calibration",
    data = data, formula = formula, runs = runs, alpha = alpha_of(level), targets = targets,
    seed = seed, clusters = unname(clusters)
  )
}
