"""Theorems 1 and 2 of the paper, transcribed with dense matrices and none of the package's code.

It takes the penalised solution as given; tests/selection checks that.
"""

from types import SimpleNamespace

import numpy as np
from numpy.linalg import inv, solve


def newton(objective, derivatives, point):
    """Minimise a convex function that is infinite outside its domain."""
    for _ in range(500):
        gradient, hessian = derivatives(point)
        step, length = solve(hessian, gradient), 1.0
        while gradient @ step > 1e-8 and not objective(point - length * step) < objective(point):
            length /= 2
        point = point - length * step
        if gradient @ step < 1e-18:
            return point
    raise AssertionError("the reference did not converge")


def transcribe(
    data,
    results,
    *,
    l1_ratio=1.0,
    randomization=0.5,
    cov_type="nonrobust",
    offset="blend",
    penalize_diagonal=True,
    **_,
):
    X = np.asarray(data, dtype=float)
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    (n, p), omega = X.shape, results.selection.omega
    i, j = np.triu_indices(p)
    c, C = np.where(i == j, 0.5, 1.0), X.T @ X / n
    penalised = results.selection.precision.to_numpy()
    E = np.flatnonzero(penalised[i, j])
    signs = np.sign(penalised[i, j][E])

    def square(values):
        matrix = np.zeros((p, p))
        matrix[i[E], j[E]] = matrix[j[E], i[E]] = values
        return matrix

    def gradient(precision):
        return c * (C - inv(precision))[i, j]

    def hessian(precision, rows):
        A, a, b = inv(precision), i[rows], j[rows]
        products = A[np.ix_(a, a)] * A[np.ix_(b, b)] + A[np.ix_(a, b)] * A[np.ix_(b, a)]
        return np.outer(c[rows], c[rows]) * products

    def loss(values):
        spectrum = np.linalg.eigvalsh(square(values))
        return (
            np.inf
            if spectrum[0] <= 0
            else (np.sum(C * square(values)) - np.log(spectrum).sum()) / 2
        )

    theta = newton(
        loss, lambda t: (gradient(square(t))[E], hessian(square(t), E)), penalised[i, j][E]
    )
    refit, x, v = square(theta), np.sqrt(n) * theta, np.sqrt(n) * np.abs(penalised[i, j][E])
    H = J = hessian(refit, slice(None))
    if cov_type == "sandwich":
        scores = c * (X[:, i] * X[:, j] - inv(refit)[i, j])
        J = scores.T @ scores / n
    H_EE, J_EE = H[np.ix_(E, E)], J[np.ix_(E, E)]
    Sigma = inv(H_EE) @ J_EE @ inv(H_EE)
    unadjusted = 0
    if cov_type == "elliptical":
        kappa = np.mean(np.diag(X @ refit @ X.T) ** 2) / (p * (p + 2)) - 1
        unadjusted = kappa * np.outer(theta, theta) * (offset == "taper")
        Sigma = (1 + kappa) * Sigma + kappa * np.outer(theta, theta) - unadjusted

    lam = np.broadcast_to(results.selection.lam, (p, p))[i, j] * ((i != j) | penalize_diagonal)
    ridge = np.diag(lam * (1 - l1_ratio) * c)
    C1, C2 = -J[:, E] @ inv(J_EE) @ H_EE, (H + ridge)[:, E] * signs
    subgradient = omega - np.sqrt(n) * (gradient(penalised) + ridge @ penalised[i, j])
    orthogonal = gradient(refit) - (H[:, E] + C1) @ theta
    paper, exact = subgradient + np.sqrt(n) * orthogonal, omega - C1 @ x - C2 @ v
    w = n / (n + len(E))
    share = {"paper": 1, "blend": 1 - w, "taper": (1 - w) ** 2}[offset]
    r = share * paper + (1 - share) * exact

    K = inv(randomization if np.ndim(randomization) else randomization**2 * np.eye(len(c)))
    Delta = inv(C2.T @ K @ C2)
    P, q = -Delta @ C2.T @ K @ C1, -Delta @ C2.T @ K @ r
    Z = inv(inv(Sigma) - P.T @ inv(Delta) @ P + C1.T @ K @ C1)
    L, m = Z @ inv(Sigma), Z @ (P.T @ inv(Delta) @ q - C1.T @ K @ r)
    reach = 2 / w * np.sqrt(np.diag(Delta)) if offset == "taper" else np.inf

    mode, curvature = barrier_minimum(P @ x + q, inv(Delta), v, reach)[:2]
    back, Q = inv(L), inv(Delta)
    estimate = back @ (x + Z @ P.T @ Q @ (P @ x + q - mode) - m)
    middle = P.T @ Q @ P - P.T @ Q @ inv(Q + np.diag(curvature)) @ Q @ P
    cov = back @ Z @ back.T + back @ Z @ middle @ Z @ back.T

    def selective_loglik(params):
        """Up to a constant. The inner minimum over the refit is a Gaussian marginal."""
        mean = L @ (np.sqrt(n) * params) + m
        log_chance = -barrier_minimum(P @ mean + q, inv(Delta + P @ Z @ P.T), mode, reach)[2]
        return -(x - mean) @ solve(Z, x - mean) / 2 - log_chance

    return SimpleNamespace(
        params=estimate / np.sqrt(n),
        cov=(cov + unadjusted) / n,
        loglik=selective_loglik,
        fission_params=(x + Sigma @ C1.T @ K @ omega) / np.sqrt(n),
        fission_cov=(Sigma + Sigma @ C1.T @ K @ C1 @ Sigma) / n,
    )


def barrier_minimum(mean, Q, start, reach):
    """The minimiser, the barrier's second derivatives there, and the minimum."""

    def objective(v):
        return (
            (v - mean) @ Q @ (v - mean) / 2 + np.log(1 / v + 1 / reach).sum()
            if (v > 0).all()
            else np.inf
        )

    def curvature(v):
        return 1 / v**2 - 1 / (v + reach) ** 2

    def derivatives(v):
        return Q @ (v - mean) - 1 / v + 1 / (v + reach), Q + np.diag(curvature(v))

    v = newton(objective, derivatives, start)
    return v, curvature(v), objective(v)
