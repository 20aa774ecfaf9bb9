"""Fits a chart's names, title and key to its room, in matplotlib.

Lengths are in inches, and type sizes in points.
"""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from selgraph._common.runtime import import_optional
from selgraph._figures.chart import MARKERS, Chart, list_foldings
from selgraph._figures.colours import WHITE
from selgraph._figures.lengths import POINTS_PER_INCH
from selgraph._report.escaping import escape_plot_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

SIDE_MARGINS = 0.2

SMALL_TYPE = 7.0  # of names, ticks and the key
LARGE_TYPE = 8.0  # of titles
LINE_HEIGHT = 0.135
TICKS_HEIGHT = 0.2
SIGN_MARKERS = {"+": "+", "−": "_"}

_SMALLEST_TYPE = 1.0  # matplotlib's limit
_MOST_MEASURED = 20  # lines, since measuring is slow
_KEY_SYMBOL_WIDTH = 0.38  # with the spaces around it
_KEY_MARKER_POINTS = {"cell": 7.5, "dot": 2.0}
_MARKER_POINTS = 3.6
_SIGN_POINTS = 4.0
_OVERHANG = 0.15  # by which a title may be wider than its Axes


class Names(NamedTuple):
    """The names of rows as they are written: plain or folded, and in this size of type."""

    texts: list[str]
    size: float

    @property
    def width(self) -> float:
        return measure_text(self.texts, self.size)

    @property
    def height(self) -> float:
        """What the tallest name needs, with a little space to the next one."""
        n_lines = max((text.count("\n") + 1 for text in self.texts), default=1)
        return (1.2 * n_lines - 0.2) * self.size / POINTS_PER_INCH


def measure_text(texts: Sequence[str], size: float) -> float:
    """The width of the longest line."""
    text_path = import_optional("matplotlib.textpath", "plot")
    font = import_optional("matplotlib.font_manager", "plot").FontProperties(size=size)
    lines = ["".join(map(_find_stand_in, line)) for text in texts for line in text.splitlines()]
    longest = sorted(lines, key=len)[-_MOST_MEASURED:]
    measure = text_path.text_to_path.get_text_width_height_descent
    widths = [measure(line, font, ismath=False)[0] for line in longest]
    return max(widths, default=0.0) / POINTS_PER_INCH


def _find_stand_in(letter: str) -> str:
    """A letter about as wide, which no font lacks."""
    if letter.isascii() and letter.isprintable():
        return letter
    return "W" if unicodedata.east_asian_width(letter) in ("W", "F") else "n"


def wrap_text(text: str, width: float, size: float) -> str:
    """The text in lines that fit the width. A line breaks after a comma rather than elsewhere."""
    lines = []
    for line in text.splitlines():
        if measure_text([line], size) <= width:
            lines.append(line)
            continue
        for clause in line.replace(", ", ",\n").splitlines():
            lines += _wrap_words(clause, width, size)
    return "\n".join(lines)


def _wrap_words(text: str, width: float, size: float) -> list[str]:
    """Lines of about equal length, as few as fit the width."""
    for n_lines in range(1, len(text.split()) + 1):
        lines = _divide_evenly(text, n_lines)
        if measure_text(lines, size) <= width:
            return lines
    return text.split()


