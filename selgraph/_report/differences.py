"""Differences between every two nodes, or every two edges."""

from dataclasses import dataclass
from itertools import combinations
from math import comb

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

EDGE = "edge"
_MOST_NODES = 1000
_FLOATS_PER_PAIR = 30


@dataclass(frozen=True, kw_only=True)
class Grid:
    """The differences as square matrices, in falling order of the compared `values`.

    Attributes
    ----------
    differences
        The row's value less the column's.
    n_left_out
        How many of the weaker edges are not shown.
    """

    measure: str
    names: list[str]
    values: Floats
    differences: Floats
    is_significant: Bools
    n_left_out: int


@dataclass(frozen=True, kw_only=True)
class Differences:
    """The differences in one `measure` among `nodes`. `adjust` treats all as one family."""

    pivots: PivotFactory
    parser: HypothesisParser
    nodes: dict[int, str]
    measure: str
    alpha: float
    adjust: str | None

    def __post_init__(self) -> None:
        if checks.choice("measure", self.measure, (*NODE_TERMS, EDGE)) != EDGE:
            tables.resolve_measures(self.pivots, self.measure)
        if self.adjust is not None:
            checks.choice("adjust", self.adjust, ADJUSTMENTS)
        if len(self.nodes) < 2:
            raise InputError("Choose at least two nodes. Differences need two nodes to compare.")
        is_whole_network = len(self.nodes) == len(self.parser.nodes)
        if is_whole_network and len(self.nodes) > _MOST_NODES:
            self._require_few_pairs()

    def _require_few_pairs(self) -> None:
        compared = "edges" if self.measure == EDGE else "nodes"
        count = len(self._find_edges()) if self.measure == EDGE else len(self.nodes)
        if count > _MOST_NODES:
            raise InputError(
                f"Choose the nodes to compare, with nodes=. {count} {compared} make "
                f"{comb(count, 2):,} pairs, which is too many."
            )

    def tabulate(self, *, with_intervals: bool = True) -> pd.DataFrame:
        """A figure can do without intervals, which for a strength take ten times as long."""
        if self.measure == EDGE:
            table = self._compare_edges(with_intervals)
        else:
            table = self._compare_nodes(with_intervals)
        limits = table[["ci_lower", "ci_upper"]]
        table = table.drop(columns=limits.columns)
        if self.adjust is not None:
            tables.add_adjusted_pvalues(table, self.adjust, self.alpha, self.pivots)
        return table.join(limits)

    def arrange_in_grid(self, table: pd.DataFrame, max_edges: int) -> Grid:
        """Arrange the rows of `tabulate`. Of the edges, only the strongest are kept."""
        names, values = self._list_compared()
        if self.measure == EDGE:
            kept = np.argsort(-np.abs(values), kind="stable")[:max_edges]
        else:
            kept = np.arange(len(names))
        order = kept[np.argsort(-values[kept], kind="stable")]

        is_significant = np.zeros((len(names), len(names)), dtype=bool)
        is_significant[np.triu_indices(len(names), 1)] = tables.is_significant(table, self.alpha)
        is_significant = is_significant | is_significant.T
        return Grid(
            measure=self.measure,
            names=[names[place] for place in order],
            values=values[order],
            differences=np.subtract.outer(values[order], values[order]),
            is_significant=is_significant[np.ix_(order, order)],
            n_left_out=len(names) - len(order),
        )

    def _list_compared(self) -> tuple[list[str], Floats]:
        """Return the names and the estimates of the nodes or edges that are compared."""
        network = self.pivots.network
        if self.measure == EDGE:
            edges = self._find_edges()
            ends = tables.pair_names(network.support[edges], self.parser.nodes)
            return list(ends["node1"] + " – " + ends["node2"]), network.values[edges]
        estimates = [self.pivots.estimate(Term(self.measure, (node,))) for node in self.nodes]
        return list(self.nodes.values()), np.array(estimates)

    def _compare_nodes(self, with_intervals: bool) -> pd.DataFrame:
        rows = []
        with blas_threads():
            for first, second in progress(list(combinations(self.nodes, 2)), "differences"):
                pivot = self.pivots.pivot(
                    [(1.0, Term(self.measure, (first,))), (-1.0, Term(self.measure, (second,)))]
                )
                lower, upper = pivot.interval(self.alpha) if with_intervals else (np.nan, np.nan)
                row = {
                    "node1": self.nodes[first],
                    "node2": self.nodes[second],
                    "measure": self.measure,
                    "estimate": float(pivot.estimate),
                    "pvalue": pivot.default_pvalue(),
                    "ci_lower": float(lower),
                    "ci_upper": float(upper),
                }
                rows.append(row)
        return pd.DataFrame(rows)

    def _find_edges(self) -> Ints:
        """Return the positions of the selected edges that join two of the chosen nodes."""
        fit = self.pivots.fit
        ends = np.array([fit.support.rows, fit.support.cols])[:, fit.edges]
        return fit.edges[np.isin(ends, list(self.nodes)).all(axis=0)]

    def _compare_edges(self, with_intervals: bool) -> pd.DataFrame:
        method = self.pivots.fit.method
        if not method.traits.is_jointly_normal:
            raise InputError(
                f"Compare two edges at a time, with t_test on theta[a, b] terms. {method.choice} "
                "cannot compare all pairs of edges at once."
            )
        edges = self._find_edges()
        require_memory(
            _FLOATS_PER_PAIR * comb(len(edges), 2),
            f"Comparing every two of {len(edges)} edges",
            "Choose fewer nodes, with nodes=.",
        )
        first, second = np.triu_indices(len(edges), 1)
        pivot = self.pivots.compare_edges(edges)
        lower, upper = pivot.interval(self.alpha) if with_intervals else (np.nan, np.nan)

        kind = "pcor" if self.pivots.weights == "pcor" else "theta"
        labels = pd.Index(self.parser.spell_edges(kind, edges), dtype=str)
        return pd.DataFrame({"edge1": labels[first], "edge2": labels[second]}).assign(
            measure=EDGE,
            estimate=pivot.estimate,
            pvalue=pivot.pvalue(),
            ci_lower=lower,
            ci_upper=upper,
        )
