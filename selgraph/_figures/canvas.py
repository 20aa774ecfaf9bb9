"""Draws the scenes of a network figure with matplotlib."""

from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np

from selgraph._common.types import Floats
from selgraph._figures.axes import create_figure, require_axes
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.network import NetworkFigure
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    ALIGN_LEFT,
    ALIGN_RIGHT,
    RING_RATIO,
    Disc,
    Line,
    Scene,
    Text,
    stack,
)
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

_PANELS_PER_ROW = 3
_TITLE_LINE_HEIGHT = 0.2  # inches
_VERTICES_PER_CURVE = 24

# In points.
_DASH_LENGTH = 4
_DASH_GAP = 2
_MAX_OUTLINE_WIDTH = 0.6
_OUTLINE_WIDTH_PER_INCH = 8  # of a disc's radius

_OUTLINE_COLOUR = "#333333"
_RING_COLOUR = "#444444"
_TEXT_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.6}
_ALIGNMENT_NAMES = {ALIGN_LEFT: "left", ALIGN_CENTRE: "center", ALIGN_RIGHT: "right"}

# Discs cover the lines, and texts cover both.
_DISC_LAYER = 3
_TEXT_LAYER = 4


@with_fonts_for_names
def draw_networks(figure: NetworkFigure, axes: Any) -> "list[Axes]":
    """Draw each panel in an Axes of its own, and return those.

    If `axes` is None, the panels of a new figure share one key. Each Axes that the user gives gets
    the whole key.
    """
    scenes = [figure.build_graph(panel) for panel in figure.panels]
    if axes is None:
        axes = _create_page_with_key(figure)
    else:
        axes = require_axes(axes, len(scenes), "groups" if len(scenes) > 1 else "network")
        scenes = [stack([scene, figure.build_key(scene.width)]) for scene in scenes]
    for ax, scene, panel in zip(axes, scenes, figure.panels, strict=True):
        _draw_scene(ax, scene)
        figure.labels.set_title(ax, escape_plot_label(panel.title))
    return axes


def _create_page_with_key(figure: NetworkFigure) -> "list[Axes]":
    """Start a matplotlib figure with the key at its foot, and return an empty Axes for each panel.

    They are placed by hand, so that an inch of a scene is an inch of the page.
    """
    side = figure.nodes.side
    n_panels = len(figure.panels)
    n_columns = min(n_panels, _PANELS_PER_ROW)
    n_rows = ceil(n_panels / n_columns)
    row_height = side + _measure_title_height(figure)
    key = figure.build_key(n_columns * side)
    page_height = key.height + row_height * n_rows
    page = create_figure(key.width, page_height, layout="none")

    left_margin = (key.width - n_columns * side) / 2
    panel_axes = []
    for position in range(n_panels):
        row, column = divmod(position, n_columns)
        left = left_margin + side * column
        bottom = page_height - row_height * (row + 1)
        panel_axes.append(_add_axes(page, left=left, bottom=bottom, width=side, height=side))
    key_axes = _add_axes(page, left=0, bottom=0, width=key.width, height=key.height)
    _draw_scene(key_axes, key)
    return panel_axes


def _measure_title_height(figure: NetworkFigure) -> float:
    """The inches that a panel's title takes, with half a line of space."""
    n_lines = len(figure.labels.list_title_lines(figure.panels[0].title))
    if n_lines == 0:
        return 0.0
    return _TITLE_LINE_HEIGHT * (n_lines + 0.5)


def _add_axes(page: "Figure", *, left: float, bottom: float, width: float, height: float) -> "Axes":
    """Add an Axes whose place and size are given in inches."""
    page_width, page_height = page.get_size_inches()
    return page.add_axes(
        (left / page_width, bottom / page_height, width / page_width, height / page_height)
    )


def _draw_scene(ax: "Axes", scene: Scene) -> None:
    """Fill the Axes with the scene. Lines and fonts grow or shrink with it, by `scale`."""
    ax.set(xlim=(0, scene.width), ylim=(0, scene.height), aspect="equal")
    ax.set_axis_off()
    pixels = ax.get_window_extent()
    pixels_per_scene_inch = min(pixels.width / scene.width, pixels.height / scene.height)
    scale = pixels_per_scene_inch / ax.figure.dpi
    _draw_lines(ax, scene.lines, scale)
    _draw_discs(ax, scene.discs, scale)
    for text in scene.texts:
        _draw_text(ax, text, scale)


def _draw_lines(ax: "Axes", lines: list[Line], scale: float) -> None:
    from matplotlib.collections import LineCollection

    if not lines:
        return
    collection = LineCollection(
        [_trace_curve(line) for line in lines],
        colors=[line.colour for line in lines],
        linewidths=[scale * line.width for line in lines],
        linestyles=[_choose_line_style(line) for line in lines],
    )
    ax.add_collection(collection, autolim=False)


def _trace_curve(line: Line) -> Floats:
    """Vertices along the line, one a row as x and y. A straight line needs only its ends."""
    is_straight = np.isclose(2 * line.bend, line.end)
    t = np.linspace(0, 1, 2 if is_straight else _VERTICES_PER_CURVE)
    curve = line.at + 2 * t * (1 - t) * line.bend + t**2 * line.end
    return np.column_stack([curve.real, curve.imag])


def _choose_line_style(line: Line) -> str | tuple[int, tuple[float, float]]:
    if not line.is_dashed:
        return "solid"
    # matplotlib scales dashes by the width, which would make a wide line one long dash.
    pattern = (_DASH_LENGTH / line.width, _DASH_GAP / line.width)
    offset = 0
    return offset, pattern


def _draw_discs(ax: "Axes", discs: list[Disc], scale: float) -> None:
    from matplotlib.collections import PatchCollection

    if not discs:
        return
    patches = []
    for disc in discs:
        patches += _build_patches(disc, scale)
    collection = PatchCollection(patches, match_original=True, zorder=_DISC_LAYER)
    ax.add_collection(collection, autolim=False)


def _build_patches(disc: Disc, scale: float) -> "list[Patch]":
    """From the back to the front: the ring and its filled part, if any, and the disc itself."""
    from matplotlib.patches import Circle, Wedge

    centre = (disc.at.real, disc.at.imag)
    ring_radius = RING_RATIO * disc.radius
    outline_width = scale * min(_MAX_OUTLINE_WIDTH, _OUTLINE_WIDTH_PER_INCH * disc.radius)
    outline: dict[str, Any] = {"edgecolor": _OUTLINE_COLOUR, "linewidth": outline_width}
    patches: list[Patch] = []
    if not np.isnan(disc.share):
        patches.append(Circle(centre, ring_radius, facecolor="white", **outline))
    if disc.share > 0:
        top = 90  # degrees; the ring fills clockwise from here
        end = top - 360 * disc.share
        patches.append(Wedge(centre, ring_radius, end, top, facecolor=_RING_COLOUR, linewidth=0))
    patches.append(Circle(centre, disc.radius, facecolor=disc.colour, **outline))
    return patches


def _draw_text(ax: "Axes", text: Text, scale: float) -> None:
    ax.text(
        text.at.real,
        text.at.imag,
        escape_plot_label(text.text),
        fontsize=scale * text.size,
        fontweight="bold" if text.is_bold else "normal",
        horizontalalignment=_ALIGNMENT_NAMES[text.align],
        verticalalignment="center_baseline",
        rotation=text.angle,
        rotation_mode="anchor",
        bbox=dict(_TEXT_BACKING) if text.has_backing else None,
        zorder=_TEXT_LAYER,
    )
