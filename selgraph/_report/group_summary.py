"""The summary of a comparison: the groups, the tests, the clearest differences, and notes."""

from dataclasses import dataclass
from math import comb

import numpy as np
import pandas as pd

from selgraph._common.notes import Note, info_note
from selgraph._common.types import Floats
from selgraph._data.group_data import GroupData, merge_group_notes
from selgraph._groups.fit import GroupFit
from selgraph._report import summary
from selgraph._report.rendering import FitSummary, Table, format_number

TEST_NAMES = {
    "max_edge": "Largest edge difference",
    "all_edges": "All edges together",
    "global_strength": "Difference in signed strength",
}
_HOW_TO_READ = [
    info_note(
        "multiple-testing",
        "Go by the adjusted p-values (max-t), because the edges shown were picked by their "
        "p-values. The confidence intervals hold for one edge at a time; edges(adjust='max-t') has "
        "intervals that match the adjusted p-values.",
    ),
    info_note(
        "reading-a-comparison",
        "Look at the width of the confidence intervals before you call networks alike: a large "
        "p-value does not show that. Each group is centred and scaled on its own, and its weight "
        "is its share in the pooled data that selected the edges.",
    ),
    info_note(
        "test-statistics",
        "Report a test statistic as such, and not as a difference. Each is made of z values: "
        "differences in partial correlations, divided by their standard errors. They are taken "
        "around the pooled network, so they differ somewhat from the z of the table of edges. "
        "Signed strength sums a group's selected edges with the signs that selection gave them, "
        "and serves only to compare groups. It is not the global strength of "
        "NetworkComparisonTest, nor GS, the global strength here. Those sum absolute values.",
    ),
]


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The tables that a summary shows, and the arguments that they were made with.

    Attributes
    ----------
    edges
        The differences, with adjusted p-values and with intervals that hold one at a time.
    own_weights
        Each group's estimates, in the order of its edges.
    tests, all_pairs
        The tests of equal networks, and those of every pair of nodes if they were made.
    """

    edges: pd.DataFrame
    own_weights: dict[str, Floats]
    tests: pd.DataFrame
    all_pairs: pd.DataFrame | None
    n_perm: int
    alpha: float
    weights: str


def summarize_comparison(
    data: GroupData, fit: GroupFit, findings: Findings, *, notes: list[Note], max_edges: int
) -> FitSummary:
    tables = [
        _tabulate_settings(data, fit, findings),
        _tabulate_groups(data, fit),
        _tabulate_tests(findings),
    ]
    if len(findings.edges):
        tables.append(_tabulate_differences(findings, max_edges))
    unselected = _find_unselected_differences(findings)
    if len(unselected):
        tables.append(_tabulate_unselected(unselected, max_edges))

    on_data = {label: summary.describe_data(own) for label, own in data.by_label.items()}
    first = fit.fits[0]
    notes = [
        *notes,
        _describe_scope(fit, findings),
        *merge_group_notes(on_data),
        info_note("estimand", first.traits.estimand.explanation),
        *_HOW_TO_READ,
        *summary.explain_randomness(first),
    ]
    return FitSummary(tables, notes)


def _tabulate_settings(data: GroupData, fit: GroupFit, findings: Findings) -> Table:
    first = fit.fits[0]
    split_cell = ("Share that selects:", f"{first.settings.split:g}")
    left = summary.list_method_cells(data.first, first, split_cell=split_cell)

    design = data.first.description.design
    if design.wording is not None:
        left.append(("Design:", design.wording.label))

    n_rows = sum(own.description.rows_used for own in data.by_label.values())
    n_significant = int((findings.edges["pvalue_adj"] <= findings.alpha).sum())
    right = [
        ("No. Observations:", str(n_rows)),
        ("Effective n that selects:", str(fit.nobs)),
        *summary.list_graph_cells(first),
        (f"Differences, adj. p <= {findings.alpha:g}:", str(n_significant)),
        ("Covariance Type:", first.method.cov_type),
        ("Permutations:", str(findings.n_perm)),
    ]
    if data.n_paired is not None:
        right.append(("Paired persons:", str(data.n_paired)))

    title = "Selective Group Comparison"
    if not first.traits.allows_for_selection:
        title += " (ignores selection)"
    return summary.tabulate_side_by_side(title, left, right)


def _tabulate_groups(data: GroupData, fit: GroupFit) -> Table:
    signed_strengths = fit.refit_pcor @ fit.signs
    rows = []
    for g, (label, own) in enumerate(data.by_label.items()):
        description = own.description
        assert description.missing_counts is not None  # groups always come from rows
        n_incomplete = description.missing_counts.incomplete_rows
        row = {"": label, "n": str(description.rows_used), "effective n": str(own.sample.nobs)}
        if description.design.n_units is not None:
            row[description.design.unit_name] = str(description.design.n_units)
        row["incomplete rows"] = f"{n_incomplete}{summary.name_treatment(description)}"
        row["weight"] = format_number(fit.weights[g])
        row["signed strength"] = format_number(signed_strengths[g])
        rows.append(row)
    header = list(rows[0])
    align = "l" + "r" * (len(header) - 1)
    return Table("Groups", header=header, rows=[list(row.values()) for row in rows], align=align)


def _tabulate_tests(findings: Findings) -> Table:
    statistics = {
        "max_edge": "|z|",
        "all_edges": "sum of squared z",
        "global_strength": "|z|" if len(findings.own_weights) == 2 else "largest |z|",
    }
    tests = [
        (f"{TEST_NAMES[name]} ({statistics[name]})", statistic, pvalue)
        for name, statistic, pvalue in findings.tests.itertuples()
    ]
    pairs = findings.all_pairs
    if pairs is not None:
        name = "Largest difference in any pair, selected or not (|z|)"
        tests.append((name, pairs["statistic"].abs().max(), pairs["pvalue_adj"].min()))
    rows = [
        [name, format_number(statistic), format_number(pvalue, 4)]
        for name, statistic, pvalue in tests
    ]
    return Table(
        "Permutation tests of equal networks",
        header=["", "test statistic", "p"],
        rows=rows,
        align="lrr",
    )


def _tabulate_differences(findings: Findings, max_edges: int) -> Table:
    labels = list(findings.own_weights)
    has_two_groups = len(labels) == 2
    n_edges = len(findings.own_weights[labels[0]])
    shown = findings.edges.sort_values("pvalue", kind="stable").head(max_edges)
    rows = []
    for place, edge in shown.iterrows():
        name = f"{edge['node1']} -- {edge['node2']}"
        if not has_two_groups:
            name += f": {edge['group1']} - {edge['group2']}"
        # The table runs through all the edges for each pair of groups in turn.
        own = [findings.own_weights[edge[group]][place % n_edges] for group in ("group1", "group2")]
        difference = edge[["estimate", "ci_lower", "ci_upper", "pvalue", "pvalue_adj"]]
        rows.append([name, *map(format_number, [*own, *difference])])

    group_headers = labels if has_two_groups else ["first", "second"]
    header = ["", *group_headers, "diff.", *summary.name_limits(findings.alpha), "p", "adj. p"]
    title = summary.name_weights(findings.weights)
    n_hidden = len(findings.edges) - len(shown)
    if n_hidden > 0:
        title += f": the {len(shown)} clearest differences; {n_hidden} not shown"
    return Table(title, header=header, rows=rows, align="lrrrrrrr")


def _find_unselected_differences(findings: Findings) -> pd.DataFrame:
    pairs = findings.all_pairs
    if pairs is None:
        return pd.DataFrame()
    differing = pairs[~pairs["selected"] & (pairs["pvalue_adj"] <= findings.alpha)]
    return differing.sort_values("statistic", key=np.abs, ascending=False, kind="stable")


def _tabulate_unselected(pairs: pd.DataFrame, max_edges: int) -> Table:
    rows = [
        [
            f"{pair.node1} -- {pair.node2}",
            f"{pair.group1} - {pair.group2}",
            format_number(pair.statistic),
            format_number(pair.pvalue_adj, 4),
        ]
        for pair in pairs.head(max_edges).itertuples()
    ]
    title = "Pairs that were not selected, yet differ"
    if len(pairs) > max_edges:
        title += f": {max_edges} of {len(pairs)}, see all_pairs()"
    return Table(title, header=["", "groups", "z", "adj. p"], rows=rows, align="llrr")


def _describe_scope(fit: GroupFit, findings: Findings) -> Note:
    n_edges = len(fit.graph.edges)
    n_others = comb(fit.support.n_nodes, 2) - n_edges
    text = (
        f"The confidence intervals and the first three tests compare the {n_edges} selected edges."
    )
    if n_others > 0:
        if findings.all_pairs is None:
            fate = "were not compared; all_pairs() tests them, which takes long at this size"
        else:
            fate = "are in the last test only"
        if fit.fits[0].traits.estimates_all_pairs:
            fate += ". t_test() gives the confidence interval of any one of them"
        elif findings.all_pairs is not None:
            fate += ", and have no confidence intervals"
        text += (
            " A real edge can go unselected if it has opposite signs in the groups, or exists "
            f"only in a small group. The other {n_others} pairs of nodes {fate}."
        )
    return info_note("comparison-scope", text)
