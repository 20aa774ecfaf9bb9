# Fits one network: the main entry to the package.

#' Select a network, with inference that allows for the selection
#'
#' Runs the (randomized) graphical lasso or elastic net, and estimates the selected graph so that
#' intervals and tests stay valid. They are for the population's best fit on that graph. Trying
#' seeds until a result appears voids them.
#'
#' @param x A data frame or matrix with one column per node, or a formula such as
#'   `a + b + c ~ age + site`. On its left, `.` is every numeric column that is not on the right,
#'   and `. - id` leaves one out. The nodes are adjusted for the right side. haven's codes for
#'   missing count as missing.
#' @param data The data frame of a formula.
#' @param communities One label per node, named or in column order; an igraph membership or
#'   communities object; or a qgraph-style list of node names or positions.
#' @param method `"smle"` (the selective MLE), `"fission"`, `"split"`, `"polyhedral"` or `"naive"`.
#' @param lam The penalty: a number, a matrix, `"sparse"` for hundreds or thousands of nodes, or
#'   `"ebic"` for fission, split and naive. The default depends on the numbers of rows and nodes.
#' @param l1_ratio The share of the penalty that is lasso; the rest is ridge.
#' @param randomization The standard deviation of the noise added before selection, or its
#'   covariance matrix.
#' @param cov_type `"robust"` (for any rows), `"nonrobust"` (Gaussian rows), `"elliptical"` (heavy
#'   tails) or `"sandwich"` (needs many rows). By default `"robust"`, where the method has it and
#'   there are rows.
#' @param penalize_diagonal Whether the penalty covers the diagonal.
#' @param offset For `"smle"`: `"exact"`; or, for comparison only, `"paper"` (the published
#'   estimator) and its variants `"blend"` and `"taper"`.
#' @param split For `"split"`: the share of the rows that select.
#' @param seed Fixes every random step. By default it is drawn from R's generator, so
#'   [set.seed()] works too.
#' @param omega The noise itself, down the columns of the lower triangle.
#' @param missing `"raise"` an error; `"drop"` incomplete rows, as a formula does by default; use
#'   each pair's own rows (`"pairwise"`); or use Gaussian maximum likelihood (`"fiml"`), which is
#'   for Pearson correlations and lets the gaps depend on observed values.
#' @param standardize Whether to scale the columns to unit variance.
#' @param nobs If given, `x` is the covariance or correlation matrix of this many rows.
#' @param subset For a formula: the rows to use, as in [lm()], each at most once.
#' @param correlation `"pearson"`, `"spearman"`, or `"polychoric"`: polychoric, polyserial or
#'   Pearson, by the kinds of the two columns. With the last two, `.` takes ordered factors too.
#' @param ordinal For `"polychoric"`: the names of the ordinal columns. By default ordered factors,
#'   logicals, and whole numbers with at most 7 values.
#' @param clusters A column's name, or one label a row. Rows of one cluster may depend on each
#'   other.
#' @return A list of class `selgraph` that survives [saveRDS()]. It has the matrices `precision`,
#'   `partial_corr`, `adjacency` and `corr` (the correlations used), the `selection` (with `lam`
#'   and `seed`), `n_rows`, `nobs` (those less the covariates' degrees of freedom),
#'   `nobs_effective` (the n behind `lam`), and `notes`.
#'
#'   Errors have class `selgraph_input_error` or `selgraph_fit_error`, and warnings
#'   `selgraph_warning`.
#' @references Guglielmini, Claeskens and Panigrahi. Selective Inference in Graphical Models via
#'   Maximum Likelihood. arXiv:2503.24311.
#' @seealso [t_test()], [edge_table()], [summary.selgraph()], [plot.selgraph()], [write_report()]
#' @examples
#' fit <- selgraph(attitude, seed = 1)
#' summary(fit)
#' selgraph(. ~ advance, attitude, method = "fission", seed = 1)
#' selgraph(mtcars[c("mpg", "qsec", "gear", "carb")], correlation = "polychoric", seed = 1)
#' @export
selgraph <- function(x, data = NULL, communities = NULL, method = "smle", lam = NULL,
                     l1_ratio = 1, randomization = 0.5, cov_type = NULL,
                     penalize_diagonal = TRUE, offset = "exact", split = 0.5, seed = NULL,
                     omega = NULL, missing = NULL, standardize = TRUE, nobs = NULL,
                     subset = NULL, correlation = "pearson", ordinal = NULL, clusters = NULL) {
  call <- match.call()
  has_formula <- inherits(x, "formula")
  if (has_formula) {
    require_data_frame(data)
    if (!is.null(nobs)) {
      refuse("nobs is for a covariance matrix, not a formula.")
    }
    subset <- evaluate_subset(substitute(subset), data, scope = parent.frame())
    clusters <- select_labels(clusters, data, subset)
    table <- select_rows(data, subset)
    formula <- evaluate_formula(x, table)
  } else {
    if (!is.null(data) || !is.null(substitute(subset))) {
      refuse("data and subset go with a formula. Name the other arguments, as in communities = .")
    }
    table <- x
    formula <- NULL
  }

  arguments <- list(
    data = table,
    formula = formula,
    nobs = nobs,
    communities = standardize_communities(communities),
    treatment = list_data_options(
      missing = missing, correlation = correlation, ordinal = ordinal, clusters = clusters,
      has_formula = has_formula
    ),
    standardize = standardize,
    method = method,
    lam = lam
  )
  options <- collect_given(call, c(
    "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "offset", "split"
  ))
  options$seed <- resolve_seed(seed)
  if (!is.null(omega)) {
    options$omega <- unname(omega)
  }
  fit <- new_fit(send_request("fit", c(arguments, options)))

  fit$call <- remove_data_from_call(call)
  if (has_formula) {
    fit$formula_text <- deparse1(x) # as text, since a formula's environment could hold the rows
  }
  if (length(clusters) == 1) {
    fit$cluster_column <- clusters
  }
  fit
}

# The options that say how Python turns rows into correlations.
list_data_options <- function(missing, correlation, ordinal, clusters, has_formula) {
  if (is.null(missing)) {
    missing <- if (has_formula) "drop" else "raise"
  }
  list(
    missing = missing,
    correlation = correlation,
    ordinal = unname(ordinal),
    clusters = unname(clusters)
  )
}
