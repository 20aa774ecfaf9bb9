# Fits one network: the main entry to the package.

#' Select a network, with inference that allows for the selection
#'
#' Chooses the edges of a network with the graphical lasso, and estimates them so that confidence
#' intervals and tests stay valid although the same data chose them. The defaults suit continuous
#' measures and Likert items.
#'
#' The intervals are for the weights that you would get by fitting a network with just the selected
#' edges to the whole population. If a real edge was missed, these can differ from the true partial
#' correlations. An edge that was not selected gets no interval, and may still exist.
#' For the graph of `qgraph::EBICglasso()`, with intervals for the true network and no seed, use
#' `method = "edgewise"`.
#'
#' The default method adds a little random noise before it selects. Fix `seed` before you look at
#' any result, and give each sample its own. Trying seeds or settings until a result appears voids
#' the intervals.
#'
#' @param x The data, in one of these forms:
#'   * a data frame or matrix, with one column for each node and one row for each observation;
#'   * a formula such as `a + b + c ~ age + site`, whose nodes, on the left, are adjusted for the
#'     covariates on the right. On the left, `.` is every numeric column that is not on the right,
#'     and `. - id` leaves one out;
#'   * with `nobs`, a covariance or correlation matrix;
#'   * a `ts` object, which is taken as a [time_series()] unless you give `design` or `clusters`;
#'   * with [panel()] or [time_series()], a list with a table for each person or scan;
#'   * a survey that `survey::svydesign()` made.
#'
#'   Values that a haven column declares to be missing count as missing.
#' @param data For a formula: the data that have its columns, as a data frame or in another form of
#'   `x`. A covariate that is not among them may be a vector, or a table of confounds.
#' @param communities The community of each node, which bridge centralities need. Give one label
#'   for each node, named or in column order; an igraph membership or communities object; or, as in
#'   qgraph, a list with the names or positions of each community's nodes.
#' @param method How to allow for the selection:
#'   * `"smle"`, the selective maximum likelihood estimator, serves most questions, and works with
#'     more nodes than observations;
#'   * `"edgewise"` selects the graph of `qgraph::EBICglasso()`, and needs no seed. Its intervals
#'     are for the true network, and it can show that an edge is negligible. It needs ten more
#'     observations than nodes, and does best with at least three a node;
#'   * `"fission"`, data fission, also serves the whole network's strength and `lam = "ebic"`, but
#'     its intervals are mostly longer;
#'   * `"split"` selects on some of the observations, and estimates on the others.
#'
#'   For other values, see "Advanced options".
#' @param lam The penalty, lambda. A larger one selects fewer edges. By default it follows from the
#'   numbers of observations and nodes. Otherwise give a number; a matrix with one penalty for each
#'   pair of nodes; `"sparse"`, for more than about 500 nodes; or `"ebic"`, which tunes it by the
#'   extended Bayesian information criterion. That is the default of `"edgewise"`, and also serves
#'   `"fission"`, `"split"` and `"naive"`.
#' @param ebic_gamma For `lam = "ebic"`: the criterion's gamma, which is `gamma` in qgraph and
#'   `tuning` in bootnet. A larger one selects fewer edges, and 0 gives the ordinary BIC.
#' @param l1_ratio The share of the penalty that is lasso, above 0 and at most 1. The rest is ridge,
#'   which makes it an elastic net. `"edgewise"` has no ridge.
#' @param randomization For `"smle"` and `"fission"`: the standard deviation of the noise that is
#'   added before selection. More noise leaves more information for the intervals, and less for the
#'   selection.
#' @param cov_type What the standard errors assume. `"robust"` allows for data that are not
#'   Gaussian, and `"nonrobust"` assumes that they are. The default is `"robust"`, except for a
#'   covariance matrix and for the methods and offsets under "Advanced options".
#' @param penalize_diagonal Whether the penalty also covers the diagonal of the precision matrix.
#'   By default it does, except under `"edgewise"`.
#' @param offset Leave it at `"exact"`. See "Advanced options".
#' @param split For `method = "split"`: the share of the observations that select the edges.
#' @param seed A whole number that fixes every random step. By default it is drawn from R's
#'   generator, so [set.seed()] works too. `"edgewise"` needs none, and leaves that generator alone.
#' @param omega Leave it at `NULL`. See "Advanced options".
#' @param missing What to do about missing values:
#'   * `"raise"` stops with an error, and is the default without a formula;
#'   * `"drop"`, or `"listwise"`, uses the complete observations, and is the default for a formula;
#'   * `"pairwise"` uses, for each pair of nodes, the observations that have both;
#'   * `"fiml"` uses full-information maximum likelihood, for Pearson correlations only.
#'
#'   `"drop"` and `"pairwise"` need values to be missing completely at random. `"fiml"` lets their
#'   absence depend on the observed values.
#' @param standardize Whether to scale the columns to unit variance, which the default penalty
#'   assumes.
#' @param nobs If `x` is a covariance or correlation matrix: the number of observations behind it.
#'   The intervals then assume Pearson correlations of complete, Gaussian data.
#' @param subset For a formula: the rows of `data` to use, as in [lm()], each at most once.
#' @param correlation `"pearson"`; `"spearman"`, which uses ranks; or `"polychoric"`, which gives
#'   each pair a polychoric, polyserial or Pearson correlation, according to which of the two is
#'   ordinal. With the last two, `.` in a formula takes ordered factors too. `"cor_auto"` is taken
#'   for `"polychoric"`.
#' @param ordinal For `correlation = "polychoric"`: the names of the ordinal columns. By default
#'   they are the ordered factors, the logicals, and whole numbers with at most 7 different values.
#' @param clusters For observations that depend on each other, such as pupils of one school: the
#'   name of the column that has their cluster, or one label for each row.
#' @param design How the rows were collected, if they are not a simple random sample:
#'   [time_series()], [panel()], [survey_design()], or what `survey::svydesign()` made. A formula
#'   can take its variables from the last, and then needs no `data`.
#' @param ... Must be empty. An argument of bootnet or qgraph gets an error that names ours.
#'
#' @section Advanced options:
#' These are for methodologists, and for comparison with Guglielmini, Claeskens and Panigrahi. An
#' analysis of data does not need them.
#' \describe{
#'   \item{`method = "naive"`}{Ignores the selection, so its intervals and p-values are not valid.}
#'   \item{`method = "polyhedral"`}{Conditions on the selection without adding noise. It serves
#'     precision entries and their signed sums, but not partial correlations, and its intervals can
#'     be infinite.}
#'   \item{`offset`}{For `"smle"`. `"paper"` gives the published estimator, and `"blend"` and
#'     `"taper"` two variants of it. Their intervals cover the strengths of hubs too rarely, and
#'     they have no `cov_type = "robust"`.}
#'   \item{`cov_type = "elliptical"` or `"sandwich"`}{The first allows for heavy tails. The second
#'     assumes no distribution, but needs many observations. `"robust"` moves from the first to the
#'     second as the sample grows.}
#'   \item{A matrix as `randomization`}{The covariance matrix of the noise. For p nodes it has
#'     p(p + 1)/2 rows and columns.}
#'   \item{`omega`}{For `"smle"` and `"fission"`: the noise itself, in place of a random draw. Its
#'     p(p + 1)/2 numbers run down the columns of the lower triangle, with the diagonal.}
#' }
#' Ordinal, ranked, incomplete and clustered data, and those with a `design`, take only
#' `cov_type = "robust"`, and so neither the polyhedral method nor another offset.
#'
#' @section Errors and warnings:
#' Data or arguments that cannot be used give an error of class `selgraph_input_error`, and a
#' problem without a solution one of class `selgraph_fit_error`. Data that are sound, but too few or
#' too collinear for the chosen method, give an error of both classes. All also have the class
#' `selgraph_error`. A reason to doubt a result is a warning of class `selgraph_warning`.
#'
#' @return A list of class `selgraph`. It holds no raw data, and survives [saveRDS()]. Under
#'   `"edgewise"` it holds the covariance of all pairs. With fewer participants than pairs, an
#'   expert could work out their standardised scores from that, so share it as carefully as the
#'   data.
#' \describe{
#'   \item{`nodes`, `communities`}{The names of the nodes, and their communities or `NULL`.}
#'   \item{`adjacency`}{A logical matrix of the selected edges.}
#'   \item{`partial_corr`}{The matrix of estimated partial correlations, with 1 on its diagonal,
#'     and 0 for each pair that was not selected.}
#'   \item{`precision`}{The estimated precision matrix, likewise. It need not be positive definite.}
#'   \item{`coefficients`}{Its selected entries and its diagonal, as a named vector.}
#'   \item{`corr`}{The correlation matrix that was used, after any covariates.}
#'   \item{`selection`}{A list of the lasso's own `precision` matrix, the penalty `lam`, the noise
#'     `omega`, the `seed`, and `kkt_residual`, which is near 0 if the lasso converged.}
#'   \item{`method`, `cov_type`}{Those that were used.}
#'   \item{`n_rows`}{The number of observations that were used, as [nobs()] gives it.}
#'   \item{`nobs`}{That number, less the degrees of freedom of any covariates.}
#'   \item{`nobs_effective`}{The sample size behind the penalty and the noise: `nobs`, less what
#'     ordinal scales, missing values, clusters and the design cost.}
#'   \item{`notes`}{Every reason to doubt this fit, as text. See also [note_table()].}
#'   \item{`call`}{The call, for [update()][update.selgraph].}
#' }
#' Other elements are for the package's own use.
#' @references Guglielmini, Claeskens and Panigrahi. Selective Inference in Graphical Models via
#'   Maximum Likelihood. arXiv:2503.24311.
#' @seealso [summary.selgraph()], [edge_table()], [pair_table()], [centrality_table()], [t_test()],
#'   [plot.selgraph()] and [write_report()] for the results; [selgraph_groups()] to compare groups.
#' @examplesIf selgraph:::can_run_examples()
#' fit <- selgraph(attitude, seed = 1)
#' summary(fit)
#'
#' # The graph of qgraph's EBICglasso, with intervals for the true network.
#' summary(selgraph(quakes, method = "edgewise"))
#'
#' # Adjust the other columns for a covariate.
#' selgraph(. ~ advance, data = attitude, method = "fission", seed = 1)
#'
#' # gear and carb are taken as ordinal.
#' selgraph(mtcars[c("mpg", "qsec", "gear", "carb")], correlation = "polychoric", seed = 1)
#'
#' # From a published correlation matrix.
#' selgraph(cor(attitude), nobs = 30, seed = 1)
#' @export
selgraph <- function(x, data = NULL, communities = NULL, method = "smle", lam = NULL,
                     l1_ratio = 1, randomization = 0.5, cov_type = NULL,
                     penalize_diagonal = NULL, offset = "exact", split = 0.5, seed = NULL,
                     omega = NULL, missing = NULL, standardize = TRUE, nobs = NULL,
                     subset = NULL, correlation = "pearson", ordinal = NULL, clusters = NULL,
                     ebic_gamma = 0.5, design = NULL, ...) {
  refuse_dots(...)
  if (base::missing(x)) {
    refuse_missing_x()
  }
  call <- match.call()
  subset <- substitute(subset)
  has_formula <- inherits(x, "formula")
  refuse_misplaced_arguments(has_formula, data = data, subset = subset, nobs = nobs)
  table <- if (has_formula) data else x
  formula <- if (has_formula) x else NULL
  scope <- parent.frame()
  options <- collect_given(call, c(
    "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "offset", "split", "ebic_gamma"
  ))
  options$seed <- resolve_fit_seed(seed, method)
  if (!is.null(omega)) {
    options$omega <- unname(omega)
  }

  fit_under <- function(design) {
    input <- pack_input(table,
      formula = formula, subset = subset, scope = scope, design = design,
      labels = list(clusters = clusters)
    )
    arguments <- list(
      data = input$data,
      formula = input$formula,
      subset = input$subset,
      design = input$design,
      nobs = nobs,
      communities = standardize_communities(communities),
      treatment = list_data_options(
        missing = missing, correlation = correlation, ordinal = ordinal,
        clusters = input$labels$clusters, has_formula = has_formula
      ),
      standardize = standardize,
      method = method,
      lam = lam
    )
    fit <- new_fit(send_request("fit", c(arguments, options)))
    fit$call <- remove_data_from_call(call)
    fit <- remember_formula(fit, formula)
    remember_design(fit, design = design, clusters = clusters, subset = subset, input = input)
  }

  is_ts_alone <- stats::is.ts(table) && is.null(c(design, clusters, nobs))
  if (is_ts_alone) fit_ts(fit_under) else fit_under(design)
}

refuse_misplaced_arguments <- function(has_formula, data, subset, nobs) {
  if (has_formula && !is.null(nobs)) {
    refuse("Leave out nobs. It is for a covariance matrix, not a formula.")
  }
  if (identical(data, "EBICglasso")) { # the second argument of bootnet's estimateNetwork()
    refuse("For the network that EBICglasso selects, fit with method = \"edgewise\".")
  }
  if (!has_formula && (!is.null(data) || !is.null(subset))) {
    refuse(
      "Name the other arguments, as in communities = lobes. Only a formula takes data and subset."
    )
  }
}

# As text, since a formula's environment could hold the rows.
remember_formula <- function(fit, formula) {
  if (!is.null(formula)) {
    fit$formula_text <- deparse1(formula)
  }
  fit
}

# Keeps what a rerun needs besides the data, as far as that holds nothing of the rows.
remember_design <- function(fit, design, clusters, subset, input) {
  if (length(clusters) == 1) {
    fit$cluster_column <- clusters
  }
  if (names_only_columns(design)) {
    fit$design <- design
  }
  needs_rows_outside_subset <- !is.null(input$design)
  if (needs_rows_outside_subset && is.language(subset)) {
    fit$subset_expression <- subset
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
