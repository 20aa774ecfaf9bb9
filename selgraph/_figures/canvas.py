"""Draws the scenes of a network figure with matplotlib."""

from math import ceil
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from selgraph._common.types import Floats
from selgraph._figures.axes import create_figure, require_axes
from selgraph._figures.fonts import with_fonts_for_names
from selgraph._figures.lengths import PAGE_WIDTH
from selgraph._figures.network import NetworkFigure, Panel
from selgraph._figures.scene import (
    ALIGN_CENTRE,
    ALIGN_LEFT,
    ALIGN_RIGHT,
    Area,
    Line,
    Scene,
    Text,
    stack,
)
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_PANELS_PER_ROW = 3

# In inches.
_TITLE_LINE_HEIGHT = 0.17
_SUBTITLE_HEIGHT = 0.08

# In points.
_DASH_LENGTH = 3
_DASH_GAP = 1.5
_PADDING_FOR_SUBTITLE = 12

_OUTLINE_COLOUR = "#333333"
_TEXT_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
_ALIGNMENT_NAMES = {ALIGN_LEFT: "left", ALIGN_CENTRE: "center", ALIGN_RIGHT: "right"}

# Areas cover the lines, and texts cover both.
_AREA_LAYER = 3
_TEXT_LAYER = 4


class Page(NamedTuple):
    """A figure on a page of its own. `corners` has the lower left one of each panel, in inches."""

    figure: NetworkFigure
    key: Scene
    corners: list[complex]
    height: float

    @property
    def width(self) -> float:
        return self.key.width


def draw_networks(figure: NetworkFigure, axes: Any) -> "list[Axes]":
    """Draw each panel in an Axes of its own, and return those.

    If `axes` is None, the panels of a new figure share one key. Each Axes that the user gives gets
    the whole key.
    """
    if axes is None:
        return draw_page(plan_page(figure))
    return _draw_in_axes(figure, require_axes(axes, len(figure.panels), "groups"))


def plan_page(figure: NetworkFigure) -> Page:
    """Arrange the panels in rows above the key, within a journal's page if they stay legible."""
    n_panels = len(figure.panels)
    n_rows = ceil(n_panels / _MOST_PANELS_PER_ROW)
    n_columns = ceil(n_panels / n_rows)
    figure = figure.shrink(PAGE_WIDTH / n_columns)

    side = figure.nodes.side
    row_height = side + _measure_title_height(figure)
    key = figure.build_key(n_columns * side)
    height = key.height + row_height * n_rows
    left_margin = (key.width - n_columns * side) / 2
    corners = []
    for position in range(n_panels):
        row, column = divmod(position, n_columns)
        corners.append(complex(left_margin + side * column, height - row_height * (row + 1)))
    return Page(figure=figure, key=key, corners=corners, height=height)


@with_fonts_for_names
def draw_page(page: Page) -> "list[Axes]":
    """The Axes are placed by hand, so that an inch of a scene is an inch of the page."""
    figure = page.figure
    sheet = create_figure(page.width, page.height, layout="none")
    panel_axes = []
    for panel, corner in zip(figure.panels, page.corners, strict=True):
        ax = _add_scene(sheet, figure.build_graph(panel), corner)
        _write_title(ax, figure, panel)
        panel_axes.append(ax)
    if figure.has_key:
        _add_scene(sheet, page.key, corner=0j)
    return panel_axes


@with_fonts_for_names
def _draw_in_axes(figure: NetworkFigure, axes: "list[Axes]") -> "list[Axes]":
    rooms = [np.array(ax.get_window_extent().size) / ax.figure.dpi for ax in axes]
    width, height = np.min(rooms, axis=0)
    fitted = figure.shrink_for_key(width, height)
    key = fitted.build_key(max(fitted.nodes.side, min(width, figure.nodes.side)))
    for ax, panel in zip(axes, figure.panels, strict=True):
        _draw_scene(ax, stack([fitted.build_graph(panel), key]))
        _write_title(ax, figure, panel)
    return axes


