"""Replays a network's scenes in matplotlib."""

from typing import TYPE_CHECKING, Any

import numpy as np

from selgraph._figures.network import NetworkFigure
from selgraph._figures.scene import RING, Disc, Line, Scene, Text, stacked
from selgraph._figures.style import given_axes, new_figure
from selgraph._report.escaping import plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TITLE_LINE, _PANELS_PER_ROW = 0.2, 3
_ALIGNMENTS = {0.0: "left", 0.5: "center", 1.0: "right"}


def draw_networks(figure: NetworkFigure, axes: Any) -> "list[Axes]":
    """One Axes a panel. Each of the user's own gets the whole key."""
    scenes = [figure.graph(panel) for panel in figure.panels]
    if axes is None:
        axes = _panels_over_footer(figure)
    else:
        axes = given_axes(axes, len(scenes), "groups" if len(scenes) > 1 else "network")
        scenes = [stacked(scene, figure.footer(scene.width)) for scene in scenes]
    for ax, scene, panel in zip(axes, scenes, figure.panels, strict=True):
        _replay(scene, ax)
        figure.labels.finish(ax, plot_label(panel.title))
    return axes


def _panels_over_footer(figure: NetworkFigure) -> "list[Axes]":
    """Placed by hand, so that an inch of a scene is an inch of the page."""
    side, n_panels = figure.nodes.side, len(figure.panels)
    n_columns = min(n_panels, _PANELS_PER_ROW)
    footer = figure.footer(n_columns * side)
    n_titles = bool(figure.panels[0].title) + figure.labels.is_naive
    step = side + _TITLE_LINE * (n_titles + bool(n_titles) / 2)
    width, height = footer.width, footer.height + step * -(-n_panels // n_columns)
    page = new_figure(width, height, layout="none")

    def axes(left: float, bottom: float, across: float, up: float) -> "Axes":
        return page.add_axes((left / width, bottom / height, across / width, up / height))

    left = (width - n_columns * side) / 2
    cells = (divmod(place, n_columns) for place in range(n_panels))
    panels = [axes(left + side * col, height - step * (row + 1), side, side) for row, col in cells]
    _replay(footer, axes(0, 0, width, footer.height))
    return panels


def _replay(scene: Scene, ax: "Axes") -> None:
    ax.set(xlim=(0, scene.width), ylim=(0, scene.height), aspect="equal")
    ax.set_axis_off()
    room = ax.get_window_extent()
    scale = min(room.width / scene.width, room.height / scene.height) / ax.figure.dpi
    _draw_lines(ax, scene.lines, scale)
    _draw_discs(ax, scene.discs, scale)
    for text in scene.texts:
        _write(ax, text, scale)


def _draw_lines(ax: "Axes", lines: list[Line], scale: float) -> None:
    from matplotlib.collections import LineCollection

    curves = []
    for line in lines:
        along = np.linspace(0, 1, 2 if np.isclose(2 * line.bend, line.end) else 24)
        curve = line.at + 2 * along * (1 - along) * line.bend + along**2 * line.end
        curves.append(np.column_stack([curve.real, curve.imag]))
    if lines:
        # matplotlib scales dashes by the width, which would make a wide line one long dash.
        styles = [
            (0, (4 / line.width, 2 / line.width)) if line.is_dashed else "solid" for line in lines
        ]
        colours, widths = [line.colour for line in lines], [scale * line.width for line in lines]
        drawn = LineCollection(curves, colors=colours, linewidths=widths, linestyles=styles)
        ax.add_collection(drawn, autolim=False)


def _draw_discs(ax: "Axes", discs: list[Disc], scale: float) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.patches import Circle, Patch, Wedge

    patches: list[Patch] = []
    for at, radius, colour, share in discs:
        centre, outline = (at.real, at.imag), {"ec": "#333333", "lw": scale * min(0.6, 8 * radius)}
        if not np.isnan(share):
            patches.append(Circle(centre, RING * radius, fc="white", **outline))
        if share > 0:
            patches.append(Wedge(centre, RING * radius, 90 - 360 * share, 90, fc="#444444", lw=0))
        patches.append(Circle(centre, radius, fc=colour, **outline))
    if patches:
        ax.add_collection(PatchCollection(patches, match_original=True, zorder=3), autolim=False)


def _write(ax: "Axes", text: Text, scale: float) -> None:
    backing = {"fc": "white", "ec": "none", "alpha": 0.85, "pad": 0.6}
    ax.text(
        text.at.real,
        text.at.imag,
        plot_label(text.text),
        fontsize=scale * text.size,
        fontweight="bold" if text.is_bold else "normal",
        ha=_ALIGNMENTS[text.align],
        va="center_baseline",
        rotation=text.angle,
        rotation_mode="anchor",
        bbox=backing if text.has_backing else None,
        zorder=4,
    )
