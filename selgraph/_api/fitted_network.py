"""One network's data and fit together, with the steps that both kinds of results share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.notes import Note, sort_by_severity
from selgraph._common.types import Floats, Ints, NodeNames, Weights
from selgraph._data.communities import community_codes
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit
from selgraph._report import doubts, pairs, tables
from selgraph._report.differences import Differences
from selgraph._targets.bootstrap import N_BOOT, Draws
from selgraph._targets.hypotheses import HypothesisParser
from selgraph._targets.multiplicity import ADJUSTMENTS
from selgraph._targets.network import WEIGHTS
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import Pivot

_FEWEST_BOOTSTRAP_DRAWS = 99


@dataclass(frozen=True)
class FittedNetwork:
    """Gives a fit the names of its nodes. Its methods check the user's arguments that they take."""

    data: NetworkData
    fit: Fit

    @cached_property
    def parser(self) -> HypothesisParser:
        has_communities = self.data.communities is not None
        return HypothesisParser(
            self.data.nodes, self.fit.support, has_communities, listed=self.fit.graph
        )

    @cached_property
    def parameter_labels(self) -> list[str]:
        return [self.parser.spell(term) for term in self.parser.parameters]

    @cached_property
    def parameter_pivot(self) -> Pivot:
        return self.build_pivots("precision").parameters(self.fit.listed)

    @cached_property
    def doubts(self) -> list[Note]:
        """The notes on the fit that are grave enough to warn of when it is made."""
        correlation = self.data.description.correlation
        return [*self.fit.notes, *doubts.check_estimate(self.fit, self.data.nodes, correlation)]

    def list_notes(self) -> list[Note]:
        method = self.fit.method
        weak_spots = method.find_weak_spots(self.fit, self.data.nodes, self._compute_statistics)
        notes = [*method.list_caveats(), *self.data.notes, *self.doubts, *weak_spots]
        return sort_by_severity(notes + doubts.check_plain_centralities(self.fit))

    def _compute_statistics(self, edges: Ints) -> Floats:
        pivot = self.build_pivots(self.choose_weights(None)).edges(edges)
        return pivot.estimate / pivot.std_err

    def choose_weights(self, weights: Weights | None) -> Weights:
        """Return the user's weights, or else the method's default."""
        return self.fit.traits.weights[0] if weights is None else weights

    def choose_seed(self, seed: int | None) -> int:
        """Return the user's seed, or else the fit's."""
        return self.fit.settings.seed if seed is None else checks.count("seed", seed, 0)

    def build_pivots(
        self, weights: str, n_boot: int = N_BOOT, seed: int | None = None
    ) -> PivotFactory:
        draws = Draws(
            self.choose_seed(seed), checks.count("n_boot", n_boot, _FEWEST_BOOTSTRAP_DRAWS)
        )
        return PivotFactory(
            fit=self.fit,
            communities=community_codes(self.data.communities),
            weights=checks.choice("weights", weights, WEIGHTS),
            draws=draws,
        )

    def tabulate_edges(
        self, alpha: float, weights: str, adjust: Any, top: int | None = None
    ) -> pd.DataFrame:
        pivots = self.build_pivots(weights)
        return tables.tabulate_edges(pivots, self.data.nodes, checks.alpha(alpha), adjust, top)

    def tabulate_pairs(self, alpha: float, negligible: float, adjust: Any) -> pd.DataFrame:
        self.require_all_pairs("pairs()", "gives no test to a pair that was not selected")
        return pairs.tabulate_pairs(
            self.build_pivots("pcor"),
            self.data.nodes,
            alpha=checks.alpha(alpha),
            negligible=checks.number("negligible", negligible, 0, 1),
            adjust=None if adjust is None else checks.choice("adjust", adjust, ADJUSTMENTS),
        )

    def require_all_pairs(self, action: str, reason: str) -> None:
        """Refuse an action that only the edgewise method has. `reason` is said of this method."""
        if not self.fit.traits.estimates_all_pairs:
            raise InputError(
                f"Fit with method='edgewise' to use {action}. {self.fit.method.choice} {reason}."
            )

    def tabulate_centrality(
        self,
        measures: Any,
        alpha: float = 0.05,
        *,
        weights: str = "pcor",
        nodes: NodeNames | None = None,
        adjust: Any = None,
        n_boot: int = N_BOOT,
    ) -> pd.DataFrame:
        pivots = self.build_pivots(weights, n_boot)
        chosen = self.parser.select_nodes(nodes)
        return tables.tabulate_centrality(pivots, chosen, measures, checks.alpha(alpha), adjust)

    def compare_pairs(
        self,
        measure: str,
        alpha: float,
        *,
        weights: str,
        nodes: NodeNames | None,
        adjust: str | None,
        n_boot: int,
    ) -> Differences:
        """Set up the differences in a measure between every two nodes, or every two edges."""
        return Differences(
            pivots=self.build_pivots(weights, n_boot),
            parser=self.parser,
            nodes=self.parser.select_nodes(nodes),
            measure=measure,
            alpha=checks.alpha(alpha),
            adjust=adjust,
        )

    def require_own_selection(self, action: str) -> None:
        """Refuse an action that reruns the selection, if other groups took part in that."""
        if self.fit.group is not None:
            raise InputError(
                f"Fit group {self.fit.group!r} as a network of its own to use {action}. It reruns "
                "the selection, and this graph was selected on all groups together."
            )

    def label_parameters(self, values: Floats) -> pd.Series:
        return pd.Series(values, index=self.parameter_labels, copy=True)

    def label_matrix(self, matrix: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(matrix, index=self.data.nodes, columns=self.data.nodes, copy=True)
