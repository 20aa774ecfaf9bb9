"""What the methods share that select a graph, refit it without a penalty, and then adjust.

They differ only in the last step. See docs/method.md, "The default estimator" and "The other
methods".
"""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from selgraph._common.errors import FitError
from selgraph._common.notes import Note
from selgraph._common.runtime import blas_threads
from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.definiteness import is_indefinite, smallest_eigenvalue
from selgraph._gaussian.refit import Refit, refit
from selgraph._gaussian.support import Support
from selgraph._inference.entries.refit_covariance import RefitCovariance, mardia_excess_kurtosis
from selgraph._inference.estimate import PrecisionEstimate
from selgraph._inference.pcor.parametrization import PcorParametrization, SelectionAdjustment
from selgraph._methods.cost import Cost, Workload
from selgraph._methods.fit import Fit
from selgraph._methods.method import Method
from selgraph._methods.settings import CovType
from selgraph._samples.sample import Sample
from selgraph._selection.noise import Noise
from selgraph._selection.select import PenalizedSolution, PenaltyOptions, select
from selgraph._selection.solver import Penalty, refit_start

# The matrices that the engine on precision entries adds, once its problem loses its simple form.
_MATRICES_OF_GENERAL_PROBLEM = 4


@dataclass(frozen=True, kw_only=True)
class SelectedGraph:
    """A selected graph, the penalty and noise that selected it, and the refit on it."""

    selected: PenalizedSolution
    penalty_options: PenaltyOptions
    noise: Noise | None
    refit: Refit

    @property
    def penalty(self) -> Penalty:
        return self.penalty_options.build_penalty(self.selected.lam, len(self.selected.precision))


class RefitMethod(Method):
    """A method that estimates the selected edges alone, starting from their refit."""

    @abstractmethod
    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        """Return the estimate on the graph, from the sample that refitted it."""

    @property
    @abstractmethod
    def workload(self) -> Workload:
        """What `estimate` costs, so that a user is told of a long or hopeless fit in advance."""

    def fit(self, sample: Sample) -> Fit:
        return self.fit_parts(selecting=sample, refitting=sample)

    def fit_parts(
        self, *, selecting: Sample, refitting: Sample, notes: tuple[Note, ...] = ()
    ) -> Fit:
        """Select the graph on one sample, and estimate it on another or on the same."""
        graph = self.select_and_refit(selecting, refitting)
        with estimating(graph):
            estimate = self.estimate(refitting, graph)
            require_positive_variances(estimate)
        return self.build_fit(graph, refitting, estimate, notes)

    def select_and_refit(self, selecting: Sample, refitting: Sample) -> SelectedGraph:
        n_nodes = len(selecting.cov)
        cost = self.forecast_cost(selecting, refitting)
        with blas_threads(n_nodes):
            cost.check_selection()
            noise = self._draw_noise(n_nodes)
            with _blaming_indefiniteness(selecting.cov):
                selected = select(selecting, noise, self.penalty_options)
        cost.check_inference(selected.n_edges)
        with blas_threads(n_nodes):
            refitted = refit_on(selected, refitting)
        return SelectedGraph(
            selected=selected, penalty_options=self.penalty_options, noise=noise, refit=refitted
        )

    def forecast_cost(self, selecting: Sample, refitting: Sample) -> Cost:
        return Cost(method=self, workload=self.workload, selecting=selecting, refitting=refitting)

    def build_fit(
        self,
        graph: SelectedGraph,
        refitting: Sample,
        estimate: PrecisionEstimate,
        notes: tuple[Note, ...],
    ) -> Fit:
        return Fit(
            method=self,
            selected=graph.selected,
            estimate=estimate,
            refit=graph.refit.precision,
            refit_input=refitting.cov,
            refit_nobs=refitting.nobs,
            refit_design=refitting.describe_design(),
            excess_kurtosis=measure_excess_kurtosis(refitting, graph.refit.precision),
            notes=notes,
        )

    def estimate_refit_covariance(self, sample: Sample, graph: SelectedGraph) -> RefitCovariance:
        """Return the sampling covariance of the refit's precision entries, under `cov_type`."""
        return RefitCovariance.of(sample, graph.refit, self.cov_type, scale_apart=False)

    @property
    def corrects_centralities(self) -> bool:
        """The estimators of precision entries are the paper's, and stay as they were published."""
        return self.workload.works_on_partial_correlations

    @property
    def needs_truncation(self) -> bool:
        return self.workload.works_on_partial_correlations

    @property
    def extra_matrices(self) -> float:
        """The k x k matrices that correlated noise, the sandwich or a ridge add to a workload."""
        is_elastic_net = self.settings.l1_ratio < 1
        if self.has_correlated_noise or self.cov_type == "sandwich" or is_elastic_net:
            return _MATRICES_OF_GENERAL_PROBLEM
        return 0

    def _draw_noise(self, n_nodes: int) -> Noise | None:
        if not self.adds_noise:
            return None
        settings = self.settings
        return Noise.draw(settings.randomization, n_nodes, settings.seed, settings.omega)


