"""The default estimator, transcribed with dense matrices and none of the package's code.

The penalised solution is taken as given. Jacobians are finite differences, sites are updated one
at a time, and the distribution of an edge is integrated by `quad`. The symbols are those of
docs/method.md, 'The default estimator' and 'One edge'.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.linalg import inv, solve
from scipy import integrate, special, stats
from statsmodels.tools.numdiff import approx_fprime


class Transcription(NamedTuple):
    """The estimates on E, and the upper tails of an edge as functions of (position in E, null)."""

    params: np.ndarray
    cov: np.ndarray
    edges: np.ndarray  # the positions in E that are off the diagonal
    inflation: np.ndarray  # f
    pcor_tail: Callable
    theta_tail: Callable


class Sample(NamedTuple):
    """A correlation matrix, and the influence on it of each row and each cluster."""

    C: np.ndarray
    n: int  # the effective number of rows
    n_of_means: float  # the same for the columns' means, where that is lower
    row_influence: np.ndarray  # rows × p × p
    cluster_influence: np.ndarray | None  # clusters × p × p


class Moments(NamedTuple):
    """The moments of a normal vector whose signs are restricted."""

    mean: np.ndarray
    cov: np.ndarray
    margins: np.ndarray  # z: each cavity's mean, in standard deviations from 0
    cavity_variances: np.ndarray


class Sandwich(NamedTuple):
    """The sandwich S₁, its mean ratio κ to the Gaussian variances, and its weight ξ."""

    cov: np.ndarray
    kappa: float
    xi: float


class Graph:
    """The selected entries E of the upper triangle, and the coordinates η on them."""

    def __init__(self, penalised):
        self.i, self.j = np.triu_indices(len(penalised))
        # An entry off the diagonal appears twice in the matrix, and one on it only once.
        self.halving = np.where(self.i == self.j, 0.5, 1.0)
        self.E = np.flatnonzero(penalised[self.i, self.j])
        # The two nodes of each entry of E.
        self.a = self.i[self.E]
        self.b = self.j[self.E]
        self.is_edge = self.a != self.b
        self.diagonal = np.flatnonzero(self.a == self.b)

    def take(self, matrices):
        """The entries E of a matrix, or of each in a stack."""
        return matrices[..., self.a, self.b]

    def information(self, cov):
        """The columns E of the information matrix of a Gaussian with covariance `cov`."""
        straight = cov[np.ix_(self.i, self.a)] * cov[np.ix_(self.j, self.b)]
        crossed = cov[np.ix_(self.i, self.b)] * cov[np.ix_(self.j, self.a)]
        return np.outer(self.halving, self.halving[self.E]) * (straight + crossed)

    def to_eta(self, theta):
        """Partial correlations on the edges, and logarithms on the diagonal."""
        diagonal = theta[self.diagonal]
        scales = np.sqrt(diagonal[self.a] * diagonal[self.b])
        return np.where(self.is_edge, -theta / scales, np.log(diagonal[self.a]))

    def to_theta(self, eta):
        """The inverse of `to_eta`."""
        diagonal = np.exp(eta[self.diagonal])
        scales = np.sqrt(diagonal[self.a] * diagonal[self.b])
        return np.where(self.is_edge, -eta * scales, diagonal[self.a])


class EdgeTails(NamedTuple):
    """The upper tail of the estimate of edge k, under a null value of that edge."""

    graph: Graph
    eta: np.ndarray
    eta_at_refit: np.ndarray
    cov: np.ndarray  # of η
    margins: np.ndarray  # z
    gamma: np.ndarray  # column k is the shift of η that the constraint on edge k causes
    inflation: np.ndarray  # f

    def of_pcor(self, k, null):
        return self.of_contrast(k, lambda eta: self.fisher(k, eta) - np.arctanh(null))

    def of_theta(self, k, null):
        first = self.graph.diagonal[self.graph.a[k]]
        second = self.graph.diagonal[self.graph.b[k]]

        def log_determinant(eta):
            return eta[first] + eta[second] + np.log(1 - eta[k] ** 2)

        slopes = jacobian(log_determinant, self.eta_at_refit)

        def contrast(eta):
            linearised = log_determinant(self.eta_at_refit) + slopes @ (eta - self.eta_at_refit)
            D = np.exp(linearised / 2) / self.inflation[k]
            return np.arcsinh(-null / D) - self.fisher(k, eta)

        return self.of_contrast(k, contrast)

    def fisher(self, k, eta):
        """Fisher's transform of edge k, linearised at the refit."""
        at_refit = self.eta_at_refit[k]
        return np.arctanh(at_refit) + (eta[k] - at_refit) / (1 - at_refit**2)

    def of_contrast(self, k, contrast):
        """For the hypothesis that `contrast`, a function of η, is 0."""
        slopes = jacobian(contrast, self.eta)
        z = self.margins[k]
        shift = slopes @ self.gamma[:, k]
        mills = inverse_mills_ratio(z)
        observed = contrast(self.eta) + shift * mills
        variance = slopes @ self.cov @ slopes - shift**2 * mills * (z + mills)

        def density(value):
            chance_of_selection = special.ndtr(z + shift * (value - observed) / variance)
            return np.exp(-(value**2) / (2 * variance)) * chance_of_selection

        def mass(start, stop):
            return integrate.quad(density, start, stop, epsabs=0, epsrel=1e-9, limit=200)[0]

        reach = 20 * np.sqrt(variance)
        above = mass(observed, max(observed, 0) + reach)
        below = mass(min(observed, 0) - reach, observed)
        return above / (above + below)


