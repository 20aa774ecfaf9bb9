"""What a fit will cost in memory and time, told before the work, with what is valid to do."""

import time
from dataclasses import dataclass

import numpy as np
from scipy import special

from selgraph._common.errors import Forecast, warn
from selgraph._common.memory import available_bytes, require_memory
from selgraph._gaussian.covariance import CHEAP_SIDE
from selgraph._gaussian.information import node_matrices
from selgraph._samples.sample import Sample
from selgraph._selection.select import planned_lam, sparse_lam
from selgraph._settings import Settings

_PANEL_COLUMNS = 500  # work space beside the |E| x |E| matrices
_ROW_BLOCK_VALUES = 1_200_000  # work space for the rows' influence
_NODE_MATRICES = 24  # the p x p arrays that selection and the refit hold at once
_KEPT_NODE_MATRICES = 8  # those that inference adds to what is there by then

_LONG_SECONDS, _LONG_SELECTION_SECONDS = 180.0, 20.0
_SLOWEST_RATE = 3e9  # operations a second
# Operations: times p³ for a solve, and times the cube of the parameters for inference.
_PER_SOLVE, _SOLVES_OF_EBIC, _PER_INFERENCE = 10, 50, {"smle": 9, "fission": 4, "polyhedral": 5}
_FEW_EDGES_PER_NODE = 3
_SPARSE = "Use lam='sparse', which selects far fewer edges by chance."


@dataclass(frozen=True)
class Cost:
    """Of a fit whose graph the sample `selecting` chooses, and `inferring` refits."""

    selecting: Sample
    inferring: Sample
    settings: Settings

    def before_selection(self) -> None:
        """Only selection can tell the size of the graph, so a guess at it refuses nothing."""
        p = self._n_nodes
        require_memory(_NODE_MATRICES * p**2, f"Selection on {p} nodes", "Use fewer nodes.")
        is_tuned = self.settings.lam_rule == "ebic"
        solves = _SOLVES_OF_EBIC if is_tuned else 1
        if (seconds := _seconds(solves * _PER_SOLVE * p**3)) < _LONG_SELECTION_SECONDS:
            return
        n_edges = self._edges_by_chance()
        if (needed := 8 * self._floats(n_edges)) > available_bytes():
            warn(
                f"Chance alone selects about {n_edges} edges here, and inference on those needs "
                f"{needed / 1e9:.0f} GB of memory. Expect a refusal after selection. "
                + self.remedy(n_edges),
                Forecast,
            )
        elif seconds > _LONG_SECONDS:
            remedy = _SPARSE if is_tuned else "Fewer nodes would take less."
            warn(f"Selection on {p} nodes will take {_roughly(seconds)}. {remedy}", Forecast)

    def before_inference(self, n_edges: int) -> None:
        work, size = f"Inference on the {n_edges} selected edges", n_edges + self._n_nodes
        require_memory(self._floats(n_edges), work, self.remedy(n_edges))
        operations = _PER_INFERENCE.get(self.settings.method, 2) * size**3
        if self.inferring.units is not None and self.settings.cov_type != "nonrobust":
            operations += 3 * len(self.inferring.units) * size**2
        if (seconds := _seconds(operations)) > _LONG_SECONDS:
            warn(f"{work} will take {_roughly(seconds)}. {self.remedy(n_edges)}", Forecast)

    def remedy(self, n_edges: int) -> str:
        is_mostly_chance = n_edges < 2 * self._edges_by_chance() or not self._l1_weight
        if not self._is_sparse and is_mostly_chance:
            return _SPARSE
        if self._is_sparse and n_edges < _FEW_EDGES_PER_NODE * self._n_nodes:
            return "The graph is sparse already, so only fewer nodes would help much."
        return (
            f"{'' if self._is_sparse else _SPARSE + ' '}Most of these edges come from strong "
            "correlations, which even lam='sparse' keeps. It is valid to choose fewer nodes on "
            "grounds other than their correlations, to adjust for what drives them all as a "
            f"covariate, or to use method='fission' with seed={self.settings.seed} and raise lam "
            "until the fit is small enough."
        )

    @property
    def _n_nodes(self) -> int:
        return len(self.selecting.cov)

    @property
    def _l1_weight(self) -> float:
        """The typical one, or 0 if it is yet to be tuned."""
        lam = planned_lam(self._n_nodes, self.selecting.nobs, self.settings)
        return 0.0 if lam is None else float(np.median(lam)) * self.settings.l1_ratio

    @property
    def _is_sparse(self) -> bool:
        least = sparse_lam(self._n_nodes, self.selecting.nobs, self.settings.sigma)
        return self._l1_weight > 0.999 * least

    def _edges_by_chance(self) -> int:
        if not (weight := self._l1_weight):
            return 0
        variance = np.diag(self.selecting.cov).mean() ** 2 + self.settings.sigma**2
        share = 2 * special.ndtr(-weight * np.sqrt(self.selecting.nobs / variance))
        return round(share * self._n_nodes * (self._n_nodes - 1) / 2)

    def _floats(self, n_edges: int) -> float:
        settings, units, p = self.settings, self.inferring.units, self._n_nodes
        size = n_edges + p
        full_omega = settings.is_randomized and np.ndim(settings.randomization) > 0
        matrices = {"smle": 3.3, "fission": 3.3, "polyhedral": 4.3}.get(settings.method, 2.3)
        matrices += (
            units is not None and units.row_level is not None
        ) + self.inferring.information_varies_by_pair
        if settings.is_exact:
            matrices += 0.9 + 4 * full_omega
        elif full_omega or settings.cov_type == "sandwich" or settings.l1_ratio < 1:
            matrices += 4
        matrices += settings.has_margins and size <= CHEAP_SIDE
        squares = _KEPT_NODE_MATRICES + node_matrices(size, p) + 3 * size * full_omega
        work_space = _PANEL_COLUMNS * size + _ROW_BLOCK_VALUES * settings.has_margins
        return max(matrices * size**2 + squares * p**2 + work_space, _NODE_MATRICES * p**2)


def _seconds(operations: float) -> float:
    """On this machine; 0 if no machine would take long."""
    if operations < _SLOWEST_RATE * _LONG_SELECTION_SECONDS:
        return 0.0
    trial, times = np.ones((600, 600)), []
    for _ in range(3):
        start = time.perf_counter()
        trial @ trial
        times.append(time.perf_counter() - start)
    return operations * min(times) / (2 * len(trial) ** 3)


def _roughly(seconds: float) -> str:
    minutes = seconds / 60
    return f"about {minutes:.0f} minutes" if minutes < 120 else f"about {minutes / 60:.0f} hours"
