"""What a method does that selects a graph, and yet estimates every pair of nodes.

Its estimates come from the saturated fit, so they are for the true network. The graph only decides
which edges are reported, and each of those allows for its own selection. Groups can share one such
graph. See docs/method.md, "The edgewise method".
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from selgraph._common.errors import FitError, UnsuitableDataError
from selgraph._common.memory import require_memory
from selgraph._common.notes import Note
from selgraph._common.runtime import blas_threads
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT, smallest_eigenvalue
from selgraph._inference.saturated.estimate import estimate_saturated, fit_saturated
from selgraph._inference.saturated.gaps import CovarianceGaps, locate_gaps, standardize_gaps
from selgraph._methods.fit import Fit
from selgraph._methods.method import Method
from selgraph._methods.refitting import measure_excess_kurtosis
from selgraph._methods.settings import CovType
from selgraph._samples.sample import Sample
from selgraph._selection.select import PenalizedSolution, select_as_qgraph

_SPARE_OBSERVATIONS = 10  # the fewest beyond the number of nodes
_NODE_MATRICES = 260  # the p x p arrays of EBIC's path and of the saturated fit
_WEAKEST_EIGENVALUE = 1e3 * NO_VARIANCE_LEFT  # below this, no digit of a standard error is left


@dataclass(frozen=True)
class GappedGraph:
    """A selected graph, how far each edge was from being left out, and notes on the graph."""

    selected: PenalizedSolution
    gaps: CovarianceGaps
    notes: list[Note]


class AllPairsMethod(Method):
    """A method whose estimate covers all pairs, with a gap at each selected edge."""

    group_cov_types: ClassVar[tuple[CovType, ...]] = ("robust",)

    @abstractmethod
    def check_sample(self, sample: Sample) -> list[Note]:
        """Return the doubts about a sample that can be fitted."""

    @abstractmethod
    def check_graph(self, selected: PenalizedSolution, sample: Sample) -> list[Note]:
        """Return the remarks on a graph, which this sample selected."""

    def fit(self, sample: Sample) -> Fit:
        self.require_saturated_fit(sample)
        return self.estimate(sample, self.select_graph(sample))

    def require_saturated_fit(self, sample: Sample) -> None:
        """Refuse a sample whose covariance matrix cannot be inverted with any precision."""
        n_nodes = len(sample.cov)
        needed = n_nodes + _SPARE_OBSERVATIONS
        if sample.degrees_of_freedom < needed:
            raise UnsuitableDataError(
                "Use the default method, method='smle', which works with few observations. "
                f"{self.choice} estimates every pair of the {n_nodes} nodes, so it needs at least "
                f"{needed} observations. These data count as {sample.degrees_of_freedom:.0f}."
            )
        eigenvalue = smallest_eigenvalue(sample.cov)
        if eigenvalue < _WEAKEST_EIGENVALUE:
            flaw = "indefinite" if eigenvalue < 0 else "nearly singular"
            raise UnsuitableDataError(
                "Use the default method, method='smle', or drop a column that nearly repeats "
                f"others. The correlation matrix is {flaw} (eigenvalue {eigenvalue:.2g}), and "
                f"{self.choice} needs one that is positive definite. selgraph never alters it."
            )

    def select_graph(self, sample: Sample) -> GappedGraph:
        """Select the edges, and find the gap of each."""
        n_nodes = len(sample.cov)
        work = f"{self.choice} on {n_nodes} nodes"
        require_memory(_NODE_MATRICES * n_nodes**2, work, "Use the default method, or fewer nodes.")
        with blas_threads(n_nodes):
            selected, path = select_as_qgraph(sample, self.penalty_options)

        n_params = n_nodes + selected.n_edges
        work = f"Inference on the {selected.n_edges} selected edges"
        require_memory(1.1 * n_params**2, work, "Use a larger ebic_gamma or lam, or fewer nodes.")
        penalty = self.penalty_options.build_penalty(selected.lam, n_nodes)
        try:
            with blas_threads(n_params):
                gaps = locate_gaps(selected, penalty, path)
        except np.linalg.LinAlgError:
            raise FitError(
                "Merge or drop columns that are nearly duplicates. The information matrix of the "
                "selected graph is singular to working precision."
            ) from None
        return GappedGraph(selected, gaps, self.check_graph(selected, sample))

    def estimate(self, sample: Sample, graph: GappedGraph, share: float = 1.0) -> Fit:
        """Estimate all pairs. `share` is this sample's part in the matrix that selected."""
        with blas_threads(len(sample.cov)):
            saturated = fit_saturated(sample.cov)
            estimate = estimate_saturated(sample, saturated, self.cov_type)
            gaps = standardize_gaps(graph.gaps, saturated, estimate, share)
            excess_kurtosis = measure_excess_kurtosis(sample, saturated.precision)
        return Fit(
            method=self,
            selected=graph.selected,
            estimate=replace(estimate, gaps=gaps),
            refit=saturated.precision,
            refit_input=sample.cov,
            refit_nobs=sample.nobs,
            refit_design=sample.describe_design(),
            excess_kurtosis=excess_kurtosis,
            notes=(*self.check_sample(sample), *graph.notes),
        )

    @property
    def needs_truncation(self) -> bool:
        return True