def transcribe_exact(
    data, results, *, l1_ratio=1.0, randomization=0.5, penalize_diagonal=True, clusters=None, **_
):
    """The default estimator or fission, on the graph and with the noise of `results`."""
    sample = complete_sample(data) if clusters is None else clustered_sample(data, clusters)
    n = sample.n
    penalised = results.selection.precision.to_numpy()
    graph = Graph(penalised)
    E = graph.E
    refit = refit_on_graph(sample.C, penalised)
    eta_at_refit = graph.to_eta(graph.take(refit))
    H = graph.information(inv(refit))
    J = jacobian(graph.to_eta, graph.take(refit))

    # The map omega ≈ C1 x + C2 u + r, in units in which the noise is standard normal.
    lam = graph.take(np.broadcast_to(results.selection.lam, penalised.shape))
    if not penalize_diagonal:
        lam = np.where(graph.is_edge, lam, 0)
    penalised_hessian = graph.information(inv(penalised))
    penalised_hessian[E, np.arange(len(E))] += lam * (1 - l1_ratio) * graph.halving[E]
    C1 = whiten(-H, randomization)
    C2 = whiten(penalised_hessian, randomization)
    omega = whiten(results.selection.omega, randomization)

    # The selection.
    u = np.sqrt(n) * graph.take(penalised)
    Q = C2.T @ C2
    B = C2.T @ C1
    signs = np.where(graph.is_edge, np.sign(u), 0)
    moments = propagate_expectations(Q, Q @ u - C2.T @ omega, signs)
    if results.method == "fission":
        moments = moments._replace(mean=u, cov=np.zeros_like(Q))
        signs = np.zeros_like(signs)
    V = moments.cov
    force = C1.T @ omega + B.T @ (moments.mean - u)
    spread = C1.T @ C1 - B.T @ V @ B

    # The estimate.
    S, gain = variance_and_gain(sample, graph, H[E], J, results.cov_type)
    degree = np.count_nonzero(penalised, axis=0) - 1
    f = sample.n_of_means / (sample.n_of_means - (degree[graph.a] + degree[graph.b]) / 2 - 2)
    L = np.diag(f) @ gain
    eta = eta_at_refit + L @ force / np.sqrt(n)
    cov = (np.sqrt(np.outer(f, f)) * S + L @ spread @ L.T) / n

    # One edge. A coordinate with no constraint has the sign 0, and so shifts nothing.
    variances = np.where(signs != 0, np.diag(V), 1)
    constraint_scales = -signs * np.sqrt(moments.cavity_variances) / variances
    tails = EdgeTails(
        graph=graph,
        eta=eta,
        eta_at_refit=eta_at_refit,
        cov=cov,
        margins=moments.margins,
        gamma=L @ B.T @ V * constraint_scales / np.sqrt(n),
        inflation=f,
    )

    theta_by_eta = jacobian(graph.to_theta, eta)
    return Transcription(
        params=graph.to_theta(eta),
        cov=theta_by_eta @ cov @ theta_by_eta.T,
        edges=np.flatnonzero(graph.is_edge),
        inflation=f,
        pcor_tail=tails.of_pcor,
        theta_tail=tails.of_theta,
    )


def variance_and_gain(sample, graph, H_EE, J, cov_type):
    """S, which is n times the covariance of η at the refit, and L before its factor f."""
    S0 = J @ inv(H_EE) @ J.T

    def sandwich(influence_on_C):
        scores = graph.halving[graph.E] * graph.take(influence_on_C)
        influence = scores @ inv(H_EE) @ J.T
        S1 = sample.n * influence.T @ influence
        ratios = np.diag(S1) / np.diag(S0)
        n_units = len(influence)
        return Sandwich(
            cov=S1, kappa=np.mean(ratios[graph.is_edge]), xi=n_units / (n_units + len(graph.E))
        )

    rows = sandwich(sample.row_influence)
    if sample.cluster_influence is None:
        kappa = 1 if cov_type == "nonrobust" else rows.kappa
        xi = {"robust": rows.xi, "sandwich": 1, "elliptical": 0, "nonrobust": 0}[cov_type]
        S = xi * rows.cov + (1 - xi) * kappa * S0
        return S, kappa * J @ inv(H_EE)

    clusters = sandwich(sample.cluster_influence)
    from_clusters = clusters.xi * clusters.cov + (1 - clusters.xi) * clusters.kappa * S0
    from_rows = (rows.xi - clusters.xi) * (rows.cov - rows.kappa * S0)
    S = from_clusters + from_rows
    return S, S @ inv(J).T


