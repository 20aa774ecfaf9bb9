"""A coverage study in the image of one fit."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import warn
from selgraph._common.types import Floats
from selgraph._data.network_data import NetworkData
from selgraph._gaussian.refit import inverse
from selgraph._methods.fit import Fit
from selgraph._samples.estimated import EstimatedCorrelations
from selgraph._samples.sample import Sample
from selgraph._study.focus import is_of_entries
from selgraph._study.generators import build_truth
from selgraph._study.study import OPTIONS, coverage_study
from selgraph._study.truth import Truth

_NO_ROWS = (
    "These results hold no rows, so the check draws complete Gaussian ones, as many as the "
    "effective n. That says nothing of your categories, gaps or clusters: check with the data."
)


def check_calibration(
    data: NetworkData,
    fit: Fit,
    runs: int,
    alpha: float,
    targets: Any,
    seed: int | None,
    n_jobs: int | None,
) -> pd.DataFrame:
    study = partial(
        coverage_study,
        nobs=data.sample.nobs if data.sample.units is None else data.description.nobs,
        settings={fit.settings.method: {name: getattr(fit.settings, name) for name in OPTIONS}},
        runs=runs,
        alpha=alpha,
        standardize=data.standardize,
        seed=fit.settings.seed if seed is None else seed,
        n_jobs=n_jobs,
    )
    # The refit, unlike the estimate, is always positive definite.
    sample, refit_cov = data.sample, inverse(fit.refit)
    sparse = build_truth(refit_cov, data.nodes, data.communities)
    if sample.units is None:
        if not data.description.is_plain:
            warn(_NO_ROWS)
        table = study(sparse, targets=targets)
        table.attrs["rows"] = "Gaussian"
        return table

    own = build_truth(sample.cov, data.nodes, data.communities)
    if isinstance(units := sample.units, EstimatedCorrelations):
        own = _Resampled(own.cov, own.communities, _units=units)
        shifted = replace(units, shift=refit_cov - sample.cov)
        sparse = _Resampled(sparse.cov, sparse.communities, _units=shifted)
    elif (rows := sample.rows) is not None:
        own = replace(own, _pool=rows.values)
        if not own._is_singular:
            sparse = replace(sparse, _pool=_recoloured(rows.values, sample.cov, refit_cov))
    table = study(own, targets=targets)
    table.attrs["rows"] = "resampled"
    of_edges = table["target"].map(is_of_entries)
    if of_edges.any():
        columns = [column for column in table if "null" in column]
        of_absent = study(sparse, targets=table["target"][of_edges])
        table.loc[of_edges, columns] = of_absent[columns].to_numpy()
    return table


@dataclass(frozen=True, eq=False, repr=False)
class _Resampled(Truth):
    """The fit's own rows or clusters, as many as it had, with their categories and gaps."""

    _units: EstimatedCorrelations = field(kw_only=True)

    def _observe(
        self, nobs: int, rng: np.random.Generator, standardize: bool
    ) -> tuple[Sample, Floats]:
        units = self._units.redrawn(rng.integers(len(self._units), size=len(self._units)))
        scales = np.sqrt(np.diag(units.cov)) if standardize else np.ones(len(self.cov))
        shift = units.shift / np.outer(scales, scales)
        return replace(units, scales=units.scales * scales, shift=shift).sample(), scales


def _recoloured(rows: Floats, cov: Floats, wanted: Floats) -> Floats:
    """The rows with covariance `wanted`, as in Bollen and Stine's bootstrap."""
    deviations = np.sqrt(np.diag(cov))
    units = np.outer(deviations, deviations)
    change = _power(cov / units, -0.5) @ _power(wanted / units, 0.5)
    return (rows / deviations) @ change * deviations


def _power(matrix: Floats, exponent: float) -> Floats:
    values, axes = np.linalg.eigh(matrix)
    return axes * values**exponent @ axes.T
