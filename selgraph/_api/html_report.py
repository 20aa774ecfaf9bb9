"""What a report shows of one network or of groups, and its HTML page."""

import io
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from selgraph._common.errors import SelgraphWarning, warn
from selgraph._common.types import FilePath
from selgraph._figures import intervals, studies
from selgraph._figures.axes import off_screen
from selgraph._report import markup
from selgraph._report.methods_paragraph import CITATION
from selgraph._report.rendering import FitSummary
from selgraph._storage.archive import replacing

_MOST_COMPARED_NODES, _MOST_COMPARED_EDGES, _MOST_VECTOR_EDGES = 80, 1000, 3000
_NO_FIGURES = "Figures need matplotlib, which comes with selgraph's extra 'plot'."
_SEED_ONLY = (
    "The same data were refitted with fresh noise. This shows which edges are due to the seed, and "
    "not which would replicate. It is no reason to choose another seed."
)
_CENTRALITY = (
    "Noise inflates the plug-in estimate of a strength or of R², so go by the interval. Unless the "
    "intervals are simultaneous, they do not hold for a node that was picked by its estimate."
)


class Drawing(NamedTuple):
    caption: str
    draw: Callable[[], Any]

    def saved(self, kind: str) -> bytes:
        with off_screen():
            figure = np.ravel(self.draw())[0].figure
            figure.savefig(file := io.BytesIO(), format=kind, dpi=200, metadata=_undated(kind))
        return file.getvalue()


def _undated(kind: str) -> dict[str, None]:
    return {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind, {})


@dataclass(frozen=True)
class HtmlReport:
    """`results` are of either kind. `worded` respells notes. The rest are `report`'s arguments."""

    results: Any
    alpha: float
    weights: str
    adjust: str | None
    nodes: Any = None
    measures: Any = None
    tests: Any = None
    stability: pd.DataFrame | None = None
    layout: Any = None
    long_names: Any = None
    worded: Callable[[str], str] = str

    @cached_property
    def summary(self) -> FitSummary:
        return self.results.summary(self.alpha, weights=self.weights).reworded(self.worded)

    @cached_property
    def edges(self) -> pd.DataFrame:
        return self.results.edges(self.alpha, weights=self.weights, adjust=self.adjust)

    @cached_property
    def centrality(self) -> pd.DataFrame:
        return self.results.centrality(self.measures, adjust=self.adjust, **self._view)

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        results, view = self.results, self._view | {"adjust": self.adjust}
        labels = results._labelled(self.alpha, self.weights, self.adjust)
        look = {"layout": self.layout, "long_names": self.long_names}
        look["predictability"] = results.method != "polyhedral" and self._is_small
        of = "the groups' differences in " * self._has_groups
        drawings = {
            "network": Drawing(
                "The selected network. An edge that is not drawn is not shown to be absent.",
                lambda: results.plot_network(**view, **look),
            ),
            "edges": Drawing(f"Intervals of {of}edges.", lambda: results.plot_edges(**view)),
            "centrality": Drawing(
                f"Intervals of {of}centralities.",
                lambda: intervals.centrality_panels(self.centrality, labels, None),
            ),
        }
        if self.stability is not None:
            drawings["stability"] = Drawing(
                _SEED_ONLY, lambda: results.plot_stability(self.stability)
            )
        return drawings

    def grid(self, measure: str) -> Drawing:
        things = "edges" if measure == "edge" else "nodes"
        return Drawing(
            f"Differences between every two {things}, with the false discovery rate controlled.",
            lambda: self.results.plot_differences(measure, **self._view),
        )

    def write(self, path: FilePath, title: str | None) -> None:
        with replacing(path) as file:
            file.write(self.html(title).encode())

    def html(self, title: str | None = None) -> str:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SelgraphWarning)
            sections = self._sections()
        doubts = [
            self.worded(str(one.message)) for one in caught if one.category is SelgraphWarning
        ]
        for message in dict.fromkeys(str(one.message) for one in caught):
            warn(message)
        methods = self.results._methods(self.alpha, self.adjust)
        opening = {
            "Methods": [markup.paragraph(methods), markup.paragraph(f"Reference: {CITATION}")],
            "Notes": [markup.numbered_list(dict.fromkeys([*self.summary._notes, *doubts]))],
        }
        usual_title = "Comparison of networks" if self._has_groups else "Network analysis"
        return markup.document(usual_title if title is None else str(title), opening | sections)

    def _sections(self) -> dict[str, list[str]]:
        level = f"with {100 * (1 - self.alpha):g}% intervals"
        # One network's summary ends in a few edges, which the full table repeats.
        summaries = self.summary.tables if self._has_groups else self.summary.tables[:1]
        edges = self.edges.sort_values("pvalue", kind="stable")
        sections = {
            "Network": [
                self._image(self.drawings["network"]),
                *map(markup.scrolling_table, summaries),
            ],
            "Edges": [
                self._image(self.drawings["edges"]),
                markup.render_table(edges, f"All selected edges by their p-value, {level}"),
            ],
            "Centrality": [
                markup.paragraph(_CENTRALITY),
                self._image(self.drawings["centrality"]),
                markup.render_table(self.centrality, f"Centralities, {level}"),
            ],
        }
        if grids := self._grids():
            sections["Differences"] = list(map(self._image, grids))
        if self.tests is not None:
            tests = self.results.t_test(self.tests, weights=self.weights).summary(alpha=self.alpha)
            sections["Tests"] = [
                *map(markup.scrolling_table, tests.tables),
                markup.numbered_list(tests._notes),
            ]
        if self.stability is not None:
            studies.require_stability(self.stability)
            ever = self.stability[self.stability["significant"] > 0]
            ranked = ever.sort_values("significant", ascending=False, kind="stable")
            table = markup.render_table(
                ranked, "Shares of reruns, for edges that were ever significant"
            )
            sections["Stability"] = [self._image(self.drawings["stability"]), table]
        return sections

    def _grids(self) -> list[Drawing]:
        if self._has_groups or not 2 <= len(self._names) <= _MOST_COMPARED_NODES:
            return []
        n_edges = self.edges[["node1", "node2"]].isin(self._names).all(axis=1).sum()
        has_edges = 2 <= n_edges <= _MOST_COMPARED_EDGES and self.results.method != "polyhedral"
        return list(
            map(self.grid, [self.centrality["measure"].iloc[0], *["edge"] * int(has_edges)])
        )

    def _image(self, drawing: Drawing) -> str:
        if find_spec("matplotlib") is None:
            return markup.paragraph(_NO_FIGURES)
        if len(self.edges) > _MOST_VECTOR_EDGES:
            return markup.image(drawing.saved("png"), "png", drawing.caption)
        return markup.image(drawing.saved("svg"), "svg+xml", drawing.caption)

    @property
    def _view(self) -> dict[str, Any]:
        return {"alpha": self.alpha, "weights": self.weights, "nodes": self.nodes}

    @property
    def _names(self) -> list[str]:
        return list(self.results._parser.chosen(self.nodes).values())

    @property
    def _is_small(self) -> bool:
        return len(self._names) <= _MOST_COMPARED_NODES

    @property
    def _has_groups(self) -> bool:
        return bool(self.results._parser.groups)
