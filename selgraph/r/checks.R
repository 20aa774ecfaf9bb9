# The R side of selgraph.r.compare: one function a package, each giving largest differences.

# A separate R process, because compiled code cannot be interrupted.
within_limit <- function(check, package, inputs, seconds) {
  if (!nzchar(system.file(package = package))) {
    return(list(reason = sprintf("Install it with install.packages('%s').", package)))
  }
  file <- tempfile(fileext = ".rds")
  on.exit(unlink(file))
  saveRDS(list(check = check, inputs = inputs), file, compress = FALSE)
  child <- paste(
    "file <- commandArgs(TRUE); job <- readRDS(file);",
    "saveRDS(tryCatch(do.call(job$check, job$inputs), error = conditionMessage), file)"
  )
  status <- suppressWarnings(system2(
    file.path(R.home("bin"), "Rscript"), c("-e", shQuote(child), shQuote(file)),
    stdout = FALSE, stderr = FALSE, timeout = ceiling(seconds)
  ))
  found <- if (status == 0) readRDS(file) else "it crashed or ran past the time limit"
  version <- list(version = utils::packageDescription(package, fields = "Version"))
  if (is.character(found)) {
    return(c(version, reason = sprintf("%s gave no answer: %s.", package, found)))
  }
  c(version, list(differences = found))
}

precision_gap <- function(ours, theirs) {
  max(abs(ours - theirs) / sqrt(outer(diag(theirs), diag(theirs))))
}

edge_weights <- function(precision, weights) {
  matrix <- if (weights == "pcor") -stats::cov2cor(precision) else precision
  diag(matrix) <- 0
  (matrix + t(matrix)) / 2
}

glasso <- function(cov, omega, nobs, lam, penalize_diagonal, ours) {
  noise <- 0 * cov
  if (!is.null(omega)) noise[lower.tri(noise, diag = TRUE)] <- omega / sqrt(nobs)
  fit <- glasso::glasso(
    cov - noise - t(noise), lam + 0 * cov,
    thr = 1e-11, penalize.diagonal = penalize_diagonal
  )
  if (!all(is.finite(fit$wi)) || any(diag(fit$wi) <= 0)) stop("it did not converge")
  precision_gap(ours, fit$wi)
}

ggm <- function(cov, nobs, adjacency, ours) {
  dimnames(cov) <- dimnames(adjacency) <- rep(list(paste0("v", seq_len(nrow(cov)))), 2)
  fit <- ggm::fitConGraph(adjacency + 0, stats::cov2cor(cov), nobs, tol = 1e-9)
  precision_gap(ours, solve(fit$Shat) / sqrt(outer(diag(cov), diag(cov))))
}

qgraph <- function(precision, weights, ...) {
  theirs <- qgraph::centrality(edge_weights(precision, weights), weighted = TRUE)
  mapply(function(x, y) max(abs(x - y)), list(...), theirs[c("OutDegree", "OutExpectedInfluence")])
}

igraph <- function(precision, weights, ...) {
  matrix <- edge_weights(precision, weights)
  theirs <- lapply(list(abs(matrix), matrix), function(values) {
    igraph::strength(igraph::graph_from_adjacency_matrix(values, "undirected", weighted = TRUE))
  })
  mapply(function(x, y) max(abs(x - y)), list(...), theirs)
}

# Ours must meet the constraint, and be no farther away than COBYLA's point.
nloptr <- function(problems) {
  max(vapply(problems, function(problem) {
    root <- t(chol(problem$cov))
    miss <- function(point) sum(problem$signs * abs(point)) - problem$null
    theirs <- nloptr::nloptr(
      0 * problem$observed, function(z) sum(z^2),
      eval_g_ineq = function(z) c(1, -1) * miss(problem$observed + root %*% z),
      opts = list(algorithm = "NLOPT_LN_COBYLA", xtol_rel = 1e-10, maxeval = 5000)
    )$solution
    # COBYLA may stop just off the constraint, which would flatter it. Scale it back on.
    point <- drop(problem$observed + root %*% theirs)
    raised <- problem$signs > 0
    point[raised] <- point[raised] * (1 - miss(point) / sum(abs(point[raised])))
    distance <- function(y) sqrt(sum(forwardsolve(root, y - problem$observed)^2))
    max(abs(miss(problem$ours)), distance(problem$ours) - distance(point), na.rm = TRUE)
  }, numeric(1)))
}
