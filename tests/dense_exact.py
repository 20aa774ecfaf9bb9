"""The default estimator, transcribed with dense matrices and none of the package's code.

It takes the penalised solution as given. Jacobians are finite differences, sites are updated one
at a time, and the law of an edge is integrated by `quad`.
"""

from types import SimpleNamespace

import numpy as np
from numpy.linalg import inv, solve
from scipy import integrate, special, stats
from statsmodels.tools.numdiff import approx_fprime


def jacobian(function, point):
    return approx_fprime(point, function, 1e-6, centered=True)


def expectation_propagation(Q, b, signs):
    tau, nu, z, cavity = (np.zeros(len(b)) for _ in range(4))
    V = inv(Q)
    for _ in range(25):
        for k in np.flatnonzero(signs):
            c = cavity[k] = 1 / (1 / V[k, k] - tau[k])
            m = c * (V[k] @ (b + nu) / V[k, k] - nu[k])
            z[k] = signs[k] * m / np.sqrt(c)
            r = np.exp(-(z[k] ** 2) / 2) / np.sqrt(2 * np.pi) / special.ndtr(z[k])
            mean, variance = m + signs[k] * np.sqrt(c) * r, c * (1 - r * (z[k] + r))
            change = 1 / variance - 1 / c - tau[k]
            tau[k], nu[k] = tau[k] + change, mean / variance - m / c
            V -= np.outer(V[k], V[k] * change / (1 + change * V[k, k]))
        V = inv(Q + np.diag(tau))
    return V @ (b + nu), V, z, cavity


def transcribe_exact(
    data, results, *, l1_ratio=1.0, randomization=0.5, penalize_diagonal=True, **_
):
    X = np.asarray(data, dtype=float)
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    (n, p), penalised = X.shape, results.selection.precision.to_numpy()
    i, j = np.triu_indices(p)
    c, E = np.where(i == j, 0.5, 1.0), np.flatnonzero(penalised[i, j])
    a, b = i[E], j[E]
    is_edge, diagonal = a != b, np.flatnonzero(a == b)

    def information(A):
        products = A[np.ix_(i, a)] * A[np.ix_(j, b)] + A[np.ix_(i, b)] * A[np.ix_(j, a)]
        return np.outer(c, c[E]) * products

    def to_eta(theta):
        d = theta[diagonal]
        return np.where(is_edge, -theta / np.sqrt(d[a] * d[b]), np.log(d[a]))

    def to_theta(eta):
        d = np.exp(eta[diagonal])
        return np.where(is_edge, -eta * np.sqrt(d[a] * d[b]), d[a])

    refit = refit_on_graph(X.T @ X / n, penalised)
    H, J = information(inv(refit)), jacobian(to_eta, refit[a, b])
    lam = np.broadcast_to(results.selection.lam, (p, p))[i, j] * ((i != j) | penalize_diagonal)
    C1, C2 = -H, information(inv(penalised))
    C2[E, np.arange(len(E))] += (lam * (1 - l1_ratio) * c)[E]
    w = results.selection.omega
    if np.ndim(randomization):
        C1, C2, w = (solve(np.linalg.cholesky(randomization), M) for M in (C1, C2, w))
    else:
        C1, C2, w = (M / randomization for M in (C1, C2, w))

    u, Q, B = np.sqrt(n) * penalised[a, b], C2.T @ C2, C2.T @ C1
    s = np.sign(u) * is_edge
    mu, V, z, cavity = expectation_propagation(Q, Q @ u - C2.T @ w, s)
    if results.method == "fission":
        mu, V, s = u, 0 * V, 0 * s
    force, W = C1.T @ w + B.T @ (mu - u), C1.T @ C1 - B.T @ V @ B

    S0 = J @ inv(H[E]) @ J.T
    influence = (c[E] * (X[:, a] * X[:, b] - (X.T @ X / n)[a, b])) @ inv(H[E]) @ J.T
    S1 = influence.T @ influence / n
    kappa = np.mean((np.diag(S1) / np.diag(S0))[is_edge])
    kappa = 1 if results.cov_type == "nonrobust" else kappa
    xi = {"robust": n / (n + len(E)), "sandwich": 1}.get(results.cov_type, 0)
    S = xi * S1 + (1 - xi) * kappa * S0

    degree = np.count_nonzero(penalised, axis=0) - 1
    f = n / (n - (degree[a] + degree[b]) / 2 - 2)
    L, at_refit = np.diag(f) @ (kappa * J @ inv(H[E])), to_eta(refit[a, b])
    eta = at_refit + L @ force / np.sqrt(n)
    cov = (np.sqrt(np.outer(f, f)) * S + L @ W @ L.T) / n
    # One column for each edge's constraint.
    gamma = L @ B.T @ V * -s * np.sqrt(cavity) / np.where(s, np.diag(V), 1) / np.sqrt(n)

    def upper_tail(k, contrast):
        """For the hypothesis that `contrast`, a function of η, is 0."""
        slopes = jacobian(contrast, eta)
        shift, r = slopes @ gamma[:, k], stats.norm.pdf(z[k]) / stats.norm.cdf(z[k])
        t, v = contrast(eta) + shift * r, slopes @ cov @ slopes - shift**2 * r * (z[k] + r)

        def density(T):
            return np.exp(-(T**2) / (2 * v)) * special.ndtr(z[k] + shift * (T - t) / v)

        reach, exactly = 20 * np.sqrt(v), {"epsabs": 0, "epsrel": 1e-9, "limit": 200}
        above = integrate.quad(density, t, max(t, 0) + reach, **exactly)[0]
        return above / (above + integrate.quad(density, min(t, 0) - reach, t, **exactly)[0])

    def fisher(k, point):
        return np.arctanh(at_refit[k]) + (point[k] - at_refit[k]) / (1 - at_refit[k] ** 2)

    def pcor_tail(k, null):
        return upper_tail(k, lambda point: fisher(k, point) - np.arctanh(null))

    def theta_tail(k, null):
        def log_determinant(point):
            return point[diagonal[a[k]]] + point[diagonal[b[k]]] + np.log(1 - point[k] ** 2)

        slopes = jacobian(log_determinant, at_refit)

        def contrast(point):
            root = np.exp((log_determinant(at_refit) + slopes @ (point - at_refit)) / 2) / f[k]
            return np.arcsinh(-null / root) - fisher(k, point)

        return upper_tail(k, contrast)

    back = jacobian(to_theta, eta)
    return SimpleNamespace(
        params=to_theta(eta),
        cov=back @ cov @ back.T,
        edges=np.flatnonzero(is_edge),
        inflation=f,
        pcor_tail=pcor_tail,
        theta_tail=theta_tail,
    )


def refit_on_graph(cov, start):
    """Iterative proportional scaling, over the edges and the nodes."""
    precision, fitted = start.copy(), inv(start)
    blocks = [np.unique(pair) for pair in np.argwhere(np.triu(start))]
    while np.abs(fitted - cov)[start != 0].max() > 1e-11:
        for nodes in blocks:
            block = np.ix_(nodes, nodes)
            precision[block] += inv(cov[block]) - inv(fitted[block])
            slopes = solve(fitted[block], fitted[nodes])
            fitted += slopes.T @ (cov[block] - fitted[block]) @ slopes
        fitted = inv(precision)
    return precision
