"""The summary and the tables of a fit, for R."""

from typing import Literal

import pandas as pd

from selgraph._bridge.fits import open_fit, open_network
from selgraph._bridge.wording import in_r
from selgraph._common import checks
from selgraph._common.types import Floats
from selgraph._targets.network import WEIGHTS
from selgraph.typing import Adjustment, Measure, NodeNames, PvalueAdjustment, Weights

_BROOM_COLUMNS = ["estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"]


def summarize(saved: bytes, *, alpha: float, weights: Weights, max_edges: int) -> str:
    summary = open_fit(saved).summary(alpha, weights=weights, max_edges=max_edges)
    return summary.reworded(in_r).as_text()


def tabulate_notes(saved: bytes) -> pd.DataFrame:
    rows = [(note.code, note.severity, in_r(note)) for note in open_fit(saved).notes]
    return pd.DataFrame(rows, columns=["code", "severity", "text"], dtype=str)


def tabulate_parameters(saved: bytes, *, alpha: float, weights: Weights) -> pd.DataFrame:
    """Return one row for each partial correlation or precision entry, as `broom::tidy` does."""
    results = open_network(saved)
    if checks.choice("weights", weights, WEIGHTS) == "pcor":
        terms = results._parser.spell_edges("pcor", results._network.fit.edges)
        table = results.edges(alpha).loc[:, "estimate":"ci_upper"].set_axis(terms)
    else:
        estimates = [results.params, results.bse, results.tvalues, results.pvalues]
        table = pd.concat([*estimates, results.conf_int(alpha)], axis=1)
    return table.set_axis(_BROOM_COLUMNS, axis=1).reset_index(names="term")


def compute_covariance(saved: bytes, *, weights: Weights) -> Floats:
    """Return the covariance matrix of the estimates in `tabulate_parameters`."""
    results = open_network(saved)
    if weights == "precision":
        return results.cov_params().to_numpy()
    pivots = results._build_pivots(weights)
    return pivots.edge_cov(pivots.fit.edges)


def tabulate_edges(
    saved: bytes, *, alpha: float, weights: Weights, adjust: Adjustment | None, top: int | None
) -> pd.DataFrame:
    return open_fit(saved).edges(alpha, weights=weights, adjust=adjust, top=top)


def tabulate_pairs(
    saved: bytes, *, alpha: float, negligible: float, adjust: PvalueAdjustment | None
) -> pd.DataFrame:
    return open_network(saved).pairs(alpha, negligible=negligible, adjust=adjust)


def tabulate_centrality(
    saved: bytes,
    *,
    measures: Measure | list[Measure] | None,
    alpha: float,
    weights: Weights,
    nodes: NodeNames | None,
    adjust: Adjustment | None,
    n_boot: int,
) -> pd.DataFrame:
    return open_fit(saved).centrality(
        measures, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
    )


def tabulate_differences(
    saved: bytes,
    *,
    measure: Measure | Literal["edge"],
    alpha: float,
    weights: Weights,
    nodes: NodeNames | None,
    adjust: PvalueAdjustment | None,
    n_boot: int,
) -> pd.DataFrame:
    return open_network(saved).differences(
        measure, alpha, weights=weights, nodes=nodes, adjust=adjust, n_boot=n_boot
    )
