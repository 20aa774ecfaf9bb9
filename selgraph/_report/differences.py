"""Differences between every two nodes, or every two edges."""

from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import blas_threads, progress
from selgraph._common.types import Bools, Floats, Ints
from selgraph._report import tables
from selgraph._targets.hypotheses import HypothesisParser
from selgraph._targets.multiplicity import ADJUSTMENTS
from selgraph._targets.network import NODE_TERMS, Term
from selgraph._targets.pivot_factory import PivotFactory
from selgraph._targets.pivots import NormalPivot

EDGE = "edge"
_MOST_NODES = 1000
_FLOATS_PER_PAIR = 30


@dataclass(frozen=True)
class Grid:
    """The same as square matrices, in falling order of `values`. A gap is row minus column."""

    measure: str
    names: list[str]
    values: Floats
    gaps: Floats
    is_significant: Bools
    n_left_out: int


@dataclass(frozen=True)
class Differences:
    """Of one `measure` among `nodes`. `adjust` treats all the pairs as one family."""

    analysis: PivotFactory
    language: HypothesisParser
    nodes: dict[int, str]
    measure: Any
    alpha: float
    adjust: Any

    def __post_init__(self) -> None:
        if checks.choice("measure", self.measure, (*NODE_TERMS, EDGE)) != EDGE:
            tables.usable_measures(self.analysis, self.measure)
        if self.adjust is not None:
            checks.choice("adjust", self.adjust, ADJUSTMENTS)
        if len(self.nodes) < 2:
            raise InputError("Differences need at least two nodes.")
        if len(self.nodes) == len(self.language.nodes) > _MOST_NODES:
            count, things = len(self.nodes), "nodes"
            if self.measure == EDGE:
                count, things = len(self._edges()), "edges"
            if count > _MOST_NODES:
                raise InputError(
                    f"{count} {things} make {comb(count, 2):,} pairs. Choose the nodes to "
                    "compare, with nodes=."
                )

    def table(self, with_intervals: bool = True) -> pd.DataFrame:
        """A strength's interval takes ten times as long as its test."""
        table = self._of_edges() if self.measure == EDGE else self._of_nodes(with_intervals)
        limits = table[["ci_lower", "ci_upper"]]
        table = table.drop(columns=limits.columns)
        if self.adjust is not None:
            tables.add_adjusted(table, self.adjust, self.alpha, self.analysis.draws.n_boot)
        return table.join(limits)

    def grid(self, table: pd.DataFrame, max_edges: int) -> Grid:
        """From the `table`. Of the edges, only the strongest are kept."""
        network = self.analysis.network
        if self.measure == EDGE:
            edges = self._edges()
            ends = tables.pair_names(network.support[edges], self.language.nodes)
            names, values = list(ends["node1"] + " – " + ends["node2"]), network.values[edges]
            kept = np.argsort(-np.abs(values), kind="stable")[:max_edges]
        else:
            targets = (network.target([(1.0, Term(self.measure, (node,)))]) for node in self.nodes)
            names, values = list(self.nodes.values()), np.array(list(map(network.value, targets)))
            kept = np.arange(len(names))
        is_significant = np.zeros((len(names),) * 2, dtype=bool)
        is_significant[np.triu_indices(len(names), 1)] = tables.significant(table, self.alpha)
        order = kept[np.argsort(-values[kept], kind="stable")]
        return Grid(
            self.measure,
            [names[place] for place in order],
            values[order],
            np.subtract.outer(values[order], values[order]),
            (is_significant | is_significant.T)[np.ix_(order, order)],
            len(names) - len(order),
        )

    def _of_nodes(self, with_intervals: bool) -> pd.DataFrame:
        rows, kind = [], self.measure
        with blas_threads():
            for first, second in progress(list(combinations(self.nodes, 2)), "differences"):
                difference = [(1.0, Term(kind, (first,))), (-1.0, Term(kind, (second,)))]
                pivot = self.analysis.pivot(difference)
                limits = pivot.interval(self.alpha) if with_intervals else (np.nan, np.nan)
                numbers = map(float, (pivot.estimate, tables.pvalue_of(pivot), *limits))
                rows.append((self.nodes[first], self.nodes[second], kind, *numbers))
        columns = ["node1", "node2", "measure", "estimate", "pvalue", "ci_lower", "ci_upper"]
        return pd.DataFrame(rows, columns=columns)

    def _edges(self) -> Ints:
        support = self.analysis.network.support
        ends = np.array([support.rows, support.cols])[:, support.edges]
        return support.edges[np.isin(ends, list(self.nodes)).all(axis=0)]

    def _of_edges(self) -> pd.DataFrame:
        analysis, edges = self.analysis, self._edges()
        if analysis.fit.estimate.polyhedron is not None:
            raise InputError("Under method='polyhedral', compare two edges with t_test.")
        require_memory(
            _FLOATS_PER_PAIR * comb(len(edges), 2),
            f"Comparing every two of {len(edges)} edges",
            "Choose fewer, with nodes=.",
        )
        first, second = np.triu_indices(len(edges), 1)
        values, cov = analysis.network.values[edges], analysis.edge_cov(edges)
        variances = np.diag(cov)[first] + np.diag(cov)[second] - 2 * cov[first, second]
        pivot = NormalPivot(values[first] - values[second], np.sqrt(variances))
        kind = "pcor" if analysis.weights == "pcor" else "theta"
        labels = pd.Index(self.language.spell_edges(kind, edges), dtype=str)
        lower, upper = pivot.interval(self.alpha)
        return pd.DataFrame({"edge1": labels[first], "edge2": labels[second]}).assign(
            measure=EDGE,
            estimate=pivot.estimate,
            pvalue=pivot.pvalue(),
            ci_lower=lower,
            ci_upper=upper,
        )
