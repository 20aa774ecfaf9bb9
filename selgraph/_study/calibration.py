"""A coverage study in the image of one fit, on rows that are resampled from its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from selgraph._common.errors import warn
from selgraph._common.notes import warning_note
from selgraph._common.types import Floats
from selgraph._data.network_data import NetworkData
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.scaling import deviation_products, standard_deviations
from selgraph._methods.fit import Fit
from selgraph._samples.estimated import EstimatedCorrelations
from selgraph._samples.sample import Sample
from selgraph._study.focus import is_of_entries
from selgraph._study.generators import build_truth
from selgraph._study.study import run_study
from selgraph._study.truth import Truth

_NO_ROWS = warning_note(
    "calibration-without-data",
    "Run the check on a fit that has the raw data. These results hold none, so it simulates "
    "complete, normally distributed observations, as many as the effective sample size. That "
    "says nothing of your categories, missing values or sampling design.",
)


def check_calibration(
    data: NetworkData,
    fit: Fit,
    *,
    runs: int,
    alpha: float,
    targets: str | Sequence[str] | None,
    seed: int,
    n_jobs: int | None,
) -> pd.DataFrame:
    has_rows = data.sample.units is not None

    def study(truth: Truth, targets: str | Sequence[str] | None) -> pd.DataFrame:
        return run_study(
            truth,
            {fit.method.name: fit.method.reseed(seed)},
            nobs=data.description.nobs if has_rows else data.sample.nobs,
            targets=targets,
            runs=runs,
            alpha=alpha,
            standardize=data.standardize,
            seed=seed,
            n_jobs=n_jobs,
        )

    # The refit, unlike the estimate, is always positive definite.
    on_graph = build_truth(inverse(fit.refit_selected_graph()), data.nodes, data.communities)
    if not has_rows:
        if not data.description.is_plain:
            warn(_NO_ROWS)
        table = study(on_graph, targets)
        table.attrs["rows"] = "Gaussian"
        return table

    as_observed, on_graph = _build_resampled_populations(data, on_graph)
    table = study(as_observed, targets)
    table.attrs["rows"] = "resampled"
    # No edge is exactly absent in the observed rows, so the rates of false edges need more runs.
    is_on_edges = table["target"].map(is_of_entries)
    if is_on_edges.any():
        null_columns = [column for column in table if "null" in column]
        with_absent_edges = study(on_graph, list(table["target"][is_on_edges]))
        table.loc[is_on_edges, null_columns] = with_absent_edges[null_columns].to_numpy()
    return table


def _build_resampled_populations(data: NetworkData, on_graph: Truth) -> tuple[Truth, Truth]:
    """Return the population of the observed rows, and the same moved to have the refitted graph."""
    sample = data.sample
    as_observed = build_truth(sample.cov, data.nodes, data.communities)
    graph_cov = on_graph.cov.to_numpy()
    if isinstance(sample.units, EstimatedCorrelations):
        shifted = replace(sample.units, shift=graph_cov - sample.cov)
        return (
            _ResampledUnits(as_observed.cov, as_observed.communities, _units=sample.units),
            _ResampledUnits(on_graph.cov, on_graph.communities, _units=shifted),
        )
    assert sample.rows is not None
    as_observed = replace(as_observed, _pool=sample.rows.values)
    if as_observed._is_singular:  # no linear map can then give the rows the graph's covariance
        return as_observed, on_graph
    moved_rows = _recolour(sample.rows.values, sample.cov, graph_cov)
    return as_observed, replace(on_graph, _pool=moved_rows)


@dataclass(frozen=True, eq=False, repr=False)
class _ResampledUnits(Truth):
    """The fit's own units, as many as it had, with their categories and missing values."""

    _units: EstimatedCorrelations = field(kw_only=True)

    def _observe(
        self, nobs: int, rng: np.random.Generator, standardize: bool
    ) -> tuple[Sample, Floats]:
        units = self._units.resample(rng)
        scales = standard_deviations(units.cov) if standardize else np.ones(len(self.cov))
        return units.rescale(1 / scales).build_sample(), scales


def _recolour(rows: Floats, cov: Floats, wanted_cov: Floats) -> Floats:
    """Map rows of covariance `cov` to rows of `wanted_cov`, as in Bollen and Stine's bootstrap."""
    deviations = standard_deviations(cov)
    products = deviation_products(cov)
    change = _matrix_power(cov / products, -0.5) @ _matrix_power(wanted_cov / products, 0.5)
    return (rows / deviations) @ change * deviations


def _matrix_power(matrix: Floats, exponent: float) -> Floats:
    eigenvalues, axes = np.linalg.eigh(matrix)
    return axes * eigenvalues**exponent @ axes.T
