"""Makes matplotlib's figures and Axes, and gives them a common look. Sizes are in inches."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional
from selgraph._figures.fonts import embed_true_type

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_IS_OFF_SCREEN = ContextVar("is_off_screen", default=False)


@contextmanager
def off_screen() -> Iterator[None]:
    """Keep new figures out of pyplot, which would show them, and make their files reproducible."""
    token = _IS_OFF_SCREEN.set(True)
    try:
        matplotlib = import_optional("matplotlib", "plot")
        with matplotlib.rc_context({"svg.hashsalt": "selgraph"}):  # or an SVG's ids are random
            yield
    finally:
        _IS_OFF_SCREEN.reset(token)


def create_figure(width: float, height: float, layout: str = "constrained") -> "Figure":
    """A new figure, which pyplot manages unless this runs within `off_screen`."""
    if _IS_OFF_SCREEN.get():
        figure_module = import_optional("matplotlib.figure", "plot")
        figure = figure_module.Figure(figsize=(width, height), layout=layout)
    else:
        pyplot = import_optional("matplotlib.pyplot", "plot")
        figure = pyplot.figure(figsize=(width, height), layout=layout)
    embed_true_type(figure)
    return figure


def create_axes(width: float, height: float) -> "Axes":
    """The only Axes of a new figure."""
    return create_figure(width, height).add_subplot()


def require_axes(axes: Any, count: int, subject: str) -> "list[Axes]":
    """One Axes or any array of them as a flat list, with one for each of `count` of `subject`."""
    flat = _list_axes(axes)
    if len(flat) != count:
        wanted = "be one Axes" if count == 1 else f"hold one Axes for each of {count} {subject}"
        raise InputError(f"ax must {wanted}; got {len(flat)}.")
    return flat


def require_one_axes(ax: Any) -> "Axes":
    return require_axes(ax, 1, "charts")[0]


def _list_axes(axes: Any) -> "list[Axes]":
    if isinstance(axes, import_optional("matplotlib.axes", "plot").Axes):
        return [axes]
    if isinstance(axes, np.ndarray):
        axes = list(axes.flat)
    if not pd.api.types.is_list_like(axes):
        raise InputError(
            "Give ax matplotlib's Axes, as in fig, ax = plt.subplots(), or leave it out. It has a "
            f"value of type {type(axes).__name__}."
        )
    return [ax for part in axes for ax in _list_axes(part)]


def apply_style(ax: "Axes") -> None:
    """Give a chart a faint grid, an open frame and small labels."""
    ax.grid(axis="y", color="#EEEEEE", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=8)
    ax.xaxis.label.set_fontsize(9)
    ax.yaxis.label.set_fontsize(9)
