"""What all figures say about their tables: titles, the names of measures, and what is left out."""

from dataclasses import dataclass

import pandas as pd

from selgraph._targets.multiplicity import MAX_T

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
_ADJUSTMENT_NAMES = {
    None: "unadjusted",
    "bonferroni": "Bonferroni-adjusted",
    "sidak": "Sidak-adjusted",
    "holm": "Holm-adjusted",
    "holm-sidak": "Holm-Sidak-adjusted",
    "simes-hochberg": "Hochberg-adjusted",
    "hommel": "Hommel-adjusted",
    "fdr_bh": "FDR-adjusted",
    "fdr_by": "FDR-adjusted, BY",
    "fdr_tsbh": "FDR-adjusted, two-stage BH",
    "fdr_tsbky": "FDR-adjusted, two-stage BKY",
    "fdr_gbs": "FDR-adjusted, GBS",
    "max-t": "max-t-adjusted",
}
_NAIVE_WARNING = "Naive: ignores selection"


@dataclass(frozen=True)
class Labels:
    """The options that a table was made with, and the words in which its figure states them."""

    alpha: float
    weights: str
    adjust: str | None
    ignores_selection: bool

    @property
    def weight(self) -> str:
        """What the weight of an edge is called."""
        return "Partial correlation" if self.weights == "pcor" else "Precision entry"

    @property
    def threshold(self) -> str:
        """What counts as significant, such as 'p ≤ 0.05 (Holm-adjusted)'."""
        adjustment = _ADJUSTMENT_NAMES.get(self.adjust, f"{self.adjust}-adjusted")
        return f"p ≤ {self.alpha:g} ({adjustment})"

    @property
    def interval(self) -> str:
        """What the intervals are called, such as '95% CI'. Only max-t adjusts them too."""
        interval = f"{100 * (1 - self.alpha):g}% CI"
        if self.adjust is None:
            return interval
        return f"simultaneous {interval}" if self.adjust == MAX_T else f"unadjusted {interval}"

    def name_measure(self, measure: str) -> str:
        """A centrality's name in full, with the weights that it sums if those are unusual."""
        if self.weights == "precision" and measure != "R2":  # R² does not depend on the weights
            return f"{MEASURES[measure]} (precision entries)"
        return MEASURES[measure]

    def list_title_lines(self, *lines: str) -> list[str]:
        """What stands over a figure: the `lines` that are not empty, and a naive fit's warning."""
        warning = _NAIVE_WARNING if self.ignores_selection else ""
        return [line for line in (*lines, warning) if line]


def edges_among(edges: pd.DataFrame, nodes: dict[int, str]) -> pd.DataFrame:
    """The rows of `edges` that have both ends in `nodes`, which maps positions to names."""
    names = nodes.values()
    return edges[edges["node1"].isin(names) & edges["node2"].isin(names)]


def name_edges(edges: pd.DataFrame) -> pd.Series:
    """The label of each edge, as in 'a – b'."""
    return edges["node1"] + " – " + edges["node2"]


def write_count(count: int, noun: str) -> str:
    """Such as '1 edge' or '2 edges'."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def describe_top(count: int, superlative: str) -> str:
    """Such as 'The strongest' or 'The 2 strongest'."""
    return f"The {superlative}" if count == 1 else f"The {count:,} {superlative}"


def describe_undefined(count: int) -> str:
    return f"{count} undefined, not drawn"


def describe_chosen_nodes(n_chosen: int, n_nodes: int) -> str:
    """Say how many of the network's nodes a figure is about, unless that is all of them."""
    return f"Among {n_chosen:,} of the {n_nodes:,} nodes" if n_chosen < n_nodes else ""
