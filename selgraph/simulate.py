"""Simulated populations, their pseudo-true targets, coverage studies and sample sizes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd
from numpy.typing import ArrayLike

from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._common.notes import info_note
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
from selgraph._study.plan import INHERITED, Inherited, Plan
from selgraph._study.study import (
    STUDY_OPTIONS,
    check_sample_sizes,
    choose_study_method,
    coverage_study,
)
from selgraph._study.truth import Truth
from selgraph._targets.multiplicity import check_adjustment
from selgraph.typing import Adjustment, CovType, LamRule, MethodName, Offset, TableLike, Weights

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
    hypotheses: str | Sequence[str] | None = None,
    *,
    weights: Weights = "pcor",
) -> pd.Series:
    """What the intervals of `results` are for: the population's refit on the selected graph.

    Gives the targets of `results.params`, in the same units; or, for `hypotheses` such as
    `"NS[a] - NS[b]"`, the targets of the effects in `results.t_test`.
    """
    fitted = results._network
    if list(truth.cov.columns) != fitted.data.nodes:
        raise InputError("The results and the truth must have the same nodes, in the same order.")
    support = fitted.fit.support
    precision = truth._refit_population(support, fitted.data.scales, fitted.fit.selected.precision)
    params = support.take(precision)
    if hypotheses is None:
        return fitted.label_parameters(params)
    network = fitted.build_pivots(weights).network.at(params)
    rows = fitted.parser.read(hypotheses)
    values = [network.value(network.target(row.combination)) for row in rows]
    return pd.Series(values, index=[row.label for row in rows])


def plan(
    network: SelectiveGraphResults | Truth | TableLike,
    nobs: int | Sequence[int],
    *,
    targets: str | Sequence[str] | None = None,
    runs: int = 200,
    alpha: float = 0.05,
    adjust: Adjustment | None = None,
    seed: int | None = None,
    n_jobs: int | None = None,
    method: MethodName | Inherited = INHERITED,
    lam: float | TableLike | LamRule | Inherited | None = INHERITED,
    l1_ratio: float | Inherited = INHERITED,
    randomization: float | ArrayLike | Inherited = INHERITED,
    cov_type: CovType | Inherited | None = INHERITED,
    penalize_diagonal: bool | Inherited = INHERITED,
    offset: Offset | Inherited = INHERITED,
    split: float | Inherited = INHERITED,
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
    method, lam, l1_ratio, randomization, cov_type, penalize_diagonal, offset, split : optional
        As in `SelectiveGraphModel.fit`. By default they are the pilot's, or else those of `fit`.

    Returns
    -------
    DataFrame
        One row per sample size and target, with its true `value` (for "edges", their median size).
        `selected` is the share of runs in which it can be tested, and `power` the share of all runs
        with p ≤ `alpha`, with its Monte Carlo error. `width` is the median width of its interval.
    """
    arguments = {
        "method": method,
        "lam": lam,
        "l1_ratio": l1_ratio,
        "randomization": randomization,
        "cov_type": cov_type,
        "penalize_diagonal": penalize_diagonal,
        "offset": offset,
        "split": split,
    }
    options = {name: value for name, value in arguments.items() if value is not INHERITED}
    if isinstance(network, SelectiveGroupResults):
        raise InputError("plan is for one network. Pass one group's, as in results['women'].")
    if isinstance(network, SelectiveGraphResults):
        pilot = network._network
        options = {name: getattr(pilot.fit.settings, name) for name in STUDY_OPTIONS} | options
        truth = _build_pilots_population(pilot)
    elif isinstance(network, Truth):
        truth = network
    else:
        truth = from_partial_correlations(network)

    chosen = choose_study_method(options, list(truth.cov.columns))
    if "pcor" not in chosen.traits.weights:
        raise InputError(f"plan is for partial correlations, which {chosen.choice} cannot test.")
    study = Plan(
        truth=truth,
        method=chosen,
        alpha=checks.alpha(alpha),
        adjust=check_adjustment(adjust),
        seed=resolve_seed(seed),
    )
    return study.tabulate(check_sample_sizes(nobs), targets, checks.count("runs", runs, 2), n_jobs)


def plot_plan(table: pd.DataFrame, *, ax: "Sequence[Axes] | None" = None) -> "list[Axes]":
    """Power and width against the sample size, from the table of `plan`. `ax` has two Axes."""
    return studies.draw_plan(table, ax)


def _build_pilots_population(pilot: FittedNetwork) -> Truth:
    data = pilot.data
    if not data.standardize:
        raise InputError("plan standardises its simulated rows, so fit the pilot standardised.")
    if not data.description.is_plain:
        text = (
            "The plan draws complete, independent Gaussian rows, so read nobs as an effective n. "
            f"The pilot's {data.description.nobs} rows counted as {data.sample.nobs}."
        )
        warn(info_note("plan-effective-n", text))
    return build_truth(inverse(pilot.fit.refit), data.nodes, data.communities)
