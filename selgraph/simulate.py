"""Simulated populations, their pseudo-true targets, coverage studies and sample sizes."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.seeds import resolve_seed
from selgraph._figures import studies
from selgraph._gaussian.refit import inverse
from selgraph._study.generators import (
    build_truth,
    chain,
    from_correlation,
    from_graph,
    from_partial_correlations,
    from_rows,
    islands,
    random_graph,
    scale_free,
)
from selgraph._study.plan import Plan
from selgraph._study.study import OPTIONS, check_study_options, coverage_study, sample_sizes
from selgraph._study.truth import Truth
from selgraph._targets.multiplicity import check_adjustment

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.axes import Axes

__all__ = [
    "Truth",
    "chain",
    "coverage_study",
    "from_correlation",
    "from_graph",
    "from_partial_correlations",
    "from_rows",
    "islands",
    "plan",
    "plot_plan",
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
    network = results._pivots(weights).network.at(params)
    rows = results._parser.read(hypotheses)
    values = [network.value(network.target(row.combination)) for row in rows]
    return pd.Series(values, [row.label for row in rows])


def plan(
    network: Any,
    nobs: Any,
    *,
    targets: Any = None,
    runs: int = 200,
    alpha: float = 0.05,
    adjust: str | None = None,
    seed: int | None = None,
    n_jobs: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Power and interval width at each sample size in `nobs`, by simulation.

    Parameters
    ----------
    network : results, Truth, or matrix of partial correlations
        The population. A pilot's results give Gaussian rows from its refit, and their settings.
        The pilot's noise then counts as signal, so plan for a weaker network too.
    targets : list of str, optional
        Hypotheses, as in `t_test`, or "edges" for the average true edge. By default that, the
        strongest edge and the median one.
    adjust : str, optional
        As in `edges`, for "edges" and for targets that test one edge against 0.
    n_jobs : int, optional
        Workers, as in joblib: -1 uses all cores. The numbers do not depend on it.
    options
        Of `SelectiveGraphModel.fit`.

    Returns
    -------
    DataFrame
        One row per sample size and target, with its true `value` (for "edges", their median size).
        `selected` is the share of runs in which it can be tested, and `power` the share of all runs
        with p ≤ `alpha`, with its Monte Carlo error. `width` is the median width of its interval.
    """
    if isinstance(network, SelectiveGraphResults):
        options = {name: getattr(network._fit.settings, name) for name in OPTIONS} | options
        network = _pilot(network)
    elif isinstance(network, SelectiveGroupResults):
        raise InputError("plan is for one network. Pass one group's, as in results['women'].")
    elif not isinstance(network, Truth):
        network = from_partial_correlations(network)
    settings = check_study_options(options, list(network.cov.columns), "An option")
    if settings.method == "polyhedral":
        raise InputError("plan is for partial correlations, which method='polyhedral' cannot test.")
    study = Plan(
        network, settings, checks.alpha(alpha), check_adjustment(adjust), resolve_seed(seed)
    )
    return study.table(sample_sizes(nobs), targets, checks.count("runs", runs, 2), n_jobs)


def plot_plan(table: pd.DataFrame, *, ax: Any = None) -> "list[Axes]":
    """Power and width against the sample size, from the table of `plan`. `ax` has two Axes."""
    return studies.plan(table, ax)


def _pilot(results: SelectiveGraphResults) -> Truth:
    data = results._data
    if not data.standardize:
        raise InputError("plan standardises its simulated rows, so fit the pilot standardised.")
    if not data.description.is_plain:
        warn(
            "The plan draws complete, independent Gaussian rows, so read nobs as an effective n. "
            f"The pilot's {data.description.nobs} rows counted as {data.sample.nobs}."
        )
    return build_truth(inverse(results._fit.refit), data.nodes, data.communities)
