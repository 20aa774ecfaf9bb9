#' Compare networks between groups, or over time
#'
#' Selects one graph on the pooled data, and estimates each group on it. Each group is centred and
#' scaled on its own.
#'
#' [edge_table()] and [centrality_table()] then give differences, `group1` less `group2`. In
#' [t_test()] and [wald_test()], each term names its group: `"NS[a | women] - NS[a | men]"`.
#'
#' @inheritParams selgraph
#' @param x A data frame, a matrix or a formula, as in [selgraph()]; or a named list with one data
#'   frame for each group.
#' @param groups A column's name, or one label a row. Groups come in the order of a factor's
#'   levels, and are otherwise sorted.
#' @param paired The column that links one person's rows. A person has at most one row in a group.
#' @param method `"smle"`, `"fission"`, `"split"` or `"naive"`.
#' @param n_perm The permutations. They are made now, since the fit holds no rows.
#' @param ... `lam`, `l1_ratio`, `randomization`, `cov_type`, `penalize_diagonal`, `split` or
#'   `omega`, as in [selgraph()].
#' @return A list of class `selgraph_groups` that survives [saveRDS()]. `networks` has each group's
#'   own [selgraph()] fit on the shared graph, which is `adjacency`.
#' @seealso [invariance_test()]
#' @examples
#' fit <- selgraph_groups(iris, "Species", seed = 1, n_perm = 999)
#' summary(fit)
#' t_test(fit, "EI[Sepal.Length | setosa] - EI[Sepal.Length | virginica]")
#' edge_table(fit$networks$setosa)
#' plot(fit)
#' @export
selgraph_groups <- function(x, groups = NULL, data = NULL, paired = NULL, communities = NULL,
                            method = "smle", seed = NULL, missing = NULL, subset = NULL,
                            correlation = "pearson", ordinal = NULL, clusters = NULL,
                            n_perm = 9999, ...) {
  settings <- only_known(list(...), c(
    "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "split", "omega"
  ))
  labels <- list(groups = groups, paired = paired, clusters = clusters)
  formula <- NULL
  if (inherits(x, "formula")) {
    if (!is.data.frame(data)) refuse("A formula needs a data frame in data.")
    subset <- eval(substitute(subset), without_missing_codes(data), parent.frame())
    labels <- lapply(labels, chosen_labels, data, subset)
    data <- chosen_rows(data, subset)
    formula <- formula_parts(x, data)
    x <- data
  } else if (!is.null(data) || !is.null(substitute(subset))) {
    refuse("data and subset go with a formula. Name the other arguments, as in paired = .")
  }
  if (is.null(missing)) missing <- if (is.null(formula)) "raise" else "drop"
  # Only in a data frame does a factor keep its levels on the way to Python.
  if (length(labels$groups) > 1) labels$groups <- list2DF(list(label = labels$groups))
  fit <- new_fit(ask_python("fit_groups",
    data = x, formula = formula, groups = labels$groups, paired = unname(labels$paired),
    communities = plain_communities(communities), n_perm = n_perm,
    treatment = list(
      missing = missing, correlation = correlation, ordinal = unname(ordinal),
      clusters = unname(labels$clusters)
    ),
    settings = c(list(method = method, seed = seed_or_new(seed)), settings)
  ))
  fit$call <- without_rows(match.call())
  fit
}

#' Permutation tests of equal networks
#'
#' `invariance_test()` compares the selected edges: their largest studentised difference, the sum of
#' the squared differences, and the global strength. `all_pairs_test()` compares every pair of
#' nodes, and so catches an edge that cancels in the pooled data and is not selected.
#'
#' @param fit A fit from [selgraph_groups()].
#' @param n_perm The permutations to use, up to those of the fit.
#' @return A data frame, with one row per test or per pair of nodes and of groups. `pvalue_adj` is
#'   adjusted for all rows.
#' @examples
#' fit <- selgraph_groups(iris, "Species", seed = 1, n_perm = 999)
#' invariance_test(fit)
#' all_pairs_test(fit)
#' @export
invariance_test <- function(fit, n_perm = fit$n_perm) ask_groups(fit, "invariance_test", n_perm)

#' @rdname invariance_test
#' @export
all_pairs_test <- function(fit, n_perm = fit$n_perm) ask_groups(fit, "all_pairs", n_perm)

ask_groups <- function(fit, action, n_perm) {
  if (!inherits(fit, "selgraph_groups")) refuse("Expected a fit from selgraph_groups().")
  ask_python(action, saved = fit$saved, n_perm = n_perm)
}

#' Standard methods for a comparison of groups
#'
#' @param object,x A fit from [selgraph_groups()].
#' @param type `"network"` draws the groups side by side, in one layout and to one scale. `"edges"`
#'   and `"centrality"` draw intervals of the differences.
#' @param max_edges How many of the clearest differences to show.
#' @param ... For `plot()`, as in [plot.selgraph()]. Otherwise it must be empty.
#' @inheritParams plot.selgraph
#' @return `summary()` gives the printed `text`, the table of all `edges` and the `notes`. `plot()`
#'   gives the table that was drawn, or a list of them, invisibly.
#' @examples
#' fit <- selgraph_groups(iris, "Species", seed = 1, n_perm = 999)
#' plot(fit, "edges", adjust = "max-t")
#' @export
summary.selgraph_groups <- function(object, level = 0.95, weights = "pcor", max_edges = 10, ...) {
  summary.selgraph(object, level, weights, max_edges, ...)
}

#' @rdname summary.selgraph_groups
#' @export
print.selgraph_groups <- function(x, ...) {
  cat("Groups: ", toString(x$groups), "\n", sep = "")
  print.selgraph(x)
}

#' @rdname summary.selgraph_groups
#' @export
nobs.selgraph_groups <- function(object, ...) nobs.selgraph(object)

#' @rdname summary.selgraph_groups
#' @export
plot.selgraph_groups <- function(x, type = c("network", "edges", "centrality"), level = 0.95,
                                 nodes = x$nodes, weights = "pcor", adjust = NULL, measure = "NS",
                                 max_edges = 40, ...) {
  plot.selgraph(x, match.arg(type), level, nodes, weights, adjust, measure, max_edges, ...)
}
