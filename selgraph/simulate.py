"""Simulated populations, their pseudo-true targets, and coverage studies."""

import pandas as pd

from selgraph._errors import InputError
from selgraph._results import SelectiveGraphResults
from selgraph._study.generators import (
    chain,
    from_correlation,
    from_graph,
    from_rows,
    islands,
    random_graph,
    scale_free,
)
from selgraph._study.study import coverage_study
from selgraph._study.truth import Truth

__all__ = [
    "Truth",
    "chain",
    "coverage_study",
    "from_correlation",
    "from_graph",
    "from_rows",
    "islands",
    "pseudo_true",
    "random_graph",
    "scale_free",
]


def pseudo_true(
    truth: Truth,
    results: SelectiveGraphResults,
    hypotheses: str | list[str] | None = None,
    *,
    weights: str = "pcor",
) -> pd.Series:
    """What the intervals of `results` are for: the population's refit on the selected graph.

    Gives the targets of `results.params`, in the same units; or, for `hypotheses` such as
    `"NS[a] - NS[b]"`, the targets of the effects in `results.t_test`.
    """
    if list(truth.cov.columns) != results._data.nodes:
        raise InputError("The results and the truth must have the same nodes, in the same order.")
    support, start = results._fit.estimate.support, results._fit.selected.precision
    params = support.take(truth._pseudo_true(support, results._data.scales, start))
    if hypotheses is None:
        return results._series(params)
    network = results._analysis(weights).network.at(params)
    rows = results._language.read(hypotheses)
    values = [network.value(network.target(row.combination)) for row in rows]
    return pd.Series(values, [row.label for row in rows])
