"""What R draws, worked out here so that both languages show the same."""

from typing import Any

import numpy as np
import pandas as pd

from selgraph._api import figure_content
from selgraph._bridge.fits import results_of
from selgraph._figures import grid
from selgraph._figures.scene import Disc, Line, Text
from selgraph._figures.style import MEASURES


def network(
    saved: bytes,
    layout: Any,
    room: list[float],
    alpha: float,
    weights: Any,
    adjust: Any,
    **options: Any,
) -> dict[str, Any]:
    """The panels are arranged to fill the `room`, a width and a height."""
    results = results_of(saved)
    networks = results._networks
    labels = figure_content.label_figure(results._network, alpha, weights, adjust)
    figure = figure_content.compose_networks(
        networks, labels, layout=coordinates(layout), **options
    )
    scenes = map(figure.build_scene, range(1, len(networks) + 1))
    scene = max(scenes, key=lambda each: min(room[0] / each.width, room[1] / each.height))
    return {
        "size": [scene.width, scene.height],
        "lines": _columns(scene.lines, Line._fields),
        "discs": _columns(scene.discs, Disc._fields),
        "texts": _columns(scene.texts, Text._fields),
        "edges": {panel.title: panel.edges.reset_index(drop=True) for panel in figure.panels},
    }


def coordinates(layout: Any) -> Any:
    """R sends a matrix with only row names as a pair."""
    return (
        pd.DataFrame(layout["places"], np.ravel(layout["nodes"]))
        if isinstance(layout, dict)
        else layout
    )


def _columns(shapes: list[Any], names: tuple[str, ...]) -> pd.DataFrame:
    table = pd.DataFrame(shapes, columns=names)
    for name in {"at", "bend", "end"} & set(names):
        places = table.pop(name).to_numpy(complex)
        table[f"{name}_x"], table[f"{name}_y"] = places.real, places.imag
    return table


def differences(saved: bytes, alpha: float, weights: Any, adjust: Any, **options: Any) -> Any:
    results = results_of(saved)
    labels = figure_content.label_figure(results._network, alpha, weights, adjust)
    shown = figure_content.compose_difference_grid(results._network, labels=labels, **options)
    return {
        "names": shown.names,
        "row_names": grid.row_names(shown),
        "estimate": shown.differences,
        "significant": shown.is_significant,
        "title": grid.title(shown, labels),
    }


def stability(saved: bytes, table: pd.DataFrame, max_edges: int, **settings: Any) -> Any:
    table.attrs = settings
    rows, counts, labels = figure_content.compose_stability(
        results_of(saved)._network, table, max_edges
    )
    return {"rows": rows, "title": f"Significant at {labels.threshold}:\n{counts}"}


def centrality(saved: bytes, **options: Any) -> dict[str, Any]:
    return {"table": results_of(saved).centrality(**options), "titles": pd.Series(MEASURES)}