class AdjustmentMethod(RefitMethod):
    """A method that allows for selection by an adjustment of the refit's partial correlations.

    All groups of a comparison can share one such adjustment, so these methods can compare groups.

    Attributes
    ----------
    group_cov_types
        The standard errors that it offers for groups. The first is its default.
    """

    group_cov_types: ClassVar[tuple[CovType, ...]]

    @abstractmethod
    def adjust(
        self, graph: SelectedGraph, parametrization: PcorParametrization
    ) -> SelectionAdjustment | None:
        """Return the shift and the added variance that allow for selection, if there are any."""

    def estimate_partial_correlations(
        self, sample: Sample, graph: SelectedGraph
    ) -> PrecisionEstimate:
        """Return the refit with `adjust` applied, on the scale of partial correlations."""
        parametrization = PcorParametrization(sample, graph.refit, self.cov_type)
        return parametrization.adjust(self.adjust(graph, parametrization))


class UnadjustedMethod(AdjustmentMethod):
    """A method that reports the refit as it is."""

    group_cov_types = ("robust",)

    def adjust(self, graph: SelectedGraph, parametrization: PcorParametrization) -> None:
        return None

    def estimate(self, sample: Sample, graph: SelectedGraph) -> PrecisionEstimate:
        if self.cov_type == "robust":
            return self.estimate_partial_correlations(sample, graph)
        cov = self.estimate_refit_covariance(sample, graph).cov / sample.nobs
        return PrecisionEstimate(
            support=graph.refit.support, params=graph.refit.params, cov=Covariance(cov)
        )

    @property
    def workload(self) -> Workload:
        return Workload(
            operations=2,
            matrices=2.3 + self.extra_matrices,
            works_on_partial_correlations=self.cov_type == "robust",
        )


def refit_on(selected: PenalizedSolution, sample: Sample) -> Refit:
    """Fit the selected graph to the sample, without a penalty."""
    with _blaming_indefiniteness(sample.cov):
        start = refit_start(sample.cov, selected.precision)
        return refit(sample.cov, Support.of(selected.precision), start)


@contextmanager
def estimating(graph: SelectedGraph) -> Iterator[None]:
    """Give the work on a graph's parameters its threads, and explain a singular matrix in it."""
    try:
        with blas_threads(len(graph.refit.support)):
            yield
    except np.linalg.LinAlgError:
        raise FitError(
            "Merge or drop columns that are nearly duplicates, or use a larger lam. The "
            "information matrix of the selected graph is singular to working precision. That "
            "happens when nodes are nearly collinear, or when there are too many edges for the "
            "sample size."
        ) from None


def require_positive_variances(estimate: PrecisionEstimate) -> None:
    """Call this inside `estimating`, which turns its error into one for users."""
    if not (estimate.cov.variances > 0).all():
        raise np.linalg.LinAlgError("Rounding has swamped a variance.")


def measure_excess_kurtosis(sample: Sample, precision: Floats) -> float | None:
    if sample.rows is None:
        return None
    # Covariates leave the residuals with unequal variances, which is no sign of heavy tails.
    return (1 + mardia_excess_kurtosis(sample, precision)) / sample.rows.unevenness - 1


@contextmanager
def _blaming_indefiniteness(cov: Floats) -> Iterator[None]:
    """Add to a `FitError` that the matrix is indefinite, if it is."""
    try:
        yield
    except FitError as error:
        if not is_indefinite(cov):
            raise
        raise FitError(
            f"{error} A likely cause is that the correlation matrix is indefinite (eigenvalue "
            f"{smallest_eigenvalue(cov):.2g}), which selgraph never alters. If so, drop one of "
            "the columns that the model's note on that matrix names."
        ) from None
