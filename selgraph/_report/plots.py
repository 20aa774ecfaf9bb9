"""matplotlib figures of the tidy tables. Colours are Okabe and Ito's, safe for colour blindness."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from selgraph._errors import InputError
from selgraph._report.escaping import plot_label
from selgraph._runtime import optional
from selgraph._types import Bools

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POSITIVE, _NEGATIVE, _MUTED = "#0072B2", "#D55E00", "#8C8C8C"
_COMMUNITY_COLOURS = ("#E69F00", "#56B4E9", "#009E73", "#F0E442", "#CC79A7", "#000000", "#BBBBBB")
_COMMUNITY_MARKERS, _NETWORKS_PER_ROW = "osD^vPXph<>", 3
_MEASURES = {
    "NS": "Node strength",
    "EI": "Expected influence",
    "BS": "Bridge strength",
    "BEI": "Bridge expected influence",
    "EI2": "Two-step expected influence",
    "BEI2": "Two-step bridge expected influence",
    "SNS": "Signed node strength",
    "SBS": "Signed bridge strength",
    "R2": "Predictability",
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
        return f"p ≤ {self.alpha:g}" + (f" ({self.adjust})" if self.adjust else "")

    @property
    def interval(self) -> str:
        kind = "simultaneous " if self.adjust == "max-t" else ""
        return f"{100 * (1 - self.alpha):g}% {kind}interval"

    def significant(self, table: pd.DataFrame) -> Bools:
        return (table["pvalue_adj" if self.adjust else "pvalue"] <= self.alpha).to_numpy()

    def finish(self, ax: "Axes", title: str = "") -> "Axes":
        caveat = "Naive: ignores selection" if self.is_naive else ""
        ax.set_title("\n".join(filter(None, [title, caveat])), fontsize=10)
        return ax


def _axes(ax: "Axes | None", width: float, height: float) -> "Axes":
    if ax is not None:
        return ax
    pyplot = optional("matplotlib.pyplot", "plot")
    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def _among(edges: pd.DataFrame, nodes: dict[int, str]) -> pd.DataFrame:
    return edges[edges["node1"].isin(nodes.values()) & edges["node2"].isin(nodes.values())]


def _undefined(count: int) -> str:
    return f"{count} undefined, not drawn" if count else ""


def _side(nodes: dict[int, str]) -> float:
    return float(np.clip(4.5 + len(nodes) / 13, 6, 16))


def networks(
    edges: dict[str, pd.DataFrame],
    nodes: dict[int, str],
    communities: list[str] | None,
    labels: Labels,
    axes: Any,
) -> "list[Axes]":
    """Each group's network, in one layout and to one scale."""
    if axes is None:
        side, columns = _side(nodes), min(len(edges), _NETWORKS_PER_ROW)
        rows = -(-len(edges) // columns)
        size = columns * side, rows * (side + 0.9)
        figure = optional("matplotlib.pyplot", "plot").figure(figsize=size, layout="constrained")
        axes = [figure.add_subplot(rows, columns, 1 + place) for place in range(len(edges))]
    if len(axes := list(np.ravel(axes))) != len(edges):
        raise InputError(f"ax must hold one Axes for each of {len(edges)} groups; got {len(axes)}.")
    widest = _among(pd.concat(edges.values()), nodes)["estimate"].abs().max()
    for ax, (label, own) in zip(axes, edges.items(), strict=True):
        network(own, nodes, communities, labels, ax, widest)
        ax.set_title(f"{plot_label(label)}\n{ax.get_title()}", fontsize=10)
    return axes


def network(
    edges: pd.DataFrame,
    nodes: dict[int, str],
    communities: list[str] | None,
    labels: Labels,
    ax: "Axes | None",
    widest: float | None = None,
) -> "Axes":
    """`widest` is the weight of the widest line, by default that of the strongest edge."""
    side = _side(nodes)
    ax = _axes(ax, side, side + 0.9)
    groups: dict[str, list[str]] = {}
    for place, name in nodes.items():
        groups.setdefault("" if communities is None else communities[place], []).append(name)
    slots = [name for members in groups.values() for name in (*members, None)]  # None is a gap
    slots = slots if len(groups) > 1 else slots[:-1]
    angles = np.pi / 2 - 2 * np.pi * (np.arange(len(slots)) + 0.5) / len(slots)
    points = {
        name: np.exp(1j * a) for name, a in zip(slots, angles, strict=True) if name is not None
    }

    edges = _among(edges, nodes)
    drawn = edges.dropna(subset="estimate")
    widest = widest or drawn["estimate"].abs().max()
    handles = _draw_edges(ax, drawn, points, labels, widest)
    for number, (group, members) in enumerate(groups.items()):
        places = np.array([points[name] for name in members])
        marks = ax.scatter(
            places.real,
            places.imag,
            s=min(3600 / len(slots), 160),
            color=_COMMUNITY_COLOURS[number % len(_COMMUNITY_COLOURS)],
            marker=_COMMUNITY_MARKERS[number % len(_COMMUNITY_MARKERS)],
            edgecolors="black",
            linewidths=0.5,
            zorder=4,
        )
        handles += [] if communities is None else [(marks, group)]
    font = float(np.clip(80 * side / len(slots), 3, 9))
    _name_nodes(ax, points, font)
    label_inches = 0.0085 * font * max(map(len, points)) + 0.2
    reach = 1 / max(1 - 2 * label_inches / side, 0.4)
    # With a fixed box instead, constrained layout would cut off the title and the legend.
    ax.update_datalim([(-reach, -reach), (reach, reach)])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_axis_off()
    # Texts are set afterwards, since a legend drops a label that starts with an underscore.
    legend = ax.legend(
        [handle for handle, _ in handles],
        ["."] * len(handles),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=3,
        frameon=False,
        fontsize=8,
    )
    for text, (_, label) in zip(legend.get_texts(), handles, strict=True):
        text.set_text(plot_label(label))
    scale = f"{labels.weight}: widest line {widest:.2g}" if len(drawn) else "No edges"
    return labels.finish(ax, "; ".join(filter(None, [scale, _undefined(len(edges) - len(drawn))])))


def _draw_edges(
    ax: "Axes", edges: pd.DataFrame, points: dict[str, complex], labels: Labels, widest: float
) -> list[tuple[Any, str]]:
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    start, end = (np.array([points[name] for name in edges[key]]) for key in ("node1", "node2"))
    # Chords bend inward, so that those between neighbours clear the ring of nodes.
    bend = (start + end) / 2 * (0.75 - 0.35 * np.abs(start - end))
    t = np.linspace(0, 1, 30)[:, None]
    curves = ((1 - t) ** 2 * start + 2 * t * (1 - t) * bend + t**2 * end).T
    values, significant = edges["estimate"].to_numpy(), labels.significant(edges)
    widths = 0.5 + 3.5 * np.abs(values) / max(widest, 1e-300)
    faint = 0.35 if len(edges) < 150 else 0.18
    for chosen, opacity, style in ((~significant, faint, (0, (2, 1.5))), (significant, 1, "solid")):
        lines = LineCollection(
            list(np.stack([curves[chosen].real, curves[chosen].imag], axis=-1)),
            colors=[_POSITIVE if value > 0 else _NEGATIVE for value in values[chosen]],
            linewidths=widths[chosen],
            linestyles=style,
            alpha=opacity,
        )
        ax.add_collection(lines)
    return [
        (Line2D([], [], color=_POSITIVE, linewidth=2), f"positive, {labels.threshold}"),
        (Line2D([], [], color=_NEGATIVE, linewidth=2), f"negative, {labels.threshold}"),
        (Line2D([], [], color=_MUTED, linestyle=(0, (2, 1.5))), "selected, not significant"),
    ]


def _name_nodes(ax: "Axes", points: dict[str, complex], font: float) -> None:
    for name, point in points.items():
        on_right = point.real >= 0
        ax.annotate(
            plot_label(name),
            (point.real, point.imag),
            xytext=(10 * point.real, 10 * point.imag),
            textcoords="offset points",
            rotation=np.angle(point if on_right else -point, deg=True),
            rotation_mode="anchor",
            ha="left" if on_right else "right",
            va="center",
            fontsize=font,
        )


def edge_intervals(
    edges: pd.DataFrame, nodes: dict[int, str], most: int, labels: Labels, ax: "Axes | None"
) -> "Axes":
    edges = _among(edges, nodes)
    defined = edges.dropna(subset="estimate")
    are_differences = "group1" in edges
    rank, best = ("statistic", "clearest") if are_differences else ("estimate", "strongest")
    shown = defined.loc[defined[rank].abs().nlargest(most).index].sort_values("estimate")
    remarks, contrast = _contrasts(edges)
    names = list(shown["node1"] + " – " + shown["node2"] + remarks[shown.index])
    ax = _intervals(ax, names, shown["estimate"], shown, labels.significant(shown))
    ax.set_xlabel(f"{labels.weight}, with {labels.interval}{contrast}\nFilled: {labels.threshold}")
    count = f"The {len(shown)} {best} of" if len(shown) < len(edges) else "All"
    things = "differences" if are_differences else "selected edges"
    parts = [f"{count} {len(edges)} {things}", _undefined(len(edges) - len(defined))]
    return labels.finish(ax, "; ".join(filter(None, parts)))


def _contrasts(table: pd.DataFrame) -> tuple[pd.Series, str]:
    """Which groups the rows compare: for each row's name, or for the axis if all are the same."""
    nothing = pd.Series("", table.index, dtype=str)
    if "group1" not in table or table.empty:
        return nothing, ""
    pairs = table["group1"] + " less " + table["group2"]
    if pairs.nunique() > 1:
        return ": " + pairs, ""
    return nothing, f"\nDifference: {plot_label(pairs.iloc[0])}"


def centrality_intervals(table: pd.DataFrame, labels: Labels, ax: "Axes | None") -> "Axes":
    table = table.sort_values(["estimate_adj", "estimate"], na_position="first")
    tested = table["pvalue"].notna().to_numpy()
    remarks = np.where(
        tested, "", np.where(table["estimate"].isna(), " (undefined)", " (no edges)")
    )
    pairs, contrast = _contrasts(table)
    names = list(table["node"] + pairs + remarks)
    ax = _intervals(ax, names, table["estimate_adj"], table, tested)
    measure = f"{_MEASURES[table['measure'].iloc[0]]} ({labels.weight.lower()}){contrast}"
    key = f"Dot: adjusted estimate, with {labels.interval}"
    if not np.allclose(table["estimate"], table["estimate_adj"], atol=0, equal_nan=True):
        ax.scatter(table["estimate"], range(len(table)), s=16, marker="x", color=_NEGATIVE, lw=0.9)
        key += "\nCross: plug-in estimate"
    ax.set_xlabel(f"{measure}\n{key}")
    return labels.finish(ax)


def _intervals(
    ax: "Axes | None", names: list[str], centres: pd.Series, table: pd.DataFrame, filled: Bools
) -> "Axes":
    width = 4.8 + 0.06 * max(map(len, names), default=0)
    ax = _axes(ax, width, 1.6 + 0.16 * max(len(names), 6))
    rows, limits = np.arange(len(names)), table[["ci_lower", "ci_upper"]].to_numpy()
    finite = np.concatenate([[0.0], *(v[np.isfinite(v)] for v in (limits, centres.to_numpy()))])
    margin = 0.05 * (np.ptp(finite) or 1.0)
    edge = finite.min() - margin, finite.max() + margin
    colours = [_POSITIVE if is_filled else _MUTED for is_filled in filled]
    ax.axvline(0, color="black", linewidth=0.6)
    lower, upper = np.clip(limits, *edge).T
    ax.hlines(rows, lower, upper, colors=colours, linewidth=1.3)
    for side, arrow in enumerate("<>"):  # an infinite limit ends in an arrow
        endless = rows[np.isinf(limits[:, side])]
        ax.plot(np.full(len(endless), edge[side]), endless, arrow, color=_MUTED, markersize=4)
    faces = [_POSITIVE if is_filled else "white" for is_filled in filled]
    ax.scatter(centres, rows, s=20, facecolors=faces, edgecolors=colours, zorder=3)
    ax.set_yticks(rows, [plot_label(name) for name in names], fontsize=8)
    ax.set_ylim(-0.8, max(len(names), 1) - 0.2)
    ax.grid(axis="y", color="#EEEEEE", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def difference_grid(table: pd.DataFrame, labels: Labels, ax: "Axes | None") -> "Axes":
    names = pd.Index(pd.unique(table[["node1", "node2"]].to_numpy().ravel()))
    first, second = names.get_indexer(table["node1"]), names.get_indexer(table["node2"])
    gaps, marked = np.zeros((len(names),) * 2), np.zeros((len(names),) * 2, dtype=bool)
    gaps[first, second], gaps[second, first] = table["estimate"], -table["estimate"]
    marked[first, second] = marked[second, first] = labels.significant(table)
    order = np.argsort(-np.nansum(gaps, axis=1), kind="stable")
    gaps, marked = gaps[np.ix_(order, order)], marked[np.ix_(order, order)]

    side = float(np.clip(2.6 + 0.115 * len(names) + 0.05 * names.str.len().max(), 4.8, 20))
    ax = _axes(ax, side + 1, side)
    largest = np.nanmax(np.abs(gaps)) or 1.0
    colours = optional("matplotlib", "plot").colormaps["RdBu"].with_extremes(bad=_MUTED)
    image = ax.imshow(gaps, cmap=colours, vmin=-1.4 * largest, vmax=1.4 * largest)
    rows, columns = np.nonzero(marked)
    ax.scatter(columns, rows, s=min(500 / len(names), 40), color="black", linewidths=0)
    ticks, font = [plot_label(name) for name in names[order]], np.clip(60 * side / len(names), 3, 9)
    ax.set_xticks(range(len(names)), ticks, rotation=90, fontsize=font)
    ax.set_yticks(range(len(names)), ticks, fontsize=font)
    ax.figure.colorbar(image, ax=ax, shrink=0.6, label="Row minus column (plug-in estimate)")
    count = f"{marked.sum() // 2} of {len(table)} pairs"
    title = f"{_MEASURES[table['measure'].iloc[0]]} differences\nDots: {labels.threshold}, {count}"
    return labels.finish(ax, title)
