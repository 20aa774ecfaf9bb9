# The paper's algorithm from the data to the estimate, with dense matrices, on glasso and ggm.
# It takes the same steps as dense.py, for the lasso with noise of covariance sigma^2 I.

dense_smle <- function(data, omega, lam, sigma, blend) {
  n <- nrow(data)
  p <- ncol(data)
  corr <- cor(data)
  lower <- lower.tri(corr, diag = TRUE)
  halving <- ifelse(diag(p) == 1, 0.5, 1)[lower]
  # The duplication matrix takes a lower triangle to its symmetric matrix.
  duplication <- sapply(which(lower), function(k) {
    unit <- replace(0 * corr, k, 1)
    pmax(unit, t(unit))
  })

  # The selection, and the refit.
  noise <- matrix(duplication %*% (omega / halving), p) / sqrt(n)
  penalised <- glasso::glasso(corr - noise, lam, thr = 1e-12)$wi
  selected <- penalised[lower] != 0
  adjacency <- structure((penalised != 0) - diag(p), dimnames = dimnames(corr))
  refit_cov <- ggm::fitConGraph(adjacency, corr, n, tol = 1e-10)$Shat

  # The optimality conditions, linearised as omega = c1 x + c2 v + offset.
  hessian <- t(duplication) %*% kronecker(refit_cov, refit_cov) %*% duplication / 2
  x <- sqrt(n) * solve(refit_cov)[lower][selected]
  v <- sqrt(n) * abs(penalised[lower][selected])
  c1 <- -hessian[, selected]
  c2 <- hessian[, selected] %*% diag(sign(penalised[lower][selected]))
  subgradient <- sqrt(n) * halving * (solve(penalised) - corr + noise)[lower]
  offset <- subgradient + sqrt(n) * halving * (corr - refit_cov)[lower]
  weight <- if (blend) n / (n + sum(selected)) else 0
  offset <- ((1 - weight) * offset + weight * (omega - c1 %*% x - c2 %*% v)) / sigma^2

  # Theorem 1: slopes, shift, z and m are the paper's P, q, Z and m, and back is L's inverse.
  quadratic <- crossprod(c2) / sigma^2
  slopes <- -solve(quadratic, crossprod(c2, c1) / sigma^2)
  shift <- -solve(quadratic, crossprod(c2, offset))
  information <- hessian[selected, selected]
  z <- solve(information - t(slopes) %*% quadratic %*% slopes + crossprod(c1) / sigma^2)
  back <- solve(z %*% information)
  m <- z %*% (t(slopes) %*% quadratic %*% shift - crossprod(c1, offset))

  # Theorem 2: the mode of v behind a logarithmic barrier, the estimate and its covariance.
  centre <- slopes %*% x + shift
  for (step in 1:500) { # damped Newton steps, which stay inside the orthant
    gradient <- quadratic %*% (v - centre) - 1 / v
    direction <- solve(quadratic + diag(1 / v^2), gradient)
    v <- drop(v - direction / (1 + sqrt(abs(sum(gradient * direction)))))
  }
  gain <- t(slopes) %*% quadratic
  middle <- gain %*% slopes - gain %*% solve(quadratic + diag(1 / v^2), t(gain))
  list(
    params = drop(back %*% (x + z %*% gain %*% (centre - v) - m)) / sqrt(n),
    cov = back %*% (z + z %*% middle %*% z) %*% t(back) / n
  )
}
