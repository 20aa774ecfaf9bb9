"""The summary of one network: its settings, the strongest edges, and notes."""

from itertools import zip_longest
from math import comb

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, info_note
from selgraph._data.network_data import DataDescription, NetworkData
from selgraph._methods.fit import Fit
from selgraph._methods.settings import Settings
from selgraph._methods.traits import Randomness
from selgraph._report.doubts import GAPPED_DISTRIBUTION, SKEWED_DISTRIBUTION
from selgraph._report.rendering import FitSummary, Table, format_number

Cell = tuple[str, str]  # a label and its value

_ASSUMPTIONS_ON_MISSING_VALUES = {
    "pairwise": "Pairwise correlations assume that values are missing completely at random (MCAR).",
    "fiml": (
        "Full-information maximum likelihood assumes that values are missing at random (MAR): "
        "whether a value is missing may depend on observed values only."
    ),
}
_N_TOP = 10
_PICKED_BY_ESTIMATES = info_note(
    "largest-estimates",
    "To report the strongest edges, use edges(top=10). The edges here are ranked by their "
    "estimates, and chance helps an edge to the top. So the confidence intervals of the first ten "
    "hold less often than they claim: in simulations, as little as 72% of the time.",
)


def summarize_network(
    data: NetworkData,
    fit: Fit,
    edges: pd.DataFrame,
    *,
    notes: list[Note],
    weights: str,
    alpha: float,
    max_edges: int,
) -> FitSummary:
    n_significant = int((edges["pvalue"] <= alpha).sum())
    tables = [_tabulate_settings(data, fit, n_significant, alpha)]
    if len(edges):
        tables.append(_tabulate_edges(edges, weights, alpha, max_edges))
    notes = [*notes, *_describe_group(fit), *describe_data(data), *_explain_intervals(fit)]
    return FitSummary(tables, notes)


def _tabulate_edges(edges: pd.DataFrame, weights: str, alpha: float, max_edges: int) -> Table:
    strongest = edges.sort_values("estimate", key=np.abs, ascending=False, kind="stable")
    shown = strongest.head(max_edges)
    rows = [
        [f"{first} -- {second}", *map(format_number, numbers)]
        for first, second, *numbers in shown.loc[:, :"ci_upper"].itertuples(index=False)
    ]
    estimate = "theta" if weights == "precision" else "pcor"
    header = ["", estimate, "std err", "z", "p", *name_limits(alpha)]
    title = name_weights(weights)
    if len(shown) < len(edges):
        title += f": the {len(shown)} strongest; {len(edges) - len(shown)} not shown, see edges()"
    return Table(title, header=header, rows=rows, align="lrrrrrr")


def name_weights(weights: str) -> str:
    return "Precision entries" if weights == "precision" else "Partial correlations"


def name_limits(alpha: float) -> list[str]:
    """Return the headers of an interval's two columns, as statsmodels writes them."""
    return [f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]


def _tabulate_settings(data: NetworkData, fit: Fit, n_significant: int, alpha: float) -> Table:
    description = data.description
    refit_label = "Rows that refit:" if description.is_plain else "Effective n of refit:"
    left = list_method_cells(data, fit, split_cell=(refit_label, str(fit.refit_nobs)))

    right = [("No. Observations:", str(description.rows_used))]
    if description.nobs != description.rows_used:
        right.append(("n less covariates:", str(description.nobs)))
    right += [
        ("Effective n:", str(data.sample.nobs)),
        *list_graph_cells(fit),
        (f"Edges with p <= {alpha:g}:", str(n_significant)),
        ("Covariance Type:", fit.method.cov_type),
        ("Standardised:", "yes" if data.standardize else "no"),
    ]
    counts = description.missing_counts
    if counts is not None:
        left.append(("Missing values:", f"{counts.missing_values}{name_treatment(description)}"))
        right.append(("Incomplete rows:", f"{counts.incomplete_rows} of {counts.n_rows}"))
    design = description.design
    if design.wording is not None:
        left.append(("Design:", design.wording.label))
    if design.n_units is not None:
        right.append((f"No. {design.unit_name.capitalize()}:", str(design.n_units)))
    return tabulate_side_by_side(fit.method.describe().title, left, right)


def name_treatment(description: DataDescription) -> str:
    """Return how missing values were treated, in brackets, or nothing if there were none."""
    counts = description.missing_counts
    if counts is None or counts.missing_values == 0:
        return ""
    return f" ({description.missing})"


