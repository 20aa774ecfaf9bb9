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
  formula <- written <- NULL
  if (inherits(x, "formula")) {
    if (!is.data.frame(data)) refuse("A formula needs a data frame in data.")
    if (!is.null(nobs)) refuse("nobs is for a covariance matrix, not a formula.")
    subset <- eval(substitute(subset), without_missing_codes(data), parent.frame())
    clusters <- chosen_labels(clusters, data, subset)
    data <- chosen_rows(data, subset)
    formula <- formula_parts(x, data)
    written <- deparse1(x) # as text, since a formula's environment could hold the rows
    x <- data
  } else if (!is.null(data) || !is.null(substitute(subset))) {
    refuse("data and subset go with a formula. Name the other arguments, as in communities = .")
  }
  if (is.null(missing)) missing <- if (is.null(formula)) "raise" else "drop"
  fit <- new_fit(ask_python("fit",
    data = x, formula = formula, nobs = nobs, communities = plain_communities(communities),
    treatment = list(
      missing = missing, correlation = correlation, ordinal = unname(ordinal),
      clusters = unname(clusters)
    ),
    standardize = standardize, method = method, lam = lam,
    l1_ratio = l1_ratio, randomization = randomization, cov_type = cov_type,
    penalize_diagonal = penalize_diagonal, offset = offset, split = split,
    seed = seed_or_new(seed), omega = unname(omega)
  ))
  fit$call <- without_rows(match.call())
  fit$formula_text <- written
  if (length(clusters) == 1) fit$cluster_column <- clusters
  fit
}

new_fit <- function(fields) {
  labels <- list(fields$nodes, fields$nodes)
  matrices <- intersect(c("precision", "partial_corr", "adjacency", "corr"), names(fields))
  for (name in matrices) dimnames(fields[[name]]) <- labels
  dimnames(fields$selection$precision) <- labels
  if (is.null(fields$networks)) {
    return(structure(fields, class = "selgraph"))
  }
  fields$networks <- lapply(fields$networks, new_fit)
  structure(fields, class = "selgraph_groups")
}

plain_communities <- function(communities) {
  if (inherits(communities, "communities")) communities <- igraph::membership(communities)
  if (is.null(communities) || is.data.frame(communities)) {
    return(communities)
  }
  if (!is.list(communities)) {
    return(stats::setNames(as.character(communities), names(communities)))
  }
  if (is.null(names(communities))) names(communities) <- seq_along(communities)
  if (anyDuplicated(names(communities))) refuse("Each community needs a name of its own.")
  lapply(communities, function(members) {
    if (!is.numeric(members)) as.character(members) else as.integer(members)
  })
}

#' Exchange fits with Python
#'
#' Reads and writes the files of Python's `results.save()` and `selgraph.load()`. Within R,
#' [saveRDS()] works as well.
#'
#' @param fit A fit from [selgraph()] or [selgraph_groups()].
#' @param path A file name.
#' @return `read_selgraph()` returns the fit, and `write_selgraph()` the path, invisibly.
#' @examples
#' path <- write_selgraph(selgraph(attitude, seed = 1), tempfile())
#' read_selgraph(path)
#' @export
read_selgraph <- function(path) new_fit(ask_python("load", path = path.expand(path)))

#' @rdname read_selgraph
#' @export
write_selgraph <- function(fit, path) {
  ask_fit(fit, "save", path = path.expand(path))
  invisible(path)
}
