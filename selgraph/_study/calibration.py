"""A coverage study in the image of one fit."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selgraph._data.prepare import Prepared
from selgraph._gaussian.refit import inverse
from selgraph._inference.fit import Fit
from selgraph._study.focus import term_of
from selgraph._study.generators import labelled
from selgraph._study.study import OPTIONS, coverage_study
from selgraph._targets.network import PAIR_TERMS
from selgraph._types import Floats


def calibration(
    data: Prepared,
    fit: Fit,
    runs: int,
    alpha: float,
    targets: Any,
    seed: int | None,
    n_jobs: int | None,
) -> pd.DataFrame:
    study = partial(
        coverage_study,
        nobs=data.sample.nobs,
        settings={fit.settings.method: {name: getattr(fit.settings, name) for name in OPTIONS}},
        runs=runs,
        alpha=alpha,
        standardize=data.standardize,
        seed=fit.settings.seed if seed is None else seed,
        n_jobs=n_jobs,
    )
    population = partial(labelled, nodes=data.nodes, communities=data.communities)
    # The refit, unlike the estimate, is always positive definite.
    sample, refit_cov = data.sample, inverse(fit.refit)
    if sample.rows is None:
        table = study(population(refit_cov), targets=targets)
        table.attrs["rows"] = "Gaussian"
        return table

    own = population(sample.cov, pool=sample.rows.values)
    table = study(own, targets=targets)
    table.attrs["rows"] = "resampled"
    of_edges = table["target"].map(term_of).isin(PAIR_TERMS)
    if of_edges.any():
        pool = None if own._is_singular else _recoloured(sample.rows.values, sample.cov, refit_cov)
        sparse = study(population(refit_cov, pool=pool), targets=table["target"][of_edges])
        columns = [column for column in table if "null" in column]
        table.loc[of_edges, columns] = sparse[columns].to_numpy()
    return table


def _recoloured(rows: Floats, cov: Floats, wanted: Floats) -> Floats:
    """The rows with covariance `wanted`, as in Bollen and Stine's bootstrap."""
    deviations = np.sqrt(np.diag(cov))
    units = np.outer(deviations, deviations)
    change = _power(cov / units, -0.5) @ _power(wanted / units, 0.5)
    return (rows / deviations) @ change * deviations


def _power(matrix: Floats, exponent: float) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    return axes * values**exponent @ axes.T