def list_method_cells(data: NetworkData, fit: Fit, *, split_cell: Cell) -> list[Cell]:
    """Return the settings. If the method splits the sample, `split_cell` replaces the noise."""
    settings = fit.settings
    return [
        ("Method:", fit.method.describe().label),
        ("Penalty:", "lasso" if settings.l1_ratio == 1 else f"l1_ratio {settings.l1_ratio:g}"),
        ("Lambda:", _describe_lam(fit)),
        ("Diagonal:", "penalised" if settings.penalize_diagonal else "not penalised"),
        split_cell if fit.method.splits_sample else ("Randomization:", _describe_noise(fit)),
        ("Seed:", _describe_seed(fit)),
        ("Correlation:", _name_correlation(data)),
    ]


def list_graph_cells(fit: Fit) -> list[Cell]:
    n_nodes = fit.support.n_nodes
    return [
        ("No. Nodes:", str(n_nodes)),
        ("Edges selected:", f"{fit.selected.n_edges} of {comb(n_nodes, 2)}"),
    ]


def tabulate_side_by_side(title: str, left: list[Cell], right: list[Cell]) -> Table:
    rows = [[*first, *second] for first, second in zip_longest(left, right, fillvalue=("", ""))]
    return Table(title, header=None, rows=rows, align="lrlr")


def _describe_lam(fit: Fit) -> str:
    if np.ndim(fit.selected.lam) > 0:
        return "matrix"
    gamma = fit.settings.ebic_gamma
    ebic = " (EBIC)" if gamma == Settings.ebic_gamma else f" (EBIC, gamma {gamma:g})"
    rules = {"ebic": ebic, "sparse": " (sparse)", None: ""}
    return f"{fit.selected.lam:.4g}{rules[fit.settings.lam_rule]}"


def _describe_seed(fit: Fit) -> str:
    if not fit.method.needs_seed:
        return "none needed"
    seed = fit.settings.seed
    return str(seed) if fit.settings.omega is None else f"{seed} (omega given)"


def _describe_noise(fit: Fit) -> str:
    if not fit.method.adds_noise:
        return "none"
    return "matrix" if fit.method.has_correlated_noise else f"{fit.method.sigma:.3g}"


def _name_correlation(data: NetworkData) -> str:
    n_ordinal = len(data.description.ordinal)
    if n_ordinal > 0:
        return "polychoric" if n_ordinal == len(data.nodes) else "mixed"
    return "Spearman" if data.description.correlation == "spearman" else "Pearson"


def _describe_group(fit: Fit) -> list[Note]:
    if fit.group is None:
        return []
    text = f"This is the network of group {fit.group!r}, on the graph that all groups selected."
    return [info_note("one-group", text)]


def describe_data(data: NetworkData) -> list[Note]:
    """Return the notes that say how the correlations were estimated."""
    description = data.description
    notes = []
    if description.design.wording is not None:
        notes.append(info_note("design", description.design.wording.explanation))
    if data.covariates is not None:
        notes.append(info_note("covariates", f"Nodes are adjusted for: {data.covariates}."))
    continuous = [node for node in data.nodes if node not in description.ordinal]
    if description.ordinal and continuous:
        text = (
            "Correlations are polychoric, polyserial or Pearson's, with "
            f"{quote_list(description.ordinal, most=12)} as ordinal and "
            f"{quote_list(continuous, most=12)} as continuous."
        )
        notes.append(info_note("mixed-correlations", text))
    if description.missing in _ASSUMPTIONS_ON_MISSING_VALUES:
        text = _ASSUMPTIONS_ON_MISSING_VALUES[description.missing]
        notes.append(info_note("missing-assumption", text))
    return notes


def _explain_intervals(fit: Fit) -> list[Note]:
    notes = [
        info_note("estimand", fit.traits.estimand.explanation),
        info_note(
            "multiple-testing",
            "To adjust for testing many edges, use edges(adjust=...). Without that, each p-value "
            "and confidence interval holds for one edge at a time.",
        ),
    ]
    if len(fit.edges) > _N_TOP:
        notes.append(_PICKED_BY_ESTIMATES)
    notes += explain_randomness(fit)
    if fit.estimate.gaps is not None:
        notes.append(GAPPED_DISTRIBUTION)
    elif fit.estimate.truncation is not None:
        notes.append(SKEWED_DISTRIBUTION)
    return notes


def explain_randomness(fit: Fit) -> list[Note]:
    if fit.settings.omega is not None:
        text = (
            "Make sure that omega was drawn at random, with the stated randomization. The "
            "confidence intervals hold only then."
        )
        return [info_note("noise-supplied", text)]
    if fit.traits.randomness is Randomness.NONE:
        return []
    text = (
        "Report the seed, and keep to the first one. Trying seeds until a result appears makes the "
        "confidence intervals invalid."
    )
    return [info_note("random-seed", text)]
