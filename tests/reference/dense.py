"""Theorems 1 and 2 of the paper, transcribed with dense matrices and none of the package's code.

The penalised solution is taken as given, since tests/selection checks it. The symbols are the
paper's, so that the two can be read side by side. See docs/paper.md, 'The barrier estimators'.

    E         the selected entries of the upper triangle, diagonal included
    x, v      √n times the refit on E, and √n times the absolute penalised solution
    H, J      the Hessian of the loss at the refit, and the covariance of the scores
    Sigma     the covariance of x
    omega, K  the added noise, and the inverse of its covariance
    C1, C2, r the optimality conditions, linearised as omega = C1 x + C2 v + r
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.linalg import inv, solve


class Transcription(NamedTuple):
    """The estimates on E, and the selective log likelihood as a function of them."""

    params: np.ndarray
    cov: np.ndarray
    loglik: Callable
    fission_params: np.ndarray
    fission_cov: np.ndarray


class BarrierMinimum(NamedTuple):
    """The minimiser, the barrier's second derivatives there, and the minimum."""

    point: np.ndarray
    curvature: np.ndarray
    value: float


class GaussianLoss:
    """The loss (tr(CΘ) − log det Θ) / 2, as a function of the upper triangle of Θ."""

    def __init__(self, C):
        self.C = C
        self.i, self.j = np.triu_indices(len(C))
        # An entry off the diagonal appears twice in Θ, and one on it only once.
        self.halving = np.where(self.i == self.j, 0.5, 1.0)

    def to_matrix(self, values, entries):
        """The symmetric matrix that has `values` at `entries`, and zeros elsewhere."""
        matrix = np.zeros_like(self.C)
        matrix[self.i[entries], self.j[entries]] = values
        matrix[self.j[entries], self.i[entries]] = values
        return matrix

    def value(self, precision):
        eigenvalues = np.linalg.eigvalsh(precision)
        if eigenvalues[0] <= 0:
            return np.inf
        return (np.sum(self.C * precision) - np.log(eigenvalues).sum()) / 2

    def gradient(self, precision):
        return self.halving * (self.C - inv(precision))[self.i, self.j]

    def hessian(self, precision, entries=slice(None)):
        cov = inv(precision)
        i = self.i[entries]
        j = self.j[entries]
        products = cov[np.ix_(i, i)] * cov[np.ix_(j, j)] + cov[np.ix_(i, j)] * cov[np.ix_(j, i)]
        return np.outer(self.halving[entries], self.halving[entries]) * products

    def score_covariance(self, rows, precision):
        scores = self.halving * (rows[:, self.i] * rows[:, self.j] - inv(precision)[self.i, self.j])
        return scores.T @ scores / len(rows)

    def minimise_on(self, entries, start):
        """The values at `entries` that minimise the loss when all others are 0."""

        def objective(values):
            return self.value(self.to_matrix(values, entries))

        def derivatives(values):
            precision = self.to_matrix(values, entries)
            return self.gradient(precision)[entries], self.hessian(precision, entries)

        return minimise_by_newton(objective, derivatives, start)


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
    """The barrier estimator and fission, on the graph and with the noise of `results`."""
    rows = np.asarray(data, dtype=float)
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    n, p = rows.shape
    loss = GaussianLoss(rows.T @ rows / n)
    i, j = np.triu_indices(p)

    # The selection, and the refit.
    omega = results.selection.omega
    penalised = results.selection.precision.to_numpy()
    E = np.flatnonzero(penalised[i, j])
    selected = penalised[i, j][E]
    theta = loss.minimise_on(E, start=selected)
    refit = loss.to_matrix(theta, E)
    x = np.sqrt(n) * theta
    v = np.sqrt(n) * np.abs(selected)

    # The covariance of the refit.
    H = loss.hessian(refit)
    J = loss.score_covariance(rows, refit) if cov_type == "sandwich" else H
    H_EE = H[np.ix_(E, E)]
    J_EE = J[np.ix_(E, E)]
    Sigma = inv(H_EE) @ J_EE @ inv(H_EE)
    unadjusted_cov = 0
    if cov_type == "elliptical":
        kurtosis = mardia_excess_kurtosis(rows, refit)
        common_scale_cov = kurtosis * np.outer(theta, theta)
        Sigma = (1 + kurtosis) * Sigma
        if offset == "taper":
            unadjusted_cov = common_scale_cov
        else:
            Sigma = Sigma + common_scale_cov

    # The linearised optimality conditions.
    lam = np.broadcast_to(results.selection.lam, (p, p))[i, j]
    if not penalize_diagonal:
        lam = np.where(i == j, 0, lam)
    ridge = np.diag(lam * (1 - l1_ratio) * loss.halving)
    C1 = -J[:, E] @ inv(J_EE) @ H_EE
    C2 = (H + ridge)[:, E] * np.sign(selected)

    subgradient = omega - np.sqrt(n) * (loss.gradient(penalised) + ridge @ penalised[i, j])
    orthogonal_part = loss.gradient(refit) - (H[:, E] + C1) @ theta
    paper_offset = subgradient + np.sqrt(n) * orthogonal_part
    exact_offset = omega - C1 @ x - C2 @ v
    w = n / (n + len(E))
    paper_share = {"paper": 1, "blend": 1 - w, "taper": (1 - w) ** 2}[offset]
    r = paper_share * paper_offset + (1 - paper_share) * exact_offset

    # Theorem 1. Before the signs are imposed, v given x is N(P x + q, Delta), and x is
    # N(L √n θ + m, Z).
    noise_cov = randomization if np.ndim(randomization) else randomization**2 * np.eye(len(omega))
    K = inv(noise_cov)
    Q = C2.T @ K @ C2
    Delta = inv(Q)
    P = -Delta @ C2.T @ K @ C1
    q = -Delta @ C2.T @ K @ r
    Z = inv(inv(Sigma) - P.T @ Q @ P + C1.T @ K @ C1)
    L = Z @ inv(Sigma)
    m = Z @ (P.T @ Q @ q - C1.T @ K @ r)

    # Theorem 2: the selective maximum likelihood estimate, and its covariance.
    reach = 2 / w * np.sqrt(np.diag(Delta)) if offset == "taper" else np.inf
    mode = minimise_with_barrier(P @ x + q, Q, v, reach)
    L_inverse = inv(L)
    estimate = L_inverse @ (x + Z @ P.T @ Q @ (P @ x + q - mode.point) - m)
    middle = P.T @ Q @ P - P.T @ Q @ inv(Q + np.diag(mode.curvature)) @ Q @ P
    cov = L_inverse @ (Z + Z @ middle @ Z) @ L_inverse.T

    def selective_loglik(params):
        """Up to a constant. The inner minimum over the refit is a Gaussian marginal."""
        mean = L @ (np.sqrt(n) * params) + m
        marginal_precision = inv(Delta + P @ Z @ P.T)
        minimum = minimise_with_barrier(P @ mean + q, marginal_precision, mode.point, reach)
        log_density = -(x - mean) @ solve(Z, x - mean) / 2
        log_chance_of_selection = -minimum.value
        return log_density - log_chance_of_selection

    return Transcription(
        params=estimate / np.sqrt(n),
        cov=(cov + unadjusted_cov) / n,
        loglik=selective_loglik,
        fission_params=(x + Sigma @ C1.T @ K @ omega) / np.sqrt(n),
        fission_cov=(Sigma + Sigma @ C1.T @ K @ C1 @ Sigma) / n,
    )