def _write_title(ax: "Axes", figure: NetworkFigure, panel: Panel) -> None:
    lines = figure.labels.list_title_lines(escape_plot_label(panel.title))
    padding = _PADDING_FOR_SUBTITLE if panel.subtitle else None
    ax.set_title("\n".join(lines), fontsize=9, pad=padding)
    if panel.subtitle:  # in a text of its own, so that the title of the Axes is the group's label
        ax.text(
            0.5, 1, panel.subtitle, transform=ax.transAxes, fontsize=7.5, ha="center", va="bottom"
        )


def _measure_title_height(figure: NetworkFigure) -> float:
    """The inches that a panel's title takes, with half a line of space."""
    n_lines = len(figure.labels.list_title_lines(figure.panels[0].title))
    if figure.panels[0].subtitle:
        return _TITLE_LINE_HEIGHT * (n_lines + 0.5) + _SUBTITLE_HEIGHT
    if n_lines == 0:
        return 0.0
    return _TITLE_LINE_HEIGHT * (n_lines + 0.5)


def _add_scene(sheet: "Figure", scene: Scene, corner: complex) -> "Axes":
    """Draw the scene at its own size, in a new Axes with this lower left corner."""
    width, height = sheet.get_size_inches()
    ax = sheet.add_axes(
        (corner.real / width, corner.imag / height, scene.width / width, scene.height / height)
    )
    _draw_scene(ax, scene)
    return ax


def _draw_scene(ax: "Axes", scene: Scene) -> None:
    """Fill the Axes with the scene. Lines and fonts grow or shrink with it, by `scale`."""
    ax.set(xlim=(0, scene.width), ylim=(0, scene.height), aspect="equal")
    ax.set_axis_off()
    pixels = ax.get_window_extent()
    pixels_per_scene_inch = min(pixels.width / scene.width, pixels.height / scene.height)
    scale = pixels_per_scene_inch / ax.figure.dpi
    _draw_lines(ax, scene.lines, scale)
    _draw_areas(ax, scene.areas, scale)
    for text in scene.texts:
        _draw_text(ax, text, scale)


def _draw_lines(ax: "Axes", lines: list[Line], scale: float) -> None:
    from matplotlib.collections import LineCollection

    if not lines:
        return
    collection = LineCollection(
        [_list_vertices(line) for line in lines],
        colors=[line.colour for line in lines],
        linewidths=[scale * line.width for line in lines],
        linestyles=[_choose_line_style(line) for line in lines],
    )
    ax.add_collection(collection, autolim=False)


def _list_vertices(shape: Line | Area) -> Floats:
    """One a row, as x and y."""
    points = shape.at + shape.path
    return np.column_stack([points.real, points.imag])


def _choose_line_style(line: Line) -> str | tuple[int, tuple[float, float]]:
    if not line.is_dashed:
        return "solid"
    # matplotlib scales dashes by the width, which would make a wide line one long dash.
    pattern = (_DASH_LENGTH / line.width, _DASH_GAP / line.width)
    offset = 0
    return offset, pattern


def _draw_areas(ax: "Axes", areas: list[Area], scale: float) -> None:
    from matplotlib.collections import PolyCollection

    if not areas:
        return
    collection = PolyCollection(
        [_list_vertices(area) for area in areas],
        facecolors=[area.colour for area in areas],
        edgecolors=_OUTLINE_COLOUR,
        linewidths=[scale * area.outline for area in areas],
        zorder=_AREA_LAYER,
        snap=False,  # or squares would shift to whole pixels, off their labels
    )
    ax.add_collection(collection, autolim=False)


def _draw_text(ax: "Axes", text: Text, scale: float) -> None:
    ax.text(
        text.at.real,
        text.at.imag,
        escape_plot_label(text.text),
        color=text.colour,
        fontsize=scale * text.size,
        fontweight="bold" if text.is_bold else "normal",
        horizontalalignment=_ALIGNMENT_NAMES[text.align],
        verticalalignment="center_baseline",
        rotation=text.angle,
        rotation_mode="anchor",
        bbox=dict(_TEXT_BACKING) if text.has_backing else None,
        zorder=_TEXT_LAYER,
    )
