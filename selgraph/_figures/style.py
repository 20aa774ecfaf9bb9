"""What all figures share. Colours are Okabe and Ito's, and no sign is told by colour alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.runtime import import_optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

POSITIVE, NEGATIVE, MUTED, FAINT = "#0072B2", "#D55E00", "#8C8C8C", "#D4D4D4"
_IS_OFF_SCREEN = ContextVar("is_off_screen", default=False)
NAIVE = "Naive: ignores selection"
MEASURES = {
    "NS": "Node strength",
    "EI": "Expected influence",
    "BS": "Bridge strength",
    "BEI": "Bridge expected influence",
    "EI2": "Two-step expected influence",
    "BEI2": "Two-step bridge expected influence",
    "SNS": "Signed node strength",
    "SBS": "Signed bridge strength",
    "R2": "Predictability (R²)",
}


@dataclass(frozen=True)
class Labels:
    """What a figure has to say about the table it shows."""

    alpha: float
    weights: str
    adjust: str | None
    is_naive: bool

    @property
    def weight(self) -> str:
        return "Partial correlation" if self.weights == "pcor" else "Precision entry"

    @property
    def threshold(self) -> str:
        names = {"fdr_bh": "FDR", "holm": "Holm", "bonferroni": "Bonferroni"}
        adjusted = f" ({names.get(self.adjust, self.adjust)})" if self.adjust else ""
        return f"p ≤ {self.alpha:g}{adjusted}"

    @property
    def interval(self) -> str:
        kind = "simultaneous " if self.adjust == "max-t" else ""
        return f"{100 * (1 - self.alpha):g}% {kind}interval"

    def finish(self, ax: "Axes", title: str = "") -> "Axes":
        ax.set_title("\n".join(filter(None, [title, NAIVE * self.is_naive])), fontsize=9)
        return ax


def edges_among(edges: pd.DataFrame, nodes: dict[int, str]) -> pd.DataFrame:
    return edges[edges["node1"].isin(nodes.values()) & edges["node2"].isin(nodes.values())]


def undefined(count: int) -> str:
    return f"{count} undefined, not drawn" if count else ""


@contextmanager
def off_screen() -> Iterator[None]:
    """New figures stay out of pyplot, which would show them. Their files are reproducible."""
    token = _IS_OFF_SCREEN.set(True)
    try:
        with import_optional("matplotlib", "plot").rc_context({"svg.hashsalt": "selgraph"}):
            yield
    finally:
        _IS_OFF_SCREEN.reset(token)


def new_figure(width: float, height: float, layout: str = "constrained") -> "Figure":
    if _IS_OFF_SCREEN.get():
        return import_optional("matplotlib.figure", "plot").Figure((width, height), layout=layout)
    return import_optional("matplotlib.pyplot", "plot").figure(
        figsize=(width, height), layout=layout
    )


def one_axes(ax: "Axes | None", width: float, height: float) -> "Axes":
    return new_figure(width, height).add_subplot() if ax is None else ax


def given_axes(axes: Any, count: int, things: str) -> "list[Axes]":
    if len(axes := list(np.ravel(axes))) != count:
        raise InputError(f"ax must hold one Axes for each of {count} {things}; got {len(axes)}.")
    return axes


def tidy(ax: "Axes") -> None:
    ax.grid(axis="y", color="#EEEEEE", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=8)
    for axis in (ax.xaxis, ax.yaxis):
        axis.label.set_fontsize(9)