def mardia_excess_kurtosis(rows, precision):
    """Mardia's kurtosis of centred rows, scaled to be 0 for Gaussian ones."""
    p = len(precision)
    squared_distances = np.diag(rows @ precision @ rows.T)
    return np.mean(squared_distances**2) / (p * (p + 2)) - 1


def minimise_with_barrier(mean, Q, start, reach):
    """Minimise (v − mean)′ Q (v − mean) / 2 + Σ log(1/v + 1/reach) over positive v."""

    def objective(v):
        if not (v > 0).all():
            return np.inf
        return (v - mean) @ Q @ (v - mean) / 2 + np.log(1 / v + 1 / reach).sum()

    def curvature(v):
        return 1 / v**2 - 1 / (v + reach) ** 2

    def derivatives(v):
        gradient = Q @ (v - mean) - 1 / v + 1 / (v + reach)
        return gradient, Q + np.diag(curvature(v))

    v = minimise_by_newton(objective, derivatives, start)
    return BarrierMinimum(v, curvature(v), objective(v))


def minimise_by_newton(objective, derivatives, point):
    """Minimise a convex function that is infinite outside its domain.

    `derivatives` returns the gradient and the Hessian at a point.
    """
    for _ in range(500):
        gradient, hessian = derivatives(point)
        step = solve(hessian, gradient)
        decrement = gradient @ step
        length = 1.0
        # Close to the minimum, rounding hides the decrease, so the full step is taken on trust.
        while decrement > 1e-8 and not objective(point - length * step) < objective(point):
            length /= 2
        point = point - length * step
        if decrement < 1e-18:
            return point
    raise AssertionError("the reference did not converge")
