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


def plain(data):
    """The matrix, its n, and each row's influence on it, as an n x p x p array."""
    X = stats.zscore(np.asarray(data, dtype=float))
    n, C = len(X), X.T @ X / len(X)
    return SimpleNamespace(C=C, n=n, of_means=n, rows=(X[:, :, None] * X[:, None] - C) / n)


def pairwise_in_clusters(data, labels):
    X, C = data.to_numpy(), data.corr().to_numpy()
    seen, (N, p) = ~np.isnan(X), X.shape
    on_corr = np.zeros((N, p, p))
    for i, j in np.ndindex(p, p):
        both = seen[:, i] & seen[:, j]
        x, y = stats.zscore(X[both][:, [i, j]]).T
        on_corr[both, i, j] = (x * y - C[i, j] * (x**2 + y**2) / 2) / both.sum()
    Z = stats.zscore(X, nan_policy="omit")
    on_mean, on_scale = (np.nan_to_num(part) / seen.sum(axis=0) for part in (Z, (Z**2 - 1) / 2))
    rows = on_corr + C * (on_scale[:, :, None] + on_scale[:, None])

    members = np.unique(labels)[:, None] == labels
    weights = members * np.sqrt(1 - 1 / len(members)) / (1 - members.mean(axis=1))[:, None]
    i, j = np.triu_indices(p, 1)
    variances = np.sum((weights @ on_corr[:, i, j]) ** 2, axis=0)
    n = round(1 / np.mean(variances / (1 - C[i, j] ** 2) ** 2))
    of_means = 1 / np.mean(np.sum((weights @ on_mean) ** 2, axis=0))
    clusters = np.tensordot(weights, rows, 1)
    return SimpleNamespace(C=C, n=n, of_means=min(n, of_means), rows=rows, clusters=clusters)


def transcribe_exact(
    data, results, *, l1_ratio=1.0, randomization=0.5, penalize_diagonal=True, clusters=None, **_
):
    sample = plain(data) if clusters is None else pairwise_in_clusters(data, clusters)
    n, p, penalised = sample.n, len(sample.C), results.selection.precision.to_numpy()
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

    refit = refit_on_graph(sample.C, penalised)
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

    def sandwich(units):
        influence = (c[E] * units[:, a, b]) @ inv(H[E]) @ J.T
        S1 = n * influence.T @ influence
        return S1, np.mean((np.diag(S1) / np.diag(S0))[is_edge]), len(units) / (len(units) + len(E))

    S0 = J @ inv(H[E]) @ J.T
    S1, kappa, xi = sandwich(sample.rows)
    if clusters is None:
        kappa = 1 if results.cov_type == "nonrobust" else kappa
        xi = {"robust": xi, "sandwich": 1}.get(results.cov_type, 0)
        S, gain = xi * S1 + (1 - xi) * kappa * S0, kappa * J @ inv(H[E])
    else:
        S2, kappa2, xi2 = sandwich(sample.clusters)
        S = xi2 * S2 + (1 - xi2) * kappa2 * S0 + (xi - xi2) * (S1 - kappa * S0)
        gain = S @ inv(J).T

    degree = np.count_nonzero(penalised, axis=0) - 1
    f = sample.of_means / (sample.of_means - (degree[a] + degree[b]) / 2 - 2)
    L, at_refit = np.diag(f) @ gain, to_eta(refit[a, b])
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
