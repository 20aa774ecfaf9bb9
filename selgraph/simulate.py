"""Simulated data from known networks, to plan a sample size or to check the confidence intervals.

- `chain`, `islands`, `random_graph` and `scale_free` make up a population, which is a `Truth`.
  `from_graph`, `from_correlation`, `from_partial_correlations` and `from_rows` build one from your
  own network or data. Its `sample` draws observations.
- `plan` estimates the power at several sample sizes, and `plot_plan` draws it.
- `coverage_study` finds how often the intervals hold, and `pseudo_true` gives the population
  values that they are for.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from selgraph._api.docstrings import fill_docstring
from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.results import SelectiveGraphResults
from selgraph._common import checks
from selgraph._common.errors import InputError, warn, warn_of_all
from selgraph._common.keywords import check_keywords
from selgraph._common.notes import info_note
from selgraph._common.seeds import resolve_seed
from selgraph._figures import studies
from selgraph._gaussian.refit import inverse
from selgraph._methods.method import Method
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

# Its own module is in a layer below the shared help text, and so cannot import that.
fill_docstring(coverage_study)


@fill_docstring
def pseudo_true(
    truth: Truth,
    results: SelectiveGraphResults,
    hypotheses: str | Sequence[str] | None = None,
    *,
    weights: Weights = "pcor",
) -> pd.Series:
    """Return the population values that the confidence intervals of a simulated fit are for.

    These are the values that you would get by fitting a network with just the selected edges to the
    whole population. Statisticians call them pseudo-true. They are the true values if every true
    edge was selected, and can differ from them otherwise. Under the edgewise method they are
    always the true values.

    Parameters
    ----------
    truth : Truth
        The population that the data were drawn from.
    results : SelectiveGraphResults
        A fit of those data.
    hypotheses : str or list of str, optional
        The quantities to compute, written as for `t_test`, such as `"NS[a] - NS[b]"`. The Notes
        list the terms. By default they are the precision entries of `results.params`.
    %(weights)s
        This decides what the centralities in `hypotheses` sum.

    Returns
    -------
    Series
        The population values of `results.params`, with the same labels and in the same units. With
        `hypotheses`, those of the `effect` of `results.t_test`, labelled by hypothesis.

    Raises
    ------
    InputError
        If `truth` and `results` do not have the same nodes in the same order, or a hypothesis
        cannot be read.

    Notes
    -----
    %(hypothesis_terms)s

    Examples
    --------
    >>> import selgraph as sg
    >>> truth = sg.simulate.chain(5, seed=1)
    >>> res = sg.SelectiveGraphModel(truth.sample(500, seed=1)).fit(seed=1)
    >>> sg.simulate.pseudo_true(truth, res, "pcor[x1, x2]").round(2)
    pcor[x1, x2]    0.27
    dtype: float64
    >>> res.t_test("pcor[x1, x2]").conf_int().round(2)
    array([[0.17, 0.33]])
    """
    fitted = results._network
    if list(truth.cov.columns) != fitted.data.nodes:
        raise InputError("The results and the truth must have the same nodes, in the same order.")
    support = fitted.fit.support
    precision = truth._refit_population(support, fitted.data.scales, fitted.fit.selected.precision)
    params = support.take(precision)
    if hypotheses is None:
        return fitted.label_parameters(params[fitted.fit.listed])
    network = fitted.build_pivots(weights).network.at(params)
    rows = fitted.parser.read(hypotheses)
    values = [network.value(network.target(row.combination)) for row in rows]
    return pd.Series(values, index=[row.label for row in rows])


@fill_docstring
@check_keywords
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
    ebic_gamma: float | Inherited = INHERITED,
    l1_ratio: float | Inherited = INHERITED,
    randomization: float | ArrayLike | Inherited = INHERITED,
    cov_type: CovType | Inherited | None = INHERITED,
    penalize_diagonal: bool | Inherited | None = INHERITED,
    offset: Offset | Inherited = INHERITED,
    split: float | Inherited = INHERITED,
) -> pd.DataFrame:
    """Estimate by simulation the power and the width of the intervals at several sample sizes.

    Each run draws a sample from `network`, selects the edges, and makes the tests. Use it to choose
    the number of participants for a study.

    The options from `method` on are those of `SelectiveGraphModel.fit`, which describes them in
    full. Their default, shown as `<inherited>`, means the pilot's value if `network` is a pilot's
    results, and otherwise the default of `fit`. None is a value of its own: `lam=None` asks for the
    default penalty, even if the pilot had another.

    Parameters
    ----------
    network : SelectiveGraphResults, Truth, DataFrame or array
        The population: the results of a pilot study, a `Truth`, or a matrix of the partial
        correlations that you expect. A pilot gives complete, independent, normal data from the
        network fitted on its selected edges. Its noise then counts as signal, so plan for a weaker
        network too. If your data will be ordinal, incomplete or clustered, read `nobs` as the
        effective sample size.
    nobs : int or list of int
        The sample sizes to try.
    targets : str or list of str, optional
        What you want to detect: hypotheses as for `t_test`, whose terms the Notes list, or "edges"
        for the average true edge. By default they are "edges", the strongest edge, and the edge of
        median strength.
    runs : int, default 200
        The number of simulated studies at each sample size, at least 2.
    %(alpha)s
    adjust : str, optional
        A correction for testing all selected edges, as in the results' `edges`. It acts on the
        power of "edges", and of targets that test one edge against 0. By default there is none.
    seed : int, optional
        Fixes the whole simulation. By default one is drawn, and `attrs["seed"]` records it.
    %(n_jobs)s
    method : str, default inherited
        How to allow for the selection. The polyhedral method is refused.
    lam : float, p x p matrix, "sparse", "ebic" or None, default inherited
        The penalty of the graphical lasso. A number is used as it is at every sample size.
    ebic_gamma : float, default inherited
        For `lam="ebic"`: how strongly the criterion prefers few edges.
    l1_ratio : float, default inherited
        The share of the penalty that is lasso.
    randomization : float or matrix, default inherited
        The standard deviation of the noise that is added before the selection.
    cov_type : str or None, default inherited
        What the standard errors assume about the distribution of the data.
    penalize_diagonal : bool or None, default inherited
        Whether the penalty also covers the diagonal of the precision matrix.
    split : float, default inherited
        For `method="split"`: the share of the observations that select the edges.

    Returns
    -------
    DataFrame
        One row for each sample size and target, with these columns:

        - `nobs`, `target`: the sample size and the target.
        - `value`: the target's true value. For "edges" it is their median absolute weight.
        - `selected`: the share of the runs in which the target can be tested. For an edge, that is
          how often it is selected.
        - `power`: the share of all runs in which it is tested and has p ≤ `alpha`. For "edges",
          this and `selected` are averages over the true edges.
        - `power_se`: the Monte Carlo standard error of `power`, which shrinks with more runs.
        - `width`: the median width of its confidence interval, in the runs that have one.
        - `runs`, `failed`: the number of runs, and of those that ended in an error. A failed run
          counts as finding nothing.

        `attrs` has the `seed`, `alpha` and `adjust`.

    Other Parameters
    ----------------
    offset : str, default inherited
        Advanced, for comparison with the paper: how "smle" computes its correction for the
        selection.

    Raises
    ------
    InputError
        If `network` is a comparison of groups or a pilot fitted with `standardize=False`, or if a
        target or an option cannot be used.
    FitError
        If every run fails.

    Notes
    -----
    %(hypothesis_terms)s

    Examples
    --------
    A real plan needs the default number of runs, or more.

    >>> import selgraph as sg
    >>> truth = sg.simulate.chain(5, seed=1)
    >>> table = sg.simulate.plan(truth, [100, 400], targets="pcor[x3, x4]", runs=10, seed=1)
    >>> table[["nobs", "target", "value", "power", "width"]].round(2)
       nobs        target  value  power  width
    0   100  pcor[x3, x4]   -0.2    0.3   0.39
    1   400  pcor[x3, x4]   -0.2    1.0   0.16
    """
    arguments = {
        "method": method,
        "lam": lam,
        "ebic_gamma": ebic_gamma,
        "l1_ratio": l1_ratio,
        "randomization": randomization,
        "cov_type": cov_type,
        "penalize_diagonal": penalize_diagonal,
        "offset": offset,
        "split": split,
    }
    given = {name: value for name, value in arguments.items() if value is not INHERITED}
    options = given
    if isinstance(network, SelectiveGroupResults):
        raise InputError(
            "Pass one group's results, as in results['women']. plan is for one network."
        )
    if isinstance(network, SelectiveGraphResults):
        pilot = network._network
        options = _list_pilots_options(pilot.fit.method) | given
        truth = _build_pilots_population(pilot)
    elif isinstance(network, Truth):
        truth = network
    else:
        truth = from_partial_correlations(network)

    chosen = choose_study_method(options, list(truth.cov.columns))
    if "pcor" not in chosen.traits.weights:
        raise InputError(
            f"Use the default method. plan is for partial correlations, which {chosen.choice} "
            "cannot test."
        )
    warn_of_all(chosen.check_unused_options(given))
    study = Plan(
        truth=truth,
        method=chosen,
        alpha=checks.alpha(alpha),
        adjust=check_adjustment(adjust),
        seed=resolve_seed(seed),
    )
    return study.tabulate(check_sample_sizes(nobs), targets, checks.count("runs", runs, 2), n_jobs)


def plot_plan(table: pd.DataFrame, *, ax: "Sequence[Axes] | None" = None) -> "list[Axes]":
    """Draw each target's power, and the width of its interval, against the sample size.

    The error bars on the power are one Monte Carlo standard error. The figure needs matplotlib.

    Parameters
    ----------
    table : DataFrame
        A table from `plan`.
    ax : list of two matplotlib Axes, optional
        The Axes to draw on. By default a new figure is made.

    Returns
    -------
    list of matplotlib Axes
        The Axes of the power, and those of the width.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import selgraph as sg
    >>> table = sg.simulate.plan(sg.simulate.chain(5, seed=1), [100, 400], runs=5, seed=1)
    >>> power_ax, width_ax = sg.simulate.plot_plan(table)
    >>> plt.close(power_ax.figure)
    """
    return studies.draw_plan(table, ax)


def _list_pilots_options(method: Method) -> dict[str, Any]:
    """An option at the default of the pilot's method is left to that of the plan's method."""
    options = {name: getattr(method.settings, name) for name in STUDY_OPTIONS}
    for name, default in method.defaults.items():
        if name in options and np.array_equal(options[name], default):
            del options[name]
    return options


def _build_pilots_population(pilot: FittedNetwork) -> Truth:
    data = pilot.data
    if not data.standardize:
        raise InputError(
            "Fit the pilot with standardize=True. plan standardises the data that it simulates."
        )
    if not data.description.is_plain:
        text = (
            f"Read nobs as an effective sample size: the pilot's {data.description.nobs} "
            f"observations counted as {data.sample.nobs}. The plan simulates complete, "
            "independent, normally distributed observations."
        )
        warn(info_note("plan-effective-n", text))
    return build_truth(inverse(pilot.fit.refit_selected_graph()), data.nodes, data.communities)
