"""Simulated data as studies collect them: a latent network, seen through categories and gaps."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy import special

import selgraph as sg
from selgraph import simulate

_WITHIN_CLUSTER_CORRELATION, _SIZE_SPREAD = 0.3, 0.6


def symmetric(n_categories):
    """Cuts at equal steps over ±2.5 standard deviations."""
    return tuple(np.linspace(-2.5, 2.5, n_categories + 1)[1:-1])


def skewed(n_categories):
    """The lowest category holds 80% of two, and 60% of more; each next one 0.6 of the last."""
    first, rest = (0.8 if n_categories == 2 else 0.6), 0.6 ** np.arange(n_categories - 1)
    return tuple(special.ndtri(np.cumsum([first, *(1 - first) * rest / rest.sum()])[:-1]))


def with_shares(*shares):
    """Cuts that give the lowest categories these shares, and the highest the rest."""
    return tuple(special.ndtri(np.cumsum(shares)))


def at_random(share):
    return lambda rows, rng: rng.random(rows.shape) < share


def in_three_columns(rows, rng):
    return (rng.random(rows.shape) < 0.7) & (np.arange(rows.shape[1]) < 3)


def given_first_three(rows, rng):
    """Missing at random: about 30% of each other column, more where one of those three is high."""
    causes = rows[:, np.arange(rows.shape[1]) % 3]
    gaps = rng.random(rows.shape) < special.expit(1.5 * causes - 1.2)
    gaps[:, :3] = False
    return gaps


def three_forms(rows, rng):
    """All answer a quarter of the items, and each row skips one of the other three quarters."""
    return np.arange(rows.shape[1]) % 4 == 1 + np.arange(len(rows))[:, None] % 3


@dataclass(frozen=True)
class Collection:
    """How the latent rows are seen, and the `options` of the model that is given them.

    `cuts` go to the columns in turn; None leaves one continuous. Every third is mirrored,
    unless `is_mirrored` is false.
    """

    options: dict
    cuts: Sequence = (None,)
    gaps: object = None
    n_clusters: int = 0
    has_covariates: bool = False
    is_log_normal: bool = False
    is_mirrored: bool = True

    def ignoring(self, **options):
        return replace(self, options=options)


@dataclass(frozen=True, eq=False, repr=False)
class Collected(simulate.Truth):
    _collection: Collection = field(kw_only=True)

    def _observe(self, nobs, rng, standardize):
        model = self.draw_model(nobs, rng)
        return model._data.sample, model._data.scales

    def draw_model(self, nobs, rng):
        how, rows = self._collection, self._draw(nobs, rng)
        options, covariates = dict(how.options), {}
        if how.n_clusters:
            labels = _unequal_clusters(nobs, how.n_clusters, rng)
            shared = self._draw(how.n_clusters, rng)[labels]
            weights = np.sqrt([_WITHIN_CLUSTER_CORRELATION, 1 - _WITHIN_CLUSTER_CORRELATION])
            rows = weights[0] * shared + weights[1] * rows
            options |= {"clusters": labels} if options.get("clusters") else {}
        if how.has_covariates:
            covariates = {"age": rng.normal(size=nobs), "sex": rng.integers(2, size=nobs) - 0.5}
            rows += 0.4 * (covariates["age"] + covariates["sex"])[:, None]
        gaps = how.gaps(rows, rng) if how.gaps else np.zeros(rows.shape, dtype=bool)
        table = pd.DataFrame(_answers(rows, how), columns=self.cov.columns).mask(gaps)
        with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
            return _model(table, covariates, options)


def resample(rows, options):
    """The population of these rows, whose matrix is the one that `options` give them."""
    rows = rows.astype(float)
    with warnings.catch_warnings(action="ignore", category=sg.SelgraphWarning):
        corr = sg.SelectiveGraphModel(rows, **options).corr
    return Collected(corr, _pool=rows.to_numpy(), _collection=Collection(options))


def _model(table, covariates, options):
    if options.get("as_matrix"):
        return sg.SelectiveGraphModel.from_covariance(table.corr(), len(table))
    if covariates:
        formula = ". ~ " + " + ".join(covariates)
        return sg.SelectiveGraphModel.from_formula(formula, table.assign(**covariates), **options)
    return sg.SelectiveGraphModel(table, **options)


def _answers(rows, how):
    for place, column in enumerate(rows.T):
        if (cuts := how.cuts[place % len(how.cuts)]) is not None:
            is_mirrored = how.is_mirrored and place % 3 == 2
            column[:] = np.digitize(column, -np.flip(cuts) if is_mirrored else cuts)
    return np.exp(rows) if how.is_log_normal else rows


def _unequal_clusters(nobs, n_clusters, rng):
    """Log-normal sizes, of at least one row."""
    sizes = rng.lognormal(sigma=_SIZE_SPREAD, size=n_clusters)
    extra = rng.multinomial(nobs - n_clusters, sizes / sizes.sum())
    return np.repeat(np.arange(n_clusters), 1 + extra)
