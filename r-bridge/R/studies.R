# Simulation studies of a population: the sample size that it needs, and the coverage of intervals.

#' Plan a sample size by simulation
#'
#' Simulates studies of a network at each sample size, and gives the power of their tests and the
#' width of their confidence intervals. `plot()` draws both against the sample size.
#'
#' @inheritParams selgraph
#' @inheritParams coverage_study
#' @param network The population: a matrix of partial correlations; a data frame, whose rows are
#'   drawn with replacement; an undirected igraph graph, which gets random weights; or a pilot
#'   study's fit from [selgraph()]. A pilot's noise counts as signal, so plan for a weaker network
#'   too. The options from `method` to `ebic_gamma` that you do not give are then the pilot's.
#' @param nobs The sample sizes to try.
#' @param targets What to test: hypotheses as in [t_test()], or `"edges"` for the average true edge.
#'   By default that, the strongest edge and the median one.
#' @param adjust An adjustment for multiple testing, as in [edge_table()]. It applies to `"edges"`,
#'   and to targets that test one edge against 0.
#' @param seed A whole number that fixes the simulation. By default it is drawn from R's generator,
#'   so [set.seed()] works too.
#' @param ... For `plot()`, passed to [title()], such as `main`. Otherwise it must be empty, and the
#'   arguments after it need their full names.
#' @param x The table that `plan_sample_size()` gave.
#'
#' @section Advanced options:
#' `method = "naive"`, `offset`, `cov_type = "elliptical"` or `"sandwich"`, and a matrix as
#' `randomization` are for methodologists, and are described in [selgraph()]. A plan cannot use the
#' polyhedral method, which does not test partial correlations.
#'
#' @return A data frame of class `selgraph_plan`, with the attribute `seed`. `plot()` gives it back,
#'   invisibly. It has one row for each sample size and target:
#' \describe{
#'   \item{`nobs`, `target`}{The sample size and the target.}
#'   \item{`value`}{The target's true value. For `"edges"`, the median size of the true edges.}
#'   \item{`selected`}{The share of runs that selected the edges needed to test it.}
#'   \item{`power`}{The share of all runs in which it was significant.}
#'   \item{`power_se`}{The Monte Carlo standard error of `power`.}
#'   \item{`width`}{The median width of its confidence interval.}
#'   \item{`runs`, `failed`}{The number of runs, and of those that gave no fit. These count as
#'     finding nothing.}
#' }
#' @seealso [coverage_study()]
#' @examplesIf selgraph:::can_run_examples()
#' nodes <- c("a", "b", "c", "d")
#' guess <- matrix(0, nrow = 4, ncol = 4, dimnames = list(nodes, nodes))
#' guess["a", "b"] <- 0.25
#' guess["b", "a"] <- 0.25
#'
#' # Ten runs keep the example short. A real plan needs hundreds.
#' plan <- plan_sample_size(guess, nobs = c(50, 200), targets = "pcor[a, b]", runs = 10, seed = 1)
#' plan
#' plot(plan)
#' @export
plan_sample_size <- function(network, nobs, targets = NULL, runs = 200, level = 0.95,
                             adjust = NULL, communities = NULL, seed = NULL, n_jobs = NULL, ...,
                             method = "smle", lam = NULL, l1_ratio = 1, randomization = 0.5,
                             cov_type = NULL, penalize_diagonal = NULL, offset = "exact",
                             split = 0.5, ebic_gamma = 0.5) {
  refuse_dots(...)
  seed <- resolve_seed(seed)
  options <- collect_given(match.call(), c(
    "method", "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "offset",
    "split", "ebic_gamma"
  ))
  table <- ask_python("plan",
    population = pack_population(network, communities = communities, seed = seed),
    nobs = nobs,
    targets = targets,
    runs = runs,
    alpha = level_to_alpha(level),
    adjust = translate_adjustment(adjust),
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs),
    settings = options
  )
  structure(table, seed = seed, class = c("selgraph_plan", "data.frame"))
}

#' @rdname plan_sample_size
#' @export
plot.selgraph_plan <- function(x, ...) {
  warn_once_of_letters(draw_plan(x, ...))
  invisible(x)
}

