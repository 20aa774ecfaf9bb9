# Fits the networks of several groups on one graph, and tests whether they are equal.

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
                            n_perm = 9999, ..., lam = NULL, l1_ratio = 1, randomization = 0.5,
                            cov_type = NULL, penalize_diagonal = TRUE, split = 0.5, omega = NULL) {
  refuse_dots(...)
  call <- match.call()
  options <- collect_given(call, c(
    "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "split", "omega"
  ))
  labels <- list(groups = groups, paired = paired, clusters = clusters)

  has_formula <- inherits(x, "formula")
  if (has_formula) {
    require_data_frame(data)
    subset <- evaluate_subset(substitute(subset), data, scope = parent.frame())
    labels <- lapply(labels, select_labels, data = data, subset = subset)
    table <- select_rows(data, subset)
    formula <- evaluate_formula(x, table)
  } else {
    if (!is.null(data) || !is.null(substitute(subset))) {
      refuse("data and subset go with a formula. Name the other arguments, as in paired = .")
    }
    table <- x
    formula <- NULL
  }

  fields <- ask_python("fit_groups",
    data = table,
    formula = formula,
    groups = wrap_group_labels(labels$groups),
    paired = unname(labels$paired),
    communities = standardize_communities(communities),
    n_perm = n_perm,
    treatment = list_data_options(
      missing = missing, correlation = correlation, ordinal = ordinal,
      clusters = labels$clusters, has_formula = has_formula
    ),
    settings = c(list(method = method, seed = resolve_seed(seed)), options)
  )
  fit <- new_fit(fields)
  fit$call <- remove_data_from_call(call)
  fit
}

# Only in a data frame does a factor keep its levels on the way to Python. A column's name passes
# unchanged.
wrap_group_labels <- function(groups) {
  if (length(groups) > 1) list2DF(list(label = groups)) else groups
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
invariance_test <- function(fit, n_perm = fit$n_perm) {
  require_groups(fit)
  ask_python("invariance_test", saved = fit$saved, n_perm = n_perm)
}

#' @rdname invariance_test
#' @export
all_pairs_test <- function(fit, n_perm = fit$n_perm) {
  require_groups(fit)
  ask_python("all_pairs", saved = fit$saved, n_perm = n_perm)
}
