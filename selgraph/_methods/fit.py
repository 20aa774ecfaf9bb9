"""One fit from end to end, on arrays: select, refit, and allow for the selection."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from selgraph._common.errors import FitError, InputError
from selgraph._common.runtime import blas_threads
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.definiteness import (
    is_indefinite,
    smallest_eigenvalue,
)
from selgraph._gaussian.refit import Refit, refit
from selgraph._gaussian.support import Support
from selgraph._inference.entries.barrier import estimate_with_barrier
from selgraph._inference.entries.fission import estimate_by_fission
from selgraph._inference.entries.polyhedral import estimate_in_polyhedron
from selgraph._inference.entries.refit_covariance import RefitCovariance, mardia_kurtosis
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.fission import fission_adjustment
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._inference.pcor.smle import smle_adjustment
from selgraph._methods.cost import Cost
from selgraph._samples.sample import MIN_ROWS, Sample
from selgraph._selection.noise import Noise
from selgraph._selection.select import PenalizedSolution, penalty, select
from selgraph._selection.solver import Penalty, refit_start
from selgraph._settings import Settings
from selgraph._version import __version__


@dataclass(frozen=True)
class Fit:
    """`refit` is the unpenalised precision matrix on `refit_input`, of effective n `refit_nobs`.

    `refit_clusters` is None for independent rows, and `kurtosis` for all but plain ones. `notes`
    are those of the parts of a split. A `group` has a graph that all groups selected together.
    """

    settings: Settings
    selected: PenalizedSolution
    refit_input: Floats
    refit_nobs: int
    refit: Floats
    kurtosis: float | None
    estimate: PrecisionEstimate
    notes: tuple[str, ...] = ()
    refit_clusters: int | None = None
    group: str | None = None
    version: str = __version__

    @property
    def n_units(self) -> int:
        """The independent rows or clusters behind the refit, in effect."""
        return min(self.refit_clusters or self.refit_nobs, self.refit_nobs)


@dataclass(frozen=True)
class SelectedGraph:
    """A selected graph, the noise that helped to select it, and the refit on it."""

    settings: Settings
    selected: PenalizedSolution
    noise: Noise | None
    refit: Refit

    @property
    def penalty(self) -> Penalty:
        return penalty(self.selected.lam, self.settings, len(self.selected.precision))

    def effect(self, coordinates: PcorParametrization) -> SelectionAdjustment | None:
        """Splitting needs no adjustment for selection, and the naive method makes none."""
        if self.noise is None:
            return None
        if self.settings.method == "fission":
            return fission_adjustment(coordinates, self.noise)
        return smle_adjustment(coordinates, self.selected.precision, self.penalty, self.noise)


def fit_sample(sample: Sample, settings: Settings) -> Fit:
    _require_rows(sample, settings)
    selecting, inferring = _split(sample, settings) if settings.method == "split" else (sample,) * 2
    choice = select_and_refit(selecting, inferring, settings)
    with estimating(choice):
        estimate = require_positive_variances(_estimate(inferring, choice))
    notes = selecting.notes + inferring.notes if settings.method == "split" else ()
    return build_fit(choice, inferring, estimate, notes)


def select_and_refit(selecting: Sample, inferring: Sample, settings: Settings) -> SelectedGraph:
    n_nodes, noise, cost = len(selecting.cov), None, Cost(selecting, inferring, settings)
    with blas_threads(n_nodes):
        cost.before_selection()
        if settings.is_randomized:
            noise = Noise.draw(settings.randomization, n_nodes, settings.seed, settings.omega)
        with _blaming_indefinite(selecting.cov):
            selected = select(selecting, noise, settings)
    cost.before_inference(len(Support.of(selected.precision).edges))
    with blas_threads(n_nodes):
        return SelectedGraph(settings, selected, noise, refit_on(selected, inferring))


def refit_on(selected: PenalizedSolution, sample: Sample) -> Refit:
    with _blaming_indefinite(sample.cov):
        start = refit_start(sample.cov, selected.precision)
        return refit(sample.cov, Support.of(selected.precision), start)


@contextmanager
def estimating(choice: SelectedGraph) -> Iterator[None]:
    try:
        with blas_threads(len(choice.refit.support)):
            yield
    except np.linalg.LinAlgError:
        raise FitError(
            "The information matrix of the selected graph is singular to working precision. "
            "Nearly collinear nodes, or too many edges for the rows, cause this. "
            "Merge or drop near-duplicate columns, or use a larger lam."
        ) from None


def require_positive_variances(estimate: PrecisionEstimate) -> PrecisionEstimate:
    if not (estimate.cov.variances > 0).all():
        raise np.linalg.LinAlgError("Rounding has swamped a variance.")
    return estimate


def build_fit(
    choice: SelectedGraph, sample: Sample, estimate: PrecisionEstimate, notes: tuple[str, ...]
) -> Fit:
    precision, units, kurtosis = choice.refit.precision, sample.units, None
    if (rows := sample.rows) is not None:
        kurtosis = (1 + mardia_kurtosis(sample, precision)) / rows.unevenness - 1
    clusters = len(units) if units is not None and units.row_level is not None else None
    of_refit = sample.cov, sample.nobs, precision, kurtosis
    return Fit(choice.settings, choice.selected, *of_refit, estimate, notes, clusters)


@contextmanager
def _blaming_indefinite(cov: Floats) -> Iterator[None]:
    try:
        yield
    except FitError as error:
        if not is_indefinite(cov):
            raise
        least = smallest_eigenvalue(cov)
        raise FitError(
            f"{error} The correlation matrix is indefinite (eigenvalue {least:.2g}), which can "
            "cause this. It is never repaired: drop the columns that the note on it names."
        ) from None


def _estimate(sample: Sample, choice: SelectedGraph) -> PrecisionEstimate:
    settings, refitted, noise = choice.settings, choice.refit, choice.noise
    assert settings.cov_type is not None
    if settings.has_margins:
        coordinates = PcorParametrization(sample, refitted, settings.cov_type)
        return coordinates.adjusted(choice.effect(coordinates))

    method, penalised, weights = settings.method, choice.selected.precision, choice.penalty
    # The barrier's pushes add up along the scale, so "taper" does not adjust that.
    scale_apart = (method, settings.offset) == ("smle", "taper")
    sampling = RefitCovariance.of(sample, refitted, settings.cov_type, scale_apart=scale_apart)
    if method == "polyhedral":
        return estimate_in_polyhedron(sampling, penalised, weights)
    if noise is None:
        return PrecisionEstimate(
            refitted.support, refitted.params, Covariance(sampling.cov / sample.nobs)
        )
    if method == "fission":
        return estimate_by_fission(sampling, noise)
    paper_share, reach = _rule(settings.offset, sample.nobs / (sample.nobs + len(refitted.support)))
    return estimate_with_barrier(
        sampling, penalised, weights, noise, paper_share=paper_share, reach=reach
    )


def _split(sample: Sample, settings: Settings) -> tuple[Sample, Sample]:
    units = sample.units
    assert units is not None
    order = generator(settings.seed, Stream.SPLIT).permutation(len(units))
    cut = round(settings.split * len(order))
    least = MIN_ROWS + len(units) - units.n_free
    if min(cut, len(order) - cut) < least:
        raise InputError(
            f"split={settings.split:g} leaves {cut} {units.name} to select and {len(order) - cut} "
            f"to refit; each part needs at least {least}."
        )
    return units.part(order[:cut]), units.part(order[cut:])


def _require_rows(sample: Sample, settings: Settings) -> None:
    if sample.units is not None:
        return
    advice = "needs the rows of the data, and this model was built from a covariance matrix."
    if settings.method == "split":
        raise InputError(f"method='split' {advice} Use method='fission'.")
    if settings.cov_type != "nonrobust":
        raise InputError(f"cov_type={settings.cov_type!r} {advice} Use cov_type='nonrobust'.")


def _rule(offset: str, weight: float) -> tuple[float, float]:
    """The share of the paper's offset and the barrier's reach, for weight = n / (n + |E|).

    "blend" and "taper" were found by simulation; they are not theorems.
    """
    if offset == "taper":
        return (1 - weight) ** 2, 2 / weight
    return 1.0 if offset == "paper" else 1 - weight, np.inf