def complete_sample(data):
    """The sample of complete, independent rows."""
    rows = stats.zscore(np.asarray(data, dtype=float))
    n = len(rows)
    C = rows.T @ rows / n
    outer_products = rows[:, :, None] * rows[:, None]
    return Sample(
        C=C, n=n, n_of_means=n, row_influence=(outer_products - C) / n, cluster_influence=None
    )


def clustered_sample(data, labels):
    """The sample of pairwise correlations, for rows in the clusters that `labels` name."""
    values = data.to_numpy()
    C = data.corr().to_numpy()
    is_observed = ~np.isnan(values)
    n_rows, p = values.shape

    # Each row's influence on the correlations, the means and the log standard deviations.
    on_corr = np.zeros((n_rows, p, p))
    for i, j in np.ndindex(p, p):
        has_both = is_observed[:, i] & is_observed[:, j]
        x, y = stats.zscore(values[has_both][:, [i, j]]).T
        on_corr[has_both, i, j] = (x * y - C[i, j] * (x**2 + y**2) / 2) / len(x)
    scores = stats.zscore(values, nan_policy="omit")
    n_observed = np.count_nonzero(is_observed, axis=0)
    on_mean = np.nan_to_num(scores) / n_observed
    on_scale = np.nan_to_num((scores**2 - 1) / 2) / n_observed
    row_influence = on_corr + C * (on_scale[:, :, None] + on_scale[:, None])

    # `weights` is clusters × rows. It sums each cluster's rows, with the jackknife's factor.
    is_member = np.unique(labels)[:, None] == labels
    n_clusters = len(is_member)
    shares = np.count_nonzero(is_member, axis=1) / n_rows
    jackknife_factors = np.sqrt(1 - 1 / n_clusters) / (1 - shares)
    weights = np.where(is_member, jackknife_factors[:, None], 0)

    i, j = np.triu_indices(p, 1)
    corr_variances = np.sum((weights @ on_corr[:, i, j]) ** 2, axis=0)
    mean_variances = np.sum((weights @ on_mean) ** 2, axis=0)
    n = round(1 / np.mean(corr_variances / (1 - C[i, j] ** 2) ** 2))
    return Sample(
        C=C,
        n=n,
        n_of_means=min(n, 1 / np.mean(mean_variances)),
        row_influence=row_influence,
        cluster_influence=np.tensordot(weights, row_influence, 1),
    )


def propagate_expectations(Q, linear, signs):
    """The moments of N(Q⁻¹ linear, Q⁻¹), restricted to `signs`. A sign of 0 leaves it free."""
    size = len(linear)
    site_precisions = np.zeros(size)
    site_shifts = np.zeros(size)
    margins = np.zeros(size)
    cavity_variances = np.zeros(size)
    V = inv(Q)
    for _ in range(25):
        for k in np.flatnonzero(signs):
            # The cavity is the distribution of coordinate k without its own site.
            marginal_mean = V[k] @ (linear + site_shifts)
            cavity_variance = 1 / (1 / V[k, k] - site_precisions[k])
            cavity_mean = cavity_variance * (marginal_mean / V[k, k] - site_shifts[k])

            # The moments of the cavity, truncated at 0.
            z = signs[k] * cavity_mean / np.sqrt(cavity_variance)
            mills = inverse_mills_ratio(z)
            mean = cavity_mean + signs[k] * np.sqrt(cavity_variance) * mills
            variance = cavity_variance * (1 - mills * (z + mills))

            # The site that gives those moments, and its rank-one update of V.
            change = 1 / variance - 1 / cavity_variance - site_precisions[k]
            site_precisions[k] += change
            site_shifts[k] = mean / variance - cavity_mean / cavity_variance
            V -= np.outer(V[k], V[k] * change / (1 + change * V[k, k]))

            margins[k] = z
            cavity_variances[k] = cavity_variance
        V = inv(Q + np.diag(site_precisions))
    return Moments(
        mean=V @ (linear + site_shifts), cov=V, margins=margins, cavity_variances=cavity_variances
    )


def refit_on_graph(cov, start):
    """The unpenalised precision matrix with the zeros of `start`, by proportional scaling."""
    precision = start.copy()
    fitted = inv(start)
    edges_and_nodes = [np.unique(pair) for pair in np.argwhere(np.triu(start))]
    while np.abs(fitted - cov)[start != 0].max() > 1e-11:
        for nodes in edges_and_nodes:
            block = np.ix_(nodes, nodes)
            precision[block] += inv(cov[block]) - inv(fitted[block])
            slopes = solve(fitted[block], fitted[nodes])
            fitted += slopes.T @ (cov[block] - fitted[block]) @ slopes
        fitted = inv(precision)
    return precision


def whiten(array, randomization):
    """Ω^(−1/2) times `array`, where `randomization` is Ω itself, or σ for Ω = σ²I."""
    if np.ndim(randomization) == 0:
        return array / randomization
    return solve(np.linalg.cholesky(randomization), array)


def inverse_mills_ratio(z):
    return np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(z)


def jacobian(function, point):
    return approx_fprime(point, function, 1e-6, centered=True)
