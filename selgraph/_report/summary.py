"""The summary of a fit: its settings, the strongest edges, and notes."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._data.network_data import NetworkData
from selgraph._methods.fit import Fit
from selgraph._report.rendering import FitSummary, Table, format_number

_TITLES = {
    "smle": "Selective Graphical Model Results",
    "fission": "Selective Graphical Model Results (data fission)",
    "split": "Selective Graphical Model Results (sample splitting)",
    "polyhedral": "Selective Graphical Model Results (polyhedral)",
    "naive": "Naive Graphical Model Results (ignores selection)",
}
_TARGET = (
    "Intervals are for the population's best fit on the selected graph, one edge at a time; "
    "edges(adjust=...) adjusts for multiplicity."
)
_OWN_LAW = "Each p-value and interval comes from the edge's own skewed law, not from z."
_GIVEN_NOISE = "They hold only if omega was drawn at random, with the stated randomization."
_ASSUMED_OF_GAPS = {
    "pairwise": "Pairwise correlations assume that values are missing completely at random.",
    "fiml": "FIML assumes that whether a value is missing depends on observed values only.",
}
_ONE_SEED = "Report the seed. Trying seeds until a result appears voids the intervals."


def summarize_network(
    fit: Fit,
    data: NetworkData,
    edges: pd.DataFrame,
    weights: str,
    alpha: float,
    max_edges: int,
    notes: list[str],
) -> FitSummary:
    shown = edges.loc[edges["estimate"].abs().sort_values(ascending=False, kind="stable").index]
    shown = shown.head(max_edges)
    rows = [
        [f"{first} -- {second}", *map(format_number, numbers)]
        for first, second, *numbers in shown.itertuples(index=False)
    ]
    weight = "theta" if weights == "precision" else "pcor"
    header = ["", weight, "std err", "z", "p", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
    title = "Precision entries" if weight == "theta" else "Partial correlations"
    if hidden := len(edges) - len(shown):
        title += f": the {len(shown)} strongest; {hidden} not shown, see edges()"
    tables = [_settings(fit, data, int((edges["pvalue"] <= alpha).sum()), alpha)]
    if len(edges):
        tables.append(Table(title, header, rows, "lrrrrrr"))
    skewed = [] if fit.estimate.truncation is None else [_OWN_LAW]
    closing = " ".join([_TARGET, *seed_notes(fit), *skewed])
    return FitSummary(tables, [*notes, *_group_notes(fit), *origin_notes(data), closing])


def seed_notes(fit: Fit) -> list[str]:
    if fit.settings.omega is not None:
        return [_GIVEN_NOISE]
    return [] if fit.settings.method in ("naive", "polyhedral") else [_ONE_SEED]


def _group_notes(fit: Fit) -> list[str]:
    if fit.group is None:
        return []
    return [f"This is the network of group {fit.group!r}, on the graph that all groups selected."]


def method_cells(fit: Fit, data: NetworkData) -> list[tuple[str, str]]:
    settings, lam = fit.settings, fit.selected.lam
    method = settings.method + (f" ({settings.offset})" if settings.method == "smle" else "")
    randomization = f"{settings.sigma:.3g}" if settings.is_randomized else "none"
    if settings.is_randomized and np.ndim(settings.randomization):
        randomization = "matrix"
    chance = ("Randomization:", randomization)
    if settings.method == "split":
        chance = (
            "Rows that refit:" if data.description.is_plain else "Effective n of refit:",
            str(fit.refit_nobs),
        )
    rule = {"ebic": " (EBIC)", "sparse": " (sparse)", None: ""}[settings.lam_rule]
    return [
        ("Method:", method),
        ("Penalty:", "lasso" if settings.l1_ratio == 1 else f"l1_ratio {settings.l1_ratio:g}"),
        ("Lambda:", "matrix" if np.ndim(lam) else f"{lam:.4g}{rule}"),
        ("Diagonal:", "penalised" if settings.penalize_diagonal else "not penalised"),
        chance,
        ("Seed:", f"{settings.seed}{'' if settings.omega is None else ' (omega given)'}"),
        ("Correlation:", _correlation(data)),
    ]


def in_two_columns(title: str, left: list[tuple[str, str]], right: list[tuple[str, str]]) -> Table:
    rows = [[*first, *second] for first, second in zip_longest(left, right, fillvalue=("", ""))]
    return Table(title, None, rows, "lrlr")


def _settings(fit: Fit, data: NetworkData, significant: int, alpha: float) -> Table:
    settings, n_nodes, left = fit.settings, len(data.nodes), method_cells(fit, data)
    right = [
        ("No. Observations:", str(data.description.rows_used)),
        ("Effective n:", str(data.sample.nobs)),
        ("No. Nodes:", str(n_nodes)),
        ("Edges selected:", f"{len(fit.estimate.support.edges)} of {n_nodes * (n_nodes - 1) // 2}"),
        (f"Edges with p <= {alpha:g}:", str(significant)),
        ("Covariance Type:", str(settings.cov_type)),
        ("Standardised:", "yes" if data.standardize else "no"),
    ]
    description, missing_counts = data.description, data.description.missing_counts
    if description.nobs != description.rows_used:
        right.insert(1, ("Less covariates:", str(description.nobs)))
    if missing_counts is not None:
        treated = f" ({description.missing})" if missing_counts.missing_values else ""
        left.append(("Missing values:", f"{missing_counts.missing_values}{treated}"))
        right.append(
            ("Incomplete rows:", f"{missing_counts.incomplete_rows} of {missing_counts.n_rows}")
        )
    if description.n_clusters is not None:
        right.append(("No. Clusters:", str(description.n_clusters)))
    return in_two_columns(_TITLES[settings.method], left, right)


def _correlation(data: NetworkData) -> str:
    if n_ordinal := len(data.description.ordinal):
        return "polychoric" if n_ordinal == len(data.nodes) else "mixed"
    return "Spearman" if data.description.correlation == "spearman" else "Pearson"


def origin_notes(data: NetworkData) -> Iterator[str]:
    if data.covariates is not None:
        yield f"Nodes are adjusted for: {data.covariates}."
    if _correlation(data) == "mixed":
        continuous = [node for node in data.nodes if node not in data.description.ordinal]
        yield (
            "Correlations are polychoric, polyserial or Pearson's, with "
            f"{quote_list(data.description.ordinal, most=12)} as ordinal and "
            f"{quote_list(continuous, most=12)} as continuous."
        )
    if data.description.missing in _ASSUMED_OF_GAPS:
        yield _ASSUMED_OF_GAPS[data.description.missing]
