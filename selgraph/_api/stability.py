"""The steps of `stability`, for one network and for groups.

Centralities and comparisons are rerun through the very code that makes the user's own tables.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, cast

import pandas as pd

from selgraph._api.fitted_network import FittedNetwork
from selgraph._common import checks
from selgraph._common.errors import InputError, warn
from selgraph._groups.groups import Group
from selgraph._methods.method import Method
from selgraph._methods.traits import Randomness
from selgraph._report.differences import EDGE
from selgraph._samples.sample import Sample
from selgraph._study import seed_dependence, stability
from selgraph._study.stability import Reruns
from selgraph._targets.multiplicity import check_adjustment
from selgraph._targets.network import NODE_TERMS
from selgraph.typing import Measure

if TYPE_CHECKING:
    from selgraph._api.group_results import SelectiveGroupResults

N_PERM_OF_RERUN = 999

# Returns the comparison that a seed gives.
Refit = Callable[[int], "SelectiveGroupResults"]


def check_reruns(
    network: FittedNetwork,
    *,
    runs: int,
    alpha: float,
    adjust: str | None,
    seed: int | None,
    n_jobs: int | None,
) -> Reruns:
    return Reruns(
        seed=network.choose_seed(seed),
        runs=checks.count("runs", runs, 2),
        alpha=checks.alpha(alpha),
        adjust=check_adjustment(adjust),
        n_jobs=n_jobs,
    )


def check_measure(measure: object) -> Measure | None:
    """Return the centrality to follow, or None for the edges."""
    if measure is None:
        return None
    chosen = checks.choice("measure", measure, (*NODE_TERMS, EDGE))
    return None if chosen == EDGE else cast(Measure, chosen)


def rerun_network(network: FittedNetwork, measure: Measure | None, reruns: Reruns) -> pd.DataFrame:
    method = network.fit.method
    sample = network.data.sample
    _require_rerun_of_network(network)
    if measure is None:
        found = reruns.repeat(partial(stability.find_edges, sample, method, reruns))
        table = stability.summarize_edges(found, network.data.nodes)
        unstable = seed_dependence.find_unstable_edges(table, len(found))
    else:
        own = network.tabulate_centrality(measure, reruns.alpha, adjust=reruns.adjust)
        found = reruns.repeat(partial(_refit_centrality, network, measure, reruns))
        table = stability.summarize_nodes(own, found, reruns.alpha)
        unstable = seed_dependence.find_unstable_ranks(table, found)
    return _finish(table, replace(reruns, runs=len(found)), unstable, method, sample)


def _refit_centrality(
    network: FittedNetwork, measure: Measure, reruns: Reruns, seed: int
) -> pd.DataFrame:
    fit = network.fit.method.reseed(seed).fit(network.data.sample)
    rerun = FittedNetwork(network.data, fit)
    return rerun.tabulate_centrality(measure, reruns.alpha, adjust=reruns.adjust)


def _require_rerun_of_network(network: FittedNetwork) -> None:
    method = network.fit.method
    if method.traits.randomness is Randomness.NONE:
        text = _describe_lack_of_seed(method)
        if method.traits.estimates_all_pairs and network.fit.group is None:
            text += " For the CS coefficient of bootnet, use case_drop."
        raise InputError(text)
    if network.fit.group is not None:
        raise InputError(
            "Check the stability of the whole comparison, or fit group "
            f"{network.fit.group!r} as a network of its own and check that. A rerun repeats the "
            "selection, and this graph was selected on all groups together."
        )
    if network.data.sample.units is None and method.needs_observations:
        raise _refuse_without_rows(method)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What the reruns of a comparison need. `groups` are None in results that were loaded."""

    results: "SelectiveGroupResults"
    method: Method
    groups: list[Group] | None
    refit: Refit


def rerun_comparison(
    comparison: Comparison, measure: Measure | None, reruns: Reruns, n_perm: int
) -> pd.DataFrame:
    results = comparison.results
    groups = _require_rerun_of_comparison(comparison)
    if measure is None:
        _require_enough_permutations(n_perm, reruns.alpha)
        own = _list_tests(results, reruns, results._count_permutations())
        found = reruns.repeat(partial(_refit_tests, comparison.refit, reruns, n_perm))
        table = stability.summarize_comparison(
            own, found, reruns.alpha, results.model.nodes, results.groups
        )
        unstable = seed_dependence.find_unstable_tests(table, len(found), reruns.alpha)
    else:
        own = results.centrality(measure, reruns.alpha, adjust=reruns.adjust)
        found = reruns.repeat(partial(_refit_differences, comparison.refit, measure, reruns))
        table = stability.summarize_nodes(own, found, reruns.alpha)
        unstable = seed_dependence.find_unstable_differences(table, len(found))
    table = _finish(table, replace(reruns, runs=len(found)), unstable, comparison.method, groups)
    if measure is None:
        table.attrs["n_perm"] = n_perm
    return table


def _list_tests(results: "SelectiveGroupResults", reruns: Reruns, n_perm: int) -> pd.DataFrame:
    edges = results.edges(reruns.alpha, adjust=reruns.adjust, n_perm=n_perm)
    return stability.list_comparison_tests(results.invariance_test(n_perm), edges)


def _refit_tests(refit: Refit, reruns: Reruns, n_perm: int, seed: int) -> pd.DataFrame:
    return _list_tests(refit(seed), reruns, n_perm)


def _refit_differences(refit: Refit, measure: Measure, reruns: Reruns, seed: int) -> pd.DataFrame:
    return refit(seed).centrality(measure, reruns.alpha, adjust=reruns.adjust)


def _require_rerun_of_comparison(comparison: Comparison) -> list[Group]:
    method = comparison.method
    if method.traits.randomness is Randomness.NONE:
        raise InputError(
            f"Leave out the check of stability. {method.choice} needs no seed: every rerun would "
            "give the same graph, estimates and confidence intervals. Only the p-values from "
            "permutations have a simulation error, which a larger n_perm reduces. With 9999 "
            "permutations, it is about 0.002 for a p-value near 0.05."
        )
    if comparison.groups is None:
        raise _refuse_without_rows(method)
    return comparison.groups


def _require_enough_permutations(n_perm: int, alpha: float) -> None:
    smallest_pvalue = 1 / (n_perm + 1)
    if smallest_pvalue > alpha:
        raise InputError(
            f"Use a larger n_perm. With n_perm={n_perm}, no permutation test can have a p-value "
            f"as small as {alpha:g}."
        )


def _describe_lack_of_seed(method: Method) -> str:
    return (
        f"Leave out the check of stability. {method.choice} draws nothing at random, so every "
        "rerun would be the same."
    )


def _refuse_without_rows(method: Method) -> InputError:
    return InputError(
        "Fit the data again with the same seed. stability reruns the fit of "
        f"seed={method.settings.seed}, and these results hold no raw data."
    )


def _finish(
    table: pd.DataFrame,
    reruns: Reruns,
    unstable: list[str],
    method: Method,
    rows: Sample | list[Group],
) -> pd.DataFrame:
    """Give the table its attributes, and warn if there are sentences on what is `unstable`."""
    notes = []
    if unstable:
        alternative = seed_dependence.find_seedless_method(rows)
        notes.append(seed_dependence.describe_dependence(unstable, method, alternative))
        warn(notes[-1])
    table.attrs = {
        "seed": reruns.seed,
        "runs": reruns.runs,
        "alpha": reruns.alpha,
        "adjust": reruns.adjust,
        "notes": notes,
    }
    return table