#' Study coverage by simulation
#'
#' Simulates data from a known network, selects and estimates its edges, and reports how often the
#' confidence intervals held the values that they are for (see [pseudo_true()]).
#'
#' @inheritParams selgraph
#' @param network The population: a matrix of partial correlations; a data frame, whose rows are
#'   drawn with replacement; or an undirected igraph graph, which gets random weights.
#' @param nobs The sample sizes to try.
#' @param settings The methods to compare, such as `c("smle", "fission")`. Or a named list, each of
#'   whose elements is a list of the arguments `method` to `split`, and `ebic_gamma`, of
#'   [selgraph()].
#' @param targets The intervals to check, from the section "Targets".
#' @param runs The number of simulated data sets at each sample size.
#' @param level The confidence level. A p-value of at most `1 - level` counts as significant.
#' @param seed A whole number that fixes the simulation. By default it is drawn from R's generator,
#'   so [set.seed()] works too.
#' @param n_jobs The number of parallel workers, or -1 for all cores. The results do not depend on
#'   it.
#' @param checkpoint The name of a file in which to keep finished runs. It needs a `seed`. Repeat
#'   the call to resume.
#'
#' @section Targets:
#' By default these are all checked, as far as the method and the communities allow:
#' \describe{
#'   \item{`"pcor"`}{The partial correlations of the selected edges.}
#'   \item{`"pcor_strongest"`}{Those of the ten that are strongest in the population.}
#'   \item{`"theta"`}{The selected entries of the precision matrix, and its diagonal.}
#'   \item{`"NS"`, `"EI"`, `"BS"`, `"BEI"`}{The node strength, expected influence, bridge strength
#'     and bridge expected influence of random nodes.}
#'   \item{`"NS_diff"` and so on}{Their differences between random nodes.}
#'   \item{`"NS_hub"` and so on}{Those of the node with the most selected edges.}
#'   \item{`"GS"`, `"GEI"`}{The strength and the expected influence of the whole network.}
#' }
#' On request there are also the other measures of [centrality_table()], alone or with `_hub`, and
#' `"R2_diff"`, `"pcor_diff"`, `"theta_edges"`, `"theta_diagonal"` and `"theta_strongest"`. So are
#' the ten edges with the largest estimates: `"pcor_largest"` with their usual intervals, and
#' `"pcor_top"` with those of `edge_table(fit, top = 10)`.
#'
#' @return A data frame with one row for each setting, sample size and target. A column that ends in
#'   `_se` is the Monte Carlo standard error of the column before it.
#' \describe{
#'   \item{`setting`, `nobs`, `target`}{What the row is for.}
#'   \item{`coverage`}{The share of intervals that held their value. It should be near `level`.}
#'   \item{`null_rejection`}{The share of absent effects that were significant.}
#'   \item{`power`}{The share of present effects that were significant, among those tested.}
#'   \item{`length`}{The median length of the intervals.}
#'   \item{`recall`}{The mean share of the true edges that were selected.}
#'   \item{`edges`}{The mean number of selected edges.}
#'   \item{`intervals`, `undefined`}{The numbers of intervals that were checked, and that could not
#'     be computed.}
#'   \item{`runs`, `failed`}{The number of runs, and of those that gave no fit. The shares are over
#'     the others.}
#'   \item{`too_low`, `too_high`}{The shares of intervals that lay wholly below, and wholly above,
#'     their value.}
#'   \item{`adj_below`}{The share of estimates below their value, ideally one half.}
#'   \item{`any_null`}{The share of runs in which some absent edge was significant.}
#'   \item{`any_null_holm`, `any_null_fdr_bh`}{The same, after Holm's adjustment, and after that of
#'     Benjamini and Hochberg.}
#'   \item{`discoveries`}{The mean number of present effects that were significant in a run.}
#' }
#' @seealso [check_calibration()] for a fit of your own; [plan_sample_size()].
#' @examplesIf selgraph:::can_run_examples()
#' truth <- matrix(0, nrow = 4, ncol = 4)
#' truth[1, 2] <- 0.25
#' truth[2, 1] <- 0.25
#'
#' # Five runs keep the example short. A real study needs hundreds.
#' study <- coverage_study(truth,
#'   nobs = 100, settings = c("smle", "fission"), targets = "pcor", runs = 5, seed = 1
#' )
#' study[c("setting", "coverage", "length")]
#' @export
coverage_study <- function(network, nobs, settings = "smle", targets = NULL, runs = 200,
                           level = 0.95, communities = NULL, seed = NULL, n_jobs = NULL,
                           checkpoint = NULL) {
  if (!is.null(checkpoint) && is.null(seed)) {
    refuse("Pass a seed. A study with a checkpoint needs a seed.")
  }
  seed <- resolve_seed(seed)
  table <- ask_python("coverage_study",
    population = pack_population(network, communities = communities, seed = seed),
    nobs = nobs,
    settings = settings,
    targets = targets,
    runs = runs,
    alpha = level_to_alpha(level),
    seed = seed,
    n_jobs = as_integer_if_whole(n_jobs),
    checkpoint = expand_path(checkpoint)
  )
  structure(table, seed = seed)
}

# Tells Python which kind of population `network` is. The `seed` draws the weights of a graph.
pack_population <- function(network, communities, seed) {
  if (inherits(network, c("selgraph", "selgraph_groups"))) {
    if (!is.null(communities)) {
      refuse("Leave out communities. A pilot's fit has its own communities.")
    }
    return(list(saved = network$saved))
  }

  if (is.matrix(network)) {
    kind <- "pcor"
  } else if (is.data.frame(network)) {
    kind <- "rows"
  } else {
    kind <- "graph"
    network <- extract_adjacency(network)
  }
  list(
    kind = kind,
    values = network,
    communities = standardize_communities(communities),
    seed = seed
  )
}
