# The R side of selgraph.r.compare: redoes the steps of a fit with other R packages.
#
# Python finds each check by its name, which is mostly that of the package that it uses. It takes
# our inputs and our result, and returns the largest difference for each quantity that it compares.

# Runs `check` on the list of `inputs` for at most `seconds`. Returns the package's `version` with
# the `differences`, or else the `reason` that there are none.
within_limit <- function(check, package, inputs, seconds) {
  is_installed <- nzchar(system.file(package = package))
  if (!is_installed) {
    return(list(reason = sprintf("Install it with install.packages('%s').", package)))
  }
  answer <- run_in_new_process(check, inputs = inputs, seconds = seconds)
  version <- utils::packageDescription(package, fields = "Version")
  if (is.character(answer)) {
    return(list(version = version, reason = sprintf("%s gave no answer: %s.", package, answer)))
  }
  list(version = version, differences = answer)
}

# Returns the check's value, or a text that says why it failed. It needs a process of its own,
# because compiled code cannot be interrupted.
run_in_new_process <- function(check, inputs, seconds) {
  file <- tempfile(fileext = ".rds")
  on.exit(unlink(file))
  saveRDS(list(check = check, inputs = inputs), file = file, compress = FALSE)

  # The child overwrites the job with its answer.
  child_code <- paste(
    "file <- commandArgs(trailingOnly = TRUE);",
    "job <- readRDS(file);",
    "answer <- tryCatch(do.call(job$check, job$inputs), error = conditionMessage);",
    "saveRDS(answer, file)"
  )
  rscript <- file.path(R.home("bin"), "Rscript")
  status <- suppressWarnings(system2(rscript,
    args = c("-e", shQuote(child_code), shQuote(file)),
    stdout = FALSE, stderr = FALSE, timeout = ceiling(seconds)
  ))
  if (status == 0) readRDS(file) else "it crashed or ran past the time limit"
}

# The matrix of sqrt(m[i, i] * m[j, j]), which puts the entries of m in standard units.
deviation_products <- function(matrix) {
  sqrt(outer(diag(matrix), diag(matrix)))
}

# The largest difference between two precision matrices, in standard units.
compare_precisions <- function(ours, theirs) {
  max(abs(ours - theirs) / deviation_products(theirs))
}

# `ours` is a list of the strengths, NS, and the expected influences, EI.
compare_centralities <- function(ours, strength, influence) {
  c(NS = max(abs(ours$NS - strength)), EI = max(abs(ours$EI - influence)))
}

# The symmetric matrix of partial correlations or precision entries, with a zero diagonal.
edge_weights <- function(precision, weights) {
  matrix <- if (weights == "pcor") -stats::cov2cor(precision) else precision
  diag(matrix) <- 0
  (matrix + t(matrix)) / 2
}

# The selection: the graphical lasso on the covariance less the noise. `omega` is the noise down the
# columns of the lower triangle, or NULL.
glasso <- function(cov, omega, nobs, lam, penalize_diagonal, ours) {
  n_nodes <- nrow(cov)
  noise <- matrix(0, nrow = n_nodes, ncol = n_nodes)
  if (!is.null(omega)) {
    noise[lower.tri(noise, diag = TRUE)] <- omega / sqrt(nobs)
  }
  fit <- glasso::glasso(
    s = cov - noise - t(noise), rho = matrix(lam, nrow = n_nodes, ncol = n_nodes),
    thr = 1e-11, penalize.diagonal = penalize_diagonal
  )
  theirs <- fit$wi
  if (!all(is.finite(theirs)) || any(diag(theirs) <= 0)) {
    stop("it did not converge")
  }
  compare_precisions(ours, theirs)
}

# The selection, with the choice of its penalty. `threshold` is named so that `thr` passes it by, on
# its way to glasso.
ebic_glasso <- function(cov, nobs, gamma, penalize_diagonal, ours) {
  theirs <- qgraph::EBICglasso(cov,
    n = nobs, gamma = gamma, penalize.diagonal = penalize_diagonal, threshold = FALSE, thr = 1e-11
  )
  max(abs(edge_weights(ours, "pcor") - theirs))
}

# The partial correlations of all pairs. `ours` runs down the columns of the lower triangle.
invert <- function(cov, ours) {
  theirs <- edge_weights(solve(cov), "pcor")
  max(abs(ours - theirs[lower.tri(theirs)]))
}

# The refit: Gaussian maximum likelihood on the selected graph.
ggm <- function(cov, nobs, adjacency, ours) {
  nodes <- paste0("v", seq_len(nrow(cov))) # ggm matches its matrices by name
  dimnames(cov) <- list(nodes, nodes)
  dimnames(adjacency) <- list(nodes, nodes)
  storage.mode(adjacency) <- "double"
  fit <- ggm::fitConGraph(amat = adjacency, S = stats::cov2cor(cov), n = nobs, tol = 1e-9)
  theirs <- solve(fit$Shat) / deviation_products(cov)
  compare_precisions(ours, theirs)
}

# Node strength and expected influence. In this check and the next, `...` holds ours: NS and EI.
qgraph <- function(precision, weights, ...) {
  theirs <- qgraph::centrality(edge_weights(precision, weights), weighted = TRUE)
  compare_centralities(list(...),
    strength = theirs$OutDegree, influence = theirs$OutExpectedInfluence
  )
}

igraph <- function(precision, weights, ...) {
  sum_weights <- function(matrix) {
    graph <- igraph::graph_from_adjacency_matrix(matrix, mode = "undirected", weighted = TRUE)
    igraph::strength(graph)
  }
  signed <- edge_weights(precision, weights)
  compare_centralities(list(...),
    strength = sum_weights(abs(signed)), influence = sum_weights(signed)
  )
}

# The bootstrap's null projection. Each problem asks for the point y nearest to `observed`, in the
# Mahalanobis distance of `cov`, at which sum(signs * |y|) equals `null`.
nloptr <- function(problems) {
  max(vapply(problems, compare_projections, numeric(1)))
}

# Our point must meet the constraint, and be no farther away than COBYLA's.
compare_projections <- function(problem) {
  cov_root <- t(chol(problem$cov))
  distance <- function(point) sqrt(sum(forwardsolve(cov_root, point - problem$observed)^2))
  theirs <- project_with_cobyla(problem, cov_root)
  violation <- abs(constraint_residual(problem$ours, problem))
  excess_distance <- distance(problem$ours) - distance(theirs)
  max(violation, excess_distance, na.rm = TRUE)
}

constraint_residual <- function(point, problem) {
  sum(problem$signs * abs(point)) - problem$null
}

# Searches over the whitened step z, whose Euclidean length is the Mahalanobis distance.
project_with_cobyla <- function(problem, cov_root) {
  to_point <- function(z) drop(problem$observed + cov_root %*% z)
  as_two_inequalities <- function(z) {
    residual <- constraint_residual(to_point(z), problem)
    c(residual, -residual)
  }
  result <- nloptr::nloptr(
    x0 = numeric(length(problem$observed)),
    eval_f = function(z) sum(z^2),
    eval_g_ineq = as_two_inequalities,
    opts = list(algorithm = "NLOPT_LN_COBYLA", xtol_rel = 1e-10, maxeval = 5000)
  )
  point <- to_point(result$solution)

  # COBYLA may stop just off the constraint, which would flatter it. Scale it back on.
  is_added <- problem$signs > 0
  shrinkage <- 1 - constraint_residual(point, problem) / sum(abs(point[is_added]))
  point[is_added] <- shrinkage * point[is_added]
  point
}
