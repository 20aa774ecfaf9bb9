"""The results of a fit: its numbers and figures, and the ways to take them elsewhere."""

from typing import Any

import pandas as pd

from selgraph._api.html_report import HtmlReport
from selgraph._api.plottable import Plottable
from selgraph._common import checks
from selgraph._common.types import FilePath
from selgraph._report import graphs, methods_paragraph
from selgraph._storage import archive
from selgraph._storage import network as stored


class SelectiveGraphResults(Plottable):
    """Estimates, intervals and tests on the selected graph. `fit` and `load` return one.

    Wherever it appears, `weights` is "pcor" or "precision": the edge weights to report and sum.
    `nodes` is a list of names, and `adjust` a method of statsmodels' `multipletests`.

    Attributes
    ----------
    model : SelectiveGraphModel
    nobs : int
    method, cov_type : str
    """

    def __repr__(self) -> str:
        size = f"{len(self._data.nodes)} nodes, {len(self._fit.estimate.support.edges)} edges"
        return f"<SelectiveGraphResults: {self.method}, {size}; see summary()>"

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    def report(
        self,
        path: FilePath,
        alpha: float = 0.05,
        *,
        nodes: Any = None,
        weights: str | None = None,
        adjust: str | None = None,
        measures: Any = None,
        tests: Any = None,
        stability: pd.DataFrame | None = None,
        layout: Any = None,
        long_names: Any = None,
        title: str | None = None,
    ) -> None:
        """Write one self-contained HTML page: a methods paragraph, notes, figures and tables.

        `tests` are hypotheses, as in `t_test`, and `stability` a table from `stability()`. The
        other arguments are as in the plots and in `centrality`. Up to 80 `nodes` get rings and
        grids of differences.
        """
        view = alpha, self._usable_weights(weights), adjust, nodes
        HtmlReport(self, *view, measures, tests, stability, layout, long_names).write(path, title)

    def to_igraph(self, *, weights: str | None = None, signed: bool = False) -> Any:
        """A python-igraph graph. Edges have the columns of `edges`, `sign` and `weight`.

        Most graph algorithms need a positive `weight`, so only `signed` gives it its sign.
        """
        return graphs.to_igraph(self._data, self._weighted_edges(weights, signed))

    def to_networkx(self, *, weights: str | None = None, signed: bool = False) -> Any:
        """A networkx graph, with the attributes of `to_igraph`."""
        return graphs.to_networkx(self._data, self._weighted_edges(weights, signed))

    def save(self, path: FilePath) -> None:
        """Write a file that `selgraph.load` reads. It holds covariances, but no raw rows."""
        with archive.replacing(path) as file:
            archive.write(file, self._fields())

    def _methods(self, alpha: float, adjust: str | None) -> str:
        return methods_paragraph.describe_network(self._data, self._fit, alpha, adjust)

    def _fields(self) -> archive.Fields:
        return stored.fields_of(self._data, self._fit)

    def _weighted_edges(self, weights: str | None, signed: bool) -> pd.DataFrame:
        edges = self.edges(weights=self._usable_weights(weights))
        return graphs.add_weights(edges, checks.flag("signed", signed))
