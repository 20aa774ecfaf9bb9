"""Judges from a table of `stability` whether conclusions depend much on the seed.

One rule serves all tables: much depends on it if another seed overturns a conclusion more than a
tenth of the time. See docs/reporting.md, "Stability".
"""

import warnings

import pandas as pd

from selgraph._common.errors import FitError, InputError, SelgraphWarning
from selgraph._common.notes import Note, warning_note
from selgraph._groups.all_pairs import fit_all_pairs
from selgraph._groups.groups import Group
from selgraph._methods.all_pairs import AllPairsMethod
from selgraph._methods.method import Method
from selgraph._methods.options import choose_method
from selgraph._methods.registry import METHODS
from selgraph._methods.traits import Randomness
from selgraph._samples.sample import Sample
from selgraph._study.stability import EDGE_TEST, rank_nodes

_MOST_OVERTURNED = 0.1
_LEADING_RANKS = 3  # nodes that nearly tie trade places, which overturns little
_FEWEST_LOST = 0.5  # findings a rerun; chance alone gives a rare one, which no other seed repeats


def find_unstable_edges(table: pd.DataFrame, runs: int) -> list[str]:
    """Return a sentence for each kind of conclusion that depends much on the seed."""
    return _check_findings(table["significant"], runs, "edges")


def find_unstable_ranks(table: pd.DataFrame, found: list[pd.DataFrame]) -> list[str]:
    """The same for the ranks of a centrality. `found` has each rerun's table of it."""
    n_falls = sum(rank_nodes(rerun) > _LEADING_RANKS for rerun in found)
    n_others = max(len(found) - 1, 1)
    overturned = (table["strongest"] * n_falls / n_others).sum()
    if overturned <= _MOST_OVERTURNED:
        return []
    n_leaders = (table["strongest"] > 0).sum()
    return [
        f"In these {len(found)} reruns, {n_leaders} different nodes have the highest "
        f"{table['measure'].iloc[0]}. The highest under one seed is outside the top "
        f"{_LEADING_RANKS} under another {overturned:.0%} of the time."
    ]


def find_unstable_differences(table: pd.DataFrame, runs: int) -> list[str]:
    """The same for the groups' differences in a centrality."""
    return _check_findings(table["significant"], runs, f"differences in {table['measure'].iloc[0]}")


def find_unstable_tests(table: pd.DataFrame, runs: int, alpha: float) -> list[str]:
    """The same for a comparison's tests of equal networks, and its differences in edges."""
    is_edge = table["test"] == EDGE_TEST
    sentences = []
    for test in table[~is_edge].itertuples():
        overturned = 1 - test.significant if test.pvalue <= alpha else test.significant
        if overturned > _MOST_OVERTURNED:
            sentences.append(
                f"The test {test.test} has p = {test.pvalue:.3f} in this fit. In the reruns its p "
                f"is {test.pvalue_min:.3f} to {test.pvalue_max:.3f}, and {test.significant:.0%} "
                "of them reject."
            )
    of_edges = table.loc[is_edge, "significant"]
    return sentences + _check_findings(of_edges, runs, "differences in edges")


def _check_findings(shares: pd.Series, runs: int, subject: str) -> list[str]:
    """`shares` are those of the reruns in which each possible finding is significant."""
    n_found = shares.sum()
    n_others = max(runs - 1, 1)
    # The mean over all pairs of reruns, of the findings that only the first has.
    n_lost = (shares * (1 - shares)).sum() * runs / n_others
    if n_lost < _FEWEST_LOST or n_lost <= _MOST_OVERTURNED * n_found:
        return []
    return [
        f"Of the {subject} that are significant under one seed, on average "
        f"{n_lost / n_found:.0%} are not under another."
    ]


def describe_dependence(sentences: list[str], method: Method, alternative: Method | None) -> Note:
    """`alternative` is a method without a seed that suits the data, if there is one."""
    evidence = " ".join(sentences)
    if alternative is None:
        text = (
            "Keep to your first seed, and report these reruns with its results. Much depends on "
            f"the seed. {evidence}"
        )
    else:
        text = (
            f"Consider {alternative.choice}, since much here depends on the seed. {evidence} "
            f"These data allow {alternative.choice}, which has no seed. Its intervals are for "
            f"{alternative.traits.estimand.name}, and not for {method.traits.estimand.name}. Do "
            "not choose a method by its results, and if you change, report that you did."
        )
    return warning_note("seed-dependent", text)


def find_seedless_method(rows: Sample | list[Group]) -> Method | None:
    """Return a method without a seed that fits one sample, or these groups, with no warning."""
    first = rows if isinstance(rows, Sample) else rows[0].sample
    for kind in METHODS:
        if kind.traits.randomness is Randomness.NONE and not kind.traits.is_for_comparison:
            has_rows = first.units is not None
            method = choose_method({"method": kind.name}, len(first.cov), has_rows=has_rows)
            if isinstance(method, AllPairsMethod) and _fits_without_doubt(method, rows):
                return method
    return None


def _fits_without_doubt(method: AllPairsMethod, rows: Sample | list[Group]) -> bool:
    samples = [rows] if isinstance(rows, Sample) else [group.sample for group in rows]
    if any(method.check_sample(sample) for sample in samples):
        return False
    # Only a fit meets all of the method's refusals, such as that for lack of memory.
    try:
        with warnings.catch_warnings(action="ignore", category=SelgraphWarning):
            if isinstance(rows, Sample):
                method.fit(rows)
            else:
                fit_all_pairs(method, rows)
    except (FitError, InputError):
        return False
    return True
