#' Simulate data from a graph
#'
#' Gives each edge a random weight and sign, as in the simulations of Guglielmini, Claeskens and
#' Panigrahi, and draws Gaussian rows with unit variances.
#'
#' @param graph An undirected igraph graph. Only its structure and vertex names are read.
#' @param nobs The number of rows.
#' @param seed By default drawn from R's generator, so [set.seed()] works too.
#' @return A data frame of simulated rows, with the true precision matrix as its attribute
#'   `precision`.
#' @examples
#' if (requireNamespace("igraph", quietly = TRUE)) {
#'   head(simulate_from_graph(igraph::make_ring(5), 100, seed = 1))
#' }
#' @export
simulate_from_graph <- function(graph, nobs, seed = NULL) {
  joined <- adjacency_of(graph)
  drawn <- ask_python("simulate", graph = joined, nobs = nobs, seed = seed_or_new(seed))
  dimnames(drawn$precision) <- rep(list(names(drawn$data)), 2)
  structure(drawn$data, precision = drawn$precision)
}

adjacency_of <- function(graph) {
  if (!inherits(graph, "igraph") || igraph::is_directed(graph)) {
    refuse("graph must be an undirected igraph graph.")
  }
  joined <- igraph::as_adjacency_matrix(graph, sparse = FALSE)
  rownames(joined) <- NULL
  joined
}

#' The values that a fit's intervals are for
#'
#' They are those of the population's best fit on the selected graph.
#'
#' @inheritParams t_test
#' @param precision The population's precision matrix, in the units of the data.
#' @param hypotheses As in [t_test()]; by default each of `coef(fit)`.
#' @return A named vector.
#' @examples
#' pseudo_true(selgraph(attitude, seed = 1), solve(cov(attitude)), "NS[rating]")
#' @export
pseudo_true <- function(fit, precision, hypotheses = NULL, weights = "pcor") {
  ask_fit(fit, "pseudo_true", precision = precision, hypotheses = hypotheses, weights = weights)
}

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
                             adjust = NULL, communities = NULL, seed = NULL, n_jobs = NULL, ...) {
  seed <- seed_or_new(seed)
  table <- ask_python("plan",
    population = population(network, communities, seed), nobs = nobs, targets = targets,
    runs = runs, alpha = alpha_of(level), adjust = adjustment(adjust), seed = seed,
    n_jobs = whole(n_jobs), settings = list(...)
  )
  structure(table, seed = seed, class = c("selgraph_plan", "data.frame"))
}

#' @rdname plan_sample_size
#' @export
coverage_study <- function(network, nobs, settings = "smle", targets = NULL, runs = 200,
                           level = 0.95, communities = NULL, seed = NULL, n_jobs = NULL,
                           checkpoint = NULL) {
  if (!is.null(checkpoint) && is.null(seed)) refuse("A study with a checkpoint needs a seed.")
  seed <- seed_or_new(seed)
  table <- ask_python("coverage_study",
    population = population(network, communities, seed), nobs = nobs, settings = settings,
    targets = targets, runs = runs, alpha = alpha_of(level), seed = seed, n_jobs = whole(n_jobs),
    checkpoint = expanded(checkpoint)
  )
  structure(table, seed = seed)
}

population <- function(network, communities, seed) {
  if (inherits(network, c("selgraph", "selgraph_groups"))) {
    if (!is.null(communities)) refuse("A pilot's fit has its own communities.")
    return(list(saved = network$saved))
  }
  kind <- if (is.matrix(network)) "pcor" else if (is.data.frame(network)) "rows" else "graph"
  values <- if (kind == "graph") adjacency_of(network) else network
  list(kind = kind, values = values, communities = plain_communities(communities), seed = seed)
}

#' @rdname plan_sample_size
#' @export
plot.selgraph_plan <- function(x, ...) {
  targets <- split(x[order(x$nobs), ], factor(x$target[order(x$nobs)], unique(x$target)))
  colours <- rep_len(line_colours, length(targets))
  shapes <- rep_len(c(16, 15, 18, 17, 1, 0), length(targets))
  old <- graphics::par(mfrow = 1:2, mar = c(4, 4, 1, 1), oma = c(length(targets) + 1, 0, 1.5, 0))
  on.exit(graphics::par(old))
  for (column in c("power", "width")) {
    top <- if (column == "power") 1 else max(0, x$width, na.rm = TRUE)
    graphics::plot(range(x$nobs), c(0, top),
      type = "n", bty = "l", las = 1, xlab = "Sample size",
      ylab = c(power = "Power", width = "Median width of the interval")[column]
    )
    if (column == "power") graphics::abline(h = 0.8, lty = 3, col = muted)
    for (k in seq_along(targets)) {
      rows <- targets[[k]]
      graphics::lines(rows$nobs, rows[[column]], type = "o", col = colours[k], pch = shapes[k])
    }
  }
  key <- sprintf("%s (true value %.2f)", names(targets), vapply(targets, \(rows) rows$value[1], 0))
  graphics::legend(graphics::grconvertX(0.5, "ndc"), graphics::grconvertY(0, "ndc"), key,
    col = colours, pch = shapes, lty = 1, bty = "n", xjust = 0.5, yjust = 0, xpd = NA, cex = 0.8
  )
  graphics::title(..., outer = TRUE)
  invisible(x)
}
