"""What a fit will cost in memory and time, told before the work, with what is valid to do.

With k parameters (the edges and the nodes), inference holds a few k x k matrices and takes a few k³
operations. See docs/large.md, "What it costs".
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from selgraph._common import waits
from selgraph._common.errors import Forecast, warn
from selgraph._common.memory import BYTES_PER_FLOAT, available_bytes, require_memory
from selgraph._common.notes import warning_note
from selgraph._gaussian.covariance import CHEAP_SIDE
from selgraph._gaussian.information import node_matrices
from selgraph._methods.method import Method
from selgraph._samples.sample import Sample

_PANEL_COLUMNS = 500  # work space beside the k x k matrices
_ROW_BLOCK_VALUES = 1_200_000  # work space for the rows' influence
_NODE_MATRICES = 24  # the p x p arrays that selection and the refit hold at once
_KEPT_NODE_MATRICES = 8  # those that inference adds to what is there by then

_OPERATIONS_PER_SOLVE = 10  # times p³
_SOLVES_OF_EBIC = 50
_LONG_SECONDS = 180.0
_LONG_SELECTION_SECONDS = 20.0

_FEW_EDGES_PER_NODE = 3
_USE_SPARSE = "Use lam='sparse', which selects far fewer edges by chance."


@dataclass(frozen=True, kw_only=True)
class Workload:
    """What a method's inference on k parameters takes. A test holds `matrices` to measured peaks.

    Attributes
    ----------
    operations
        Its arithmetic, as a multiple of k³.
    matrices
        How many k x k matrices it holds at once.
    works_on_partial_correlations
        Whether it runs the engine in `_inference.pcor`, which has work space of its own.
    """

    operations: float
    matrices: float
    works_on_partial_correlations: bool


@dataclass(frozen=True, kw_only=True)
class Cost:
    """The cost of a fit that chooses its graph on one sample, and refits it on another."""

    method: Method
    workload: Workload
    selecting: Sample
    refitting: Sample

    def check_selection(self) -> None:
        """Refuse a selection that does not fit in memory, and warn of one that is long or in vain.

        Only selection can tell the size of the graph, so a guess at that size refuses nothing.
        """
        n_nodes = self._n_nodes
        work = f"Selection on {n_nodes} nodes"
        require_memory(_NODE_MATRICES * n_nodes**2, work, "Use fewer nodes.")

        is_tuned = self.method.settings.lam_rule == "ebic"
        n_solves = _SOLVES_OF_EBIC if is_tuned else 1
        seconds = waits.forecast_seconds(n_solves * _OPERATIONS_PER_SOLVE * n_nodes**3)
        if seconds < _LONG_SELECTION_SECONDS:
            return

        n_edges = self._count_edges_by_chance()
        needed_bytes = BYTES_PER_FLOAT * self._count_floats(n_edges)
        if needed_bytes > available_bytes():
            text = (
                f"{self.suggest_remedy(n_edges)} Chance alone selects about {n_edges} edges here, "
                f"and inference on those needs {needed_bytes / 1e9:.0f} GB of memory. The fit will "
                "probably be refused after selection."
            )
            warn(warning_note("too-large", text), Forecast)
        elif seconds > _LONG_SECONDS:
            remedy = _USE_SPARSE if is_tuned else "Use fewer nodes to shorten the wait."
            waits.warn_of_wait(work, seconds, remedy)

    def check_inference(self, n_edges: int) -> None:
        """Refuse inference that does not fit in memory, and warn if it will be long."""
        work = f"Inference on the {n_edges} selected edges"
        remedy = self.suggest_remedy(n_edges)
        require_memory(self._count_floats(n_edges), work, remedy)

        n_params = n_edges + self._n_nodes
        operations = self.workload.operations * n_params**3
        if self.refitting.units is not None and self.method.cov_type != "nonrobust":
            operations += 3 * len(self.refitting.units) * n_params**2  # for the sandwich
        seconds = waits.forecast_seconds(operations)
        if seconds > _LONG_SECONDS:
            waits.warn_of_wait(work, seconds, remedy)

    def suggest_remedy(self, n_edges: int) -> str:
        """Say how to make a fit with this many edges smaller, and keep its intervals valid."""
        is_mostly_chance = self._l1_weight == 0 or n_edges < 2 * self._count_edges_by_chance()
        if is_mostly_chance and not self._has_sparse_penalty:
            return _USE_SPARSE
        if self._has_sparse_penalty and n_edges < _FEW_EDGES_PER_NODE * self._n_nodes:
            return (
                "Use fewer nodes. The graph is sparse already, so a larger lam would help little."
            )
        remedies = (
            "fewer nodes, on grounds other than their correlations; or add what drives them all as "
            f"a covariate; or use method='fission' with seed={self.method.settings.seed} and raise "
            "lam until the fit is small enough. Most of these edges come from strong correlations, "
            "which even a sparse penalty keeps."
        )
        if self._has_sparse_penalty:
            return f"Choose {remedies}"
        return f"{_USE_SPARSE} If that is not enough, choose {remedies}"

    @property
    def _n_nodes(self) -> int:
        return len(self.selecting.cov)

    @property
    def _l1_weight(self) -> float:
        """The typical weight of the ℓ₁ penalty, or 0 if it is yet to be tuned."""
        options = self.method.penalty_options
        lam = options.plan_lam(self._n_nodes, self.selecting.nobs)
        if lam is None:
            return 0.0
        return float(np.median(lam)) * options.l1_ratio

    @property
    def _has_sparse_penalty(self) -> bool:
        """Whether the penalty is at least that of lam="sparse", to rounding."""
        options = self.method.penalty_options
        sparse_weight = options.sparse_l1_weight(self._n_nodes, self.selecting.nobs)
        return self._l1_weight > 0.999 * sparse_weight

    def _count_edges_by_chance(self) -> int:
        """Return how many edges would be selected if the nodes were independent."""
        if self._l1_weight == 0:
            return 0
        variance = np.diag(self.selecting.cov).mean() ** 2 + self.method.sigma**2
        threshold = self._l1_weight * np.sqrt(self.selecting.nobs / variance)
        n_pairs = self._n_nodes * (self._n_nodes - 1) / 2
        return round(2 * special.ndtr(-threshold) * n_pairs)

    def _count_floats(self, n_edges: int) -> float:
        """Return the most floats that a fit with this many edges holds at once."""
        n_nodes = self._n_nodes
        n_params = n_edges + n_nodes

        n_node_matrices = _KEPT_NODE_MATRICES + node_matrices(n_params, n_nodes)
        if self.method.has_correlated_noise:
            n_node_matrices += 3 * n_params
        work_space = _PANEL_COLUMNS * n_params
        if self.workload.works_on_partial_correlations:
            work_space += _ROW_BLOCK_VALUES

        for_parameters = self._count_parameter_matrices(n_params) * n_params**2
        for_inference = for_parameters + n_node_matrices * n_nodes**2 + work_space
        for_selection = _NODE_MATRICES * n_nodes**2
        return max(for_inference, for_selection)

    def _count_parameter_matrices(self, n_params: int) -> float:
        matrices = self.workload.matrices
        units = self.refitting.units
        if units is not None and units.row_level is not None:
            matrices += 1  # the sandwich of the single rows, beside that of the units
        if units is not None and units.working_cov is not None:
            matrices += 2  # the working covariance, and its product with the sensitivity
        if self.refitting.information_varies_by_pair:
            matrices += 1  # a dense factor in the adjustment for selection
        if self.workload.works_on_partial_correlations and n_params <= CHEAP_SIDE:
            matrices += 1  # a small covariance is multiplied out
        return matrices