def _divide_evenly(text: str, n_lines: int) -> list[str]:
    for n_letters in range(max(len(text) // n_lines, 1), len(text)):
        lines = textwrap.wrap(text, n_letters, break_long_words=False, break_on_hyphens=False)
        if len(lines) <= n_lines:
            return lines
    return [text]


def choose_names(names: list[str], width: float) -> Names:
    """The names for a new figure, which grows with them: folded, if they exceed the width."""
    candidates = [Names(texts, SMALL_TYPE) for texts in list_foldings(names)]
    return next((folded for folded in candidates if folded.width <= width), candidates[-1])


def fit_names(names: list[str], width: float, row_height: float) -> Names:
    """The names for rows of a given size: plain or folded, whichever allows the larger type."""
    fitted = []
    for texts in list_foldings(names):
        full = Names(texts, SMALL_TYPE)
        scale = min(1.0, row_height / full.height, width / max(full.width, width))
        fitted.append(Names(texts, max(scale * SMALL_TYPE, _SMALLEST_TYPE)))
    return max(fitted, key=lambda candidate: candidate.size)


def _measure_figure(ax: "Axes") -> tuple[float, float]:
    return ax.figure.bbox.width / ax.figure.dpi, ax.figure.bbox.height / ax.figure.dpi


def measure_room(ax: "Axes") -> tuple[float, float]:
    """The width and height of the user's Axes, with its share of the figure's margins."""
    width, height = _measure_figure(ax)
    place = ax.get_subplotspec()
    if place is None or place.get_topmost_subplotspec() != place:  # not in the figure's own grid
        return width * ax.get_position().width, height * ax.get_position().height
    grid = place.get_gridspec()
    widths = pd.Series(grid.get_width_ratios())
    heights = pd.Series(grid.get_height_ratios())
    return (
        width * widths[place.colspan].sum() / widths.sum(),
        height * heights[place.rowspan].sum() / heights.sum(),
    )


def write_title(chart: Chart, width: float) -> str:
    """The title's lines, for a plot of this width."""
    lines = [line for line in (chart.heading, *chart.remarks) if line]
    return wrap_text("\n".join(lines), width + _OVERHANG, LARGE_TYPE)


def measure_height(text: str) -> float:
    return LINE_HEIGHT * len(text.splitlines())


class Key:
    """The entries of a chart's key, in as few rows as fit the width."""

    def __init__(self, symbols: pd.DataFrame, width: float) -> None:
        self._symbols = symbols[symbols["label"] != ""]
        label_room = width - _KEY_SYMBOL_WIDTH
        self._labels = [wrap_text(text, label_room, SMALL_TYPE) for text in self._symbols["label"]]
        widths = [_KEY_SYMBOL_WIDTH + measure_text([text], SMALL_TYPE) for text in self._labels]
        self._n_rows = _count_key_rows(widths, width)

    @property
    def height(self) -> float:
        if not self._labels:
            return 0.0
        return 0.1 + self._n_rows * max(map(measure_height, self._labels))

    def draw_under_figure(self, ax: "Axes") -> None:
        if self._labels:
            self._label(ax.figure.legend(loc="outside lower center", **self._describe()))

    def draw_under_axes(self, ax: "Axes", drop: float) -> None:
        """Put the key `drop` below the Axes. It ends with them, and may start under the names."""
        from matplotlib.transforms import ScaledTranslation

        if self._labels:
            below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
            legend = ax.legend(
                loc="upper right", bbox_to_anchor=(1, 0), bbox_transform=below, **self._describe()
            )
            self._label(legend)

    def _label(self, legend: "Legend") -> None:
        """Given the labels at once, older matplotlib would drop any that starts with "_"."""
        for text, label in zip(legend.get_texts(), self._labels, strict=True):
            text.set_text(escape_plot_label(label))

    def _describe(self) -> dict[str, Any]:
        return {
            "handles": [_build_handle(symbol) for symbol in self._symbols.itertuples()],
            "labels": [""] * len(self._labels),
            "ncols": math.ceil(len(self._labels) / self._n_rows),
            "fontsize": SMALL_TYPE,
            "frameon": False,
            "borderpad": 0.1,
            "borderaxespad": 0.3,
            "columnspacing": 1.2,
            "handlelength": 1.8,
            "handletextpad": 0.5,
            "labelspacing": 0.35,
        }


def _count_key_rows(entry_widths: list[float], width: float) -> int:
    """The fewest rows in which the entries fit, when they fill one column after the other."""
    n_entries = len(entry_widths)
    for n_rows in range(1, n_entries):
        columns = [entry_widths[first : first + n_rows] for first in range(0, n_entries, n_rows)]
        if sum(map(max, columns)) <= width:
            return n_rows
    return n_entries


def _build_handle(symbol: Any) -> Any:
    from matplotlib.lines import Line2D

    codes = MARKERS | {"cell": "s", "dot": "o", "": ""}
    mark = Line2D(
        [],
        [],
        color=symbol.colour,
        linestyle=symbol.line or "none",
        linewidth=0.9,
        marker=codes[symbol.marker],
        markersize=_KEY_MARKER_POINTS.get(symbol.marker, _MARKER_POINTS),
        markerfacecolor=symbol.fill,
        markeredgewidth=0.7,
    )
    if not symbol.sign:
        return mark
    stroke = SIGN_MARKERS[symbol.sign]
    sign = Line2D([], [], color=WHITE, linestyle="none", marker=stroke, markersize=_SIGN_POINTS)
    return (mark, sign)


def keep_within_figure(axes: "Sequence[Axes]", left: float, bottom: float, top: float) -> None:
    """Shrink the user's Axes where a text of these sizes would pass the figure's edge.

    A figure with a layout engine does that by itself.
    """
    if axes[0].figure.get_layout_engine() is not None:
        return
    width, height = _measure_figure(axes[0])
    for ax in axes:
        box = ax.get_position()
        x0 = max(box.x0, left / width)
        y0 = max(box.y0, bottom / height)
        y1 = min(box.y1, 1 - top / height)
        if x0 < box.x1 and y0 < y1:
            ax.set_position((x0, y0, box.x1 - x0, y1 - y0))
            ax.set_in_layout(True)  # so that a later tight_layout() still moves it
