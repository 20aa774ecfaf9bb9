"""The summary of a comparison: the groups, the tests, the clearest differences, and notes."""

from dataclasses import dataclass
from math import comb

import numpy as np
import pandas as pd

from selgraph._common.types import Floats
from selgraph._data.group_data import GroupData, merge_group_notes
from selgraph._groups.fit import GroupFit
from selgraph._report.rendering import FitSummary, Table, format_number
from selgraph._report.summary import in_two_columns, method_cells, origin_notes, seed_notes

_TEST_NAMES = {
    "max_edge": "Largest edge difference",
    "all_edges": "All edges together",
    "global_strength": "Global strength",
}
_TARGET = (
    "Each group is centred and scaled on its own. Intervals are for the populations' best fits on "
    "the selected graph, one edge at a time. The edges shown were picked by their p, so go by "
    "adj. p; edges(adjust='max-t') has intervals to match. Signed strength sums a group's edges "
    "with the signs that selection gave them. A large p-value does not show that networks are "
    "alike: see how wide the intervals are."
)


@dataclass(frozen=True)
class Findings:
    """The tables of the results. `own` has each group's estimates, in the order of its edges."""

    edges: pd.DataFrame
    own: dict[str, Floats]
    tests: pd.DataFrame
    all_pairs: pd.DataFrame | None
    n_perm: int
    alpha: float
    weights: str


def summarize_comparison(
    fit: GroupFit, data: GroupData, found: Findings, max_edges: int, notes: list[str]
) -> FitSummary:
    tables = [_settings(fit, data, found), _groups(fit, data), _tests(found)]
    if len(found.edges):
        tables.append(_differences(found, max_edges))
    if len(unselected := _unselected_differences(found)):
        tables.append(_unselected(unselected, max_edges))
    origins = merge_group_notes(
        {label: list(origin_notes(own)) for label, own in data.data.items()}
    )
    closing = " ".join([_TARGET, *seed_notes(fit.fits[0])])
    return FitSummary(tables, [*notes, _scope(fit, found), *origins, closing])


def _settings(fit: GroupFit, data: GroupData, found: Findings) -> Table:
    first, n_nodes = fit.fits[0], len(data.first.nodes)
    left = method_cells(first, data.first)
    if first.settings.method == "split":
        left[4] = "Share that selects:", f"{first.settings.split:g}"
    significant = int((found.edges["pvalue_adj"] <= found.alpha).sum())
    right = [
        ("No. Observations:", str(sum(own.description.rows_used for own in data.data.values()))),
        ("Effective n that selects:", str(fit.nobs)),
        ("No. Nodes:", str(n_nodes)),
        ("Edges selected:", f"{len(first.estimate.support.edges)} of {comb(n_nodes, 2)}"),
        (f"Differences, adj. p <= {found.alpha:g}:", str(significant)),
        ("Covariance Type:", str(first.settings.cov_type)),
        ("Permutations:", str(found.n_perm)),
    ]
    if data.n_paired is not None:
        right.append(("Paired persons:", str(data.n_paired)))
    caveat = " (ignores selection)" if first.settings.method == "naive" else ""
    return in_two_columns(f"Selective Group Comparison{caveat}", left, right)


def _groups(fit: GroupFit, data: GroupData) -> Table:
    rows, strengths = [], fit.refit_pcor @ fit.signs
    for (label, own), weight, strength in zip(
        data.data.items(), fit.weights, strengths, strict=True
    ):
        description, missing_counts = own.description, own.description.missing_counts
        row = {"": label, "n": str(description.rows_used), "effective n": str(own.sample.nobs)}
        if description.n_clusters is not None:
            row["clusters"] = str(description.n_clusters)
        assert missing_counts is not None
        treated = f" ({description.missing})" if missing_counts.missing_values else ""
        row["incomplete rows"] = f"{missing_counts.incomplete_rows}{treated}"
        rows.append(
            row | {"weight": format_number(weight), "signed strength": format_number(strength)}
        )
    header = list(rows[0])
    return Table(
        "Groups", header, [list(row.values()) for row in rows], "l".ljust(len(header), "r")
    )


def _tests(found: Findings) -> Table:
    rows = [
        [_TEST_NAMES[name], format_number(statistic), format_number(pvalue, 4)]
        for name, statistic, pvalue in found.tests.itertuples()
    ]
    if (pairs := found.all_pairs) is not None:
        numbers = (
            format_number(pairs["statistic"].abs().max()),
            format_number(pairs["pvalue_adj"].min(), 4),
        )
        rows.append(["Largest difference in any pair, selected or not", *numbers])
    return Table("Permutation tests of equal networks", ["", "statistic", "p"], rows, "lrr")


def _differences(found: Findings, max_edges: int) -> Table:
    edges, labels, alpha = found.edges, list(found.own), found.alpha
    shown = edges.sort_values("pvalue", kind="stable").head(max_edges)
    is_pair, rows = len(labels) == 2, []
    for place, edge in shown.iterrows():
        groups = [edge["group1"], edge["group2"]]
        name = f"{edge['node1']} -- {edge['node2']}" + (
            "" if is_pair else f": {' - '.join(groups)}"
        )
        own = [found.own[label][place % len(found.own[label])] for label in groups]
        numbers = edge[["estimate", "ci_lower", "ci_upper", "pvalue", "pvalue_adj"]]
        rows.append([name, *map(format_number, [*own, *numbers])])
    header = ["", *(labels if is_pair else ["first", "second"]), "diff."]
    header += [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]", "p", "adj. p"]
    title = "Precision entries" if found.weights == "precision" else "Partial correlations"
    if hidden := len(edges) - len(shown):
        title += f": the {len(shown)} clearest differences; {hidden} not shown"
    return Table(title, header, rows, "lrrrrrrr")


def _unselected_differences(found: Findings) -> pd.DataFrame:
    if (pairs := found.all_pairs) is None:
        return pd.DataFrame()
    differing = pairs[~pairs["selected"] & (pairs["pvalue_adj"] <= found.alpha)]
    return differing.sort_values("statistic", key=np.abs, ascending=False, kind="stable")


def _unselected(pairs: pd.DataFrame, max_edges: int) -> Table:
    rows = [
        [
            f"{first} -- {second}",
            f"{group1} - {group2}",
            format_number(statistic),
            format_number(pvalue, 4),
        ]
        for first, second, group1, group2, _, statistic, pvalue in pairs.itertuples(index=False)
    ]
    title = "Pairs that were not selected, yet differ"
    if len(rows) > max_edges:
        title += f": {max_edges} of {len(rows)}, see all_pairs()"
    return Table(title, ["", "groups", "statistic", "adj. p"], rows[:max_edges], "llrr")


def _scope(fit: GroupFit, found: Findings) -> str:
    n_edges = len(fit.signs)
    scope = f"The intervals and the first three tests compare the {n_edges} selected edges."
    if not (n_others := comb(len(fit.refit), 2) - n_edges):
        return scope
    if found.all_pairs is None:
        rest = "were not compared: all_pairs() tests them, which takes long at this size"
    else:
        rest = "are in the last test only, and have no intervals"
    return (
        f"{scope} An edge can cancel in the pooled data, or be in a small group only, and so not "
        f"be selected. The other {n_others} pairs of nodes {rest}."
    )
