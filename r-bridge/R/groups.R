# Fits the networks of several groups on one graph, and tests whether they are equal.

#' Compare networks between groups, or over time
#'
#' Selects one graph on the pooled data, and estimates each group's network on it. Each group is
#' centred and scaled on its own.
#'
#' [edge_table()] and [centrality_table()] then give differences, `group1` minus `group2`. In
#' [t_test()] and [wald_test()], each term names its group: `"NS[a | women] - NS[a | men]"` is the
#' difference in the strength of node `a`.
#'
#' @inheritParams selgraph
#' @param x The data or a formula, as in [selgraph()]; or a named list with one data frame for each
#'   group. With [panel()], each group may also have a list with a table for each person.
#' @param groups The name of the column that has the groups, or one label for each row. For a list
#'   of persons' tables, give one label for each table. Leave it out if `x` is a list of groups.
#'   Groups come in the order of the list or of a factor's levels, and are otherwise sorted.
#'
#'   Or, as in `NetworkComparisonTest::NCT()`, the data of a second group. The two groups are then
#'   named after their variables, or else `first` and `second`.
#' @param paired For repeated measures: the name of the column that identifies the person, or one
#'   label for each row. A person has at most one row in a group, and need not be in all groups.
#'   If each group has a table of its own, `TRUE` pairs their rows by position.
#' @param method `"smle"`, `"edgewise"`, `"fission"` or `"split"`, as in [selgraph()].
#' @param n_perm The number of permutations for [invariance_test()], [all_pairs_test()] and
#'   `edge_table(adjust = "max-t")`. They are made now, since the fit holds no raw data.
#' @param design How the rows were collected, if they are not a simple random sample: [panel()],
#'   [survey_design()], or what `survey::svydesign()` made.
#' @param ... Must be empty. The arguments after it need their full names.
#' @param cov_type What the standard errors assume. The default, `"robust"`, allows for data that
#'   are not Gaussian, and `"nonrobust"` assumes that they are. There is a choice only under
#'   `"smle"`, for Pearson correlations of complete, independent observations.
#'
#' @section Advanced options:
#' `method = "naive"`, `cov_type = "elliptical"` or `"sandwich"`, a matrix as `randomization`, and
#' `omega` are for methodologists, and are described in [selgraph()]. The polyhedral method and the
#' published offsets cannot compare groups.
#'
#' @return A list of class `selgraph_groups`. It holds no raw data, and survives [saveRDS()].
#' \describe{
#'   \item{`groups`}{The labels of the groups, in the order of the tables.}
#'   \item{`networks`}{A named list of each group's own [selgraph()] fit on the shared graph.}
#'   \item{`adjacency`}{A logical matrix of the selected edges, which all groups share.}
#'   \item{`n_perm`}{The number of permutations that the fit keeps.}
#'   \item{`n_rows`, `nobs`}{As in [selgraph()], for all groups together.}
#'   \item{`nodes`, `communities`, `selection`, `method`, `cov_type`, `notes`, `call`}{As in
#'     [selgraph()].}
#' }
#' @seealso [invariance_test()], [summary.selgraph_groups()]
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph_groups(iris, groups = "Species", seed = 1, n_perm = 999)
#' summary(fit)
#' plot(fit)
#'
#' # Does a node's expected influence differ between two species?
#' t_test(fit, "EI[Sepal.Length | setosa] - EI[Sepal.Length | virginica]")
#'
#' # One group's own network.
#' edge_table(fit$networks$setosa)
#'
#' # Two tables, as in NetworkComparisonTest.
#' deep <- quakes[quakes$depth > 300, -3]
#' shallow <- quakes[quakes$depth <= 300, -3]
#' invariance_test(selgraph_groups(deep, shallow, method = "edgewise", n_perm = 999))
#' @export
selgraph_groups <- function(x, groups = NULL, data = NULL, paired = NULL, communities = NULL,
                            method = "smle", seed = NULL, missing = NULL, subset = NULL,
                            correlation = "pearson", ordinal = NULL, clusters = NULL,
                            n_perm = 9999, ..., lam = NULL, l1_ratio = 1, randomization = 0.5,
                            cov_type = NULL, penalize_diagonal = NULL, split = 0.5, omega = NULL,
                            ebic_gamma = 0.5, design = NULL) {
  refuse_dots(...)
  if (base::missing(x)) {
    refuse_missing_x()
  }
  call <- match.call()
  options <- collect_given(call, c(
    "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "split", "omega",
    "ebic_gamma"
  ))
  subset <- substitute(subset)
  has_formula <- inherits(x, "formula")
  refuse_fitted_networks(x, groups)
  refuse_other_uses_of_tables(x, groups, data)
  if (is_second_table(groups)) {
    labels <- name_two_groups(list(substitute(x), substitute(groups)))
    x <- stats::setNames(list(x, groups), labels)
    groups <- NULL
  } else if (is.data.frame(groups)) {
    groups <- groups[[1]]
  }
  if (!has_formula && (!is.null(data) || !is.null(subset))) {
    refuse("Name the other arguments, as in paired = ids. Only a formula takes data and subset.")
  }
  formula <- if (has_formula) x else NULL
  input <- pack_input(if (has_formula) data else x,
    formula = formula, subset = subset, scope = parent.frame(), design = design,
    labels = list(groups = groups, paired = paired, clusters = clusters)
  )

  fields <- ask_python("fit_groups",
    data = input$data,
    formula = input$formula,
    subset = input$subset,
    design = input$design,
    groups = wrap_labels(input$labels$groups),
    paired = unname(input$labels$paired),
    communities = standardize_communities(communities),
    n_perm = n_perm,
    treatment = list_data_options(
      missing = missing, correlation = correlation, ordinal = ordinal,
      clusters = input$labels$clusters, has_formula = has_formula
    ),
    settings = c(list(method = method, seed = resolve_fit_seed(seed, method)), options)
  )
  fit <- new_fit(fields)
  fit$call <- remove_data_from_call(call)
  remember_formula(fit, formula)
}

