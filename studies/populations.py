"""The populations of the coverage studies, by the names that the docs give them."""

from functools import cache

import numpy as np

from selgraph import datasets, simulate
from studies import inputs


class _Independent(simulate.Truth):
    """No edges: each column is resampled on its own."""

    def _draw(self, nobs, rng):
        chosen = rng.integers(len(self._pool), size=(nobs, len(self.cov)))
        return np.take_along_axis(self._pool, chosen, axis=0)


def _independent(table):
    pool = np.asarray(table, dtype=float)
    pool = (pool - pool.mean(axis=0)) / pool.std(axis=0)
    return _Independent(simulate.from_correlation(np.eye(pool.shape[1])).cov, _pool=pool)


def _binary(share):
    return _independent(np.tile(np.arange(100)[:, None] < 100 * share, 20))


def _alternating(n_nodes):
    return ["ab"[node % 2] for node in range(n_nodes)]


def _gaussian(cov):
    return simulate.from_correlation(cov, communities=_alternating(len(cov)))


def _from_pcor(upper):
    return _gaussian(np.linalg.inv(np.eye(len(upper)) - upper - upper.T))


def _star(n_edges, pcor):
    upper = np.zeros((n_edges + 1,) * 2)
    upper[0, 1:] = pcor
    return _from_pcor(upper)


def _chain(n_nodes, correlation):
    return _gaussian(correlation ** np.abs(np.subtract.outer(*[np.arange(n_nodes)] * 2)))


def _scale_free(seed):
    return simulate.scale_free(40, 2, communities=_alternating(40), seed=seed)


def _lattice():
    line = np.eye(6, k=1)
    return _from_pcor(0.22 * (np.kron(line, np.eye(6)) + np.kron(np.eye(6), line)))


def _cliques():
    """Six cliques of five. One more node is joined to two of each, with either sign."""
    upper = np.zeros((31, 31))
    upper[1:, 1:] = 0.17 * np.kron(np.eye(6), np.triu(np.ones((5, 5)), 1))
    upper[0, 1::5], upper[0, 2::5] = 0.2, -0.1
    return _from_pcor(upper)


def _symptoms():
    """Three correlated factors behind 18 skewed items, scored 0 to 3."""
    rng, factor = np.random.default_rng(0), np.arange(18) // 6
    factors = rng.multivariate_normal(np.zeros(3), 0.5 + 0.5 * np.eye(3), 20_000)
    loadings = np.tile(np.linspace(0.5, 0.8, 6), 3)
    latent = (
        factors[:, factor] * loadings + rng.normal(size=(20_000, 18)) * (1 - loadings**2) ** 0.5
    )
    return simulate.from_rows(np.digitize(latent, [0.1, 0.9, 1.5]), communities=list(factor))


@cache
def populations():
    bfi, aomic = inputs.bfi(), datasets.load_aomic()
    traits = [item[0] for item in bfi]
    lognormal = np.random.default_rng(0).lognormal(size=(20_000, 20))
    return {
        "bfi rows": simulate.from_rows(bfi, communities=traits),
        "AOMIC rows": simulate.from_rows(aomic.data, communities=aomic.lobes),
        "AOMIC": simulate.from_correlation(aomic.data.corr(), communities=aomic.lobes),
        "t₇": simulate.from_correlation(bfi.corr(), communities=traits).heavy_tailed(7),
        "no edges": _gaussian(np.eye(30)),
        "star of 10": _star(10, 0.15),
        "star of 25": _star(25, 0.12),
        "chain": _chain(20, 0.9),
        "short chain": _chain(4, 0.5),
        "all 0.8": _gaussian(0.8 + 0.2 * np.eye(20)),
        "scale-free": _scale_free,
        "lattice": _lattice(),
        "cliques": _cliques(),
        "symptoms": _symptoms(),
        "islands": simulate.islands,
        "bfi items": _independent(bfi),
        "binary, 50%": _binary(0.5),
        "binary, 20%": _binary(0.2),
        "binary, 2%": _binary(0.02),
        "log-normal": _independent(lognormal),
    }
