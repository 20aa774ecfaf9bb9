# Simulation studies of a population: the sample size that it needs, and the coverage of intervals.

#' Plan a sample size, or study coverage, by simulation
#'
#' `plan_sample_size()` gives power and interval width at each sample size. `coverage_study()`
#' gives how often intervals hold their targets.
#'
#' @param network The population: a matrix of partial correlations; a data frame, whose rows are
#'   drawn with replacement; or an igraph graph, which gets random weights. For a plan, also a
#'   pilot's fit, with its settings. The pilot's noise then counts as signal, so plan for a weaker
#'   network too.
#' @param nobs The sample sizes.
#' @param targets For a plan: hypotheses as in [t_test()], or `"edges"` for the average true edge.
#'   By default that, the strongest edge and the median one. For coverage: as in
#'   [check_calibration()].
#' @param runs The simulated data sets at each size.
#' @param level The confidence level. Tests are at `1 - level`.
#' @param adjust As in [edge_table()], for targets that are edges.
#' @param seed By default drawn from R's generator, so [set.seed()] works too.
#' @param n_jobs The workers; -1 uses all cores. The numbers do not depend on it.
#' @param settings Methods to compare, or a named list of lists of [selgraph()]'s arguments.
#' @param checkpoint A file of finished runs. Repeat the call, with the same `seed`, to resume.
#' @param ... Arguments of [selgraph()], such as `method`. For `plot()`, passed to [title()].
#' @param x A plan.
#' @inheritParams selgraph
#' @return A data frame with one row per sample size and target. A plan has the true `value`, the
#'   share of runs in which the target is `selected`, its `power` and its interval's `width`.
#' @examples
#' guess <- matrix(0, 4, 4, dimnames = rep(list(letters[1:4]), 2))
#' guess["a", "b"] <- guess["b", "a"] <- 0.25
#' plan <- plan_sample_size(guess, c(50, 200), targets = "pcor[a, b]", runs = 10, seed = 1)
#' plot(plan)
#' coverage_study(guess, 100, runs = 5, targets = "pcor", seed = 1)$coverage
#' @export
plan_sample_size <- function(network, nobs, targets = NULL, runs = 200, level = 0.95,
                             adjust = NULL, communities = NULL, seed = NULL, n_jobs = NULL, ...,
                             method = "smle", lam = NULL, l1_ratio = 1, randomization = 0.5,
                             cov_type = NULL, penalize_diagonal = TRUE, offset = "exact",
                             split = 0.5) {
  seed <- resolve_seed(seed)
  options <- collect_given(match.call(), c(
    "method", "lam", "l1_ratio", "randomization", "cov_type", "penalize_diagonal", "offset", "split"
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
    settings = c(options, list(...)) # Python refuses any others, and suggests the nearest name
  )
  structure(table, seed = seed, class = c("selgraph_plan", "data.frame"))
}

#' @rdname plan_sample_size
#' @export
plot.selgraph_plan <- function(x, ...) {
  draw_plan(x, ...)
  invisible(x)
}

#' @rdname plan_sample_size
#' @export
coverage_study <- function(network, nobs, settings = "smle", targets = NULL, runs = 200,
                           level = 0.95, communities = NULL, seed = NULL, n_jobs = NULL,
                           checkpoint = NULL) {
  if (!is.null(checkpoint) && is.null(seed)) {
    refuse("A study with a checkpoint needs a seed.")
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
      refuse("A pilot's fit has its own communities.")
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