#' Permutation tests of equal networks
#'
#' `invariance_test()` tests whether the groups have the same weights on the selected edges.
#' `all_pairs_test()` tests every pair of nodes, and so catches an edge that cancels in the pooled
#' data and is not selected.
#'
#' @param fit A fit from [selgraph_groups()].
#' @param n_perm The number of permutations to use, up to the number that the fit was made with.
#' @param ... Must be empty.
#' @return `invariance_test()` gives a data frame with the columns `statistic` and `pvalue`. Each
#'   row is a test, made of studentised differences of partial correlations:
#' \describe{
#'   \item{`max_edge`}{The largest difference in any edge.}
#'   \item{`all_edges`}{The sum of the squared differences.}
#'   \item{`global_strength`}{The difference in the sum of all edges, each with the sign that the
#'     selection gave it.}
#' }
#' `all_pairs_test()` gives a data frame with one row for each pair of nodes and pair of groups:
#' \describe{
#'   \item{`node1`, `node2`}{The pair of nodes.}
#'   \item{`group1`, `group2`}{The pair of groups.}
#'   \item{`selected`}{Whether the nodes are joined in the selected graph.}
#'   \item{`statistic`}{Positive if `group1` has the higher partial correlation.}
#'   \item{`pvalue_adj`}{The p-value, adjusted for all rows by max-t. The smallest one tests
#'     whether the networks are equal.}
#' }
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph_groups(iris, groups = "Species", seed = 1, n_perm = 999)
#' invariance_test(fit)
#' all_pairs_test(fit)
#' @export
invariance_test <- function(fit, n_perm = fit$n_perm, ...) {
  refuse_dots(...)
  require_groups(fit)
  tests <- ask_python("invariance_test", saved = fit$saved, n_perm = n_perm)
  structure(tests, class = c("selgraph_invariance", class(tests)))
}

#' @export
print.selgraph_invariance <- function(x, ...) {
  NextMethod()
  print_notes(paste(
    "Each statistic is in standard errors, unlike NetworkComparisonTest's M and S. global_strength",
    "compares sums of edges with the signs that selection gave them, not of absolute values."
  ))
  invisible(x)
}

#' @rdname invariance_test
#' @export
all_pairs_test <- function(fit, n_perm = fit$n_perm, ...) {
  refuse_dots(...)
  require_groups(fit)
  ask_python("all_pairs", saved = fit$saved, n_perm = n_perm)
}
