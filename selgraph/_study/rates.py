"""From the records of a study's runs to the rates of one row of its table."""

from collections.abc import Callable
from typing import Any

import numpy as np

from selgraph._study.scoring import FAMILY_RATES, Record


def summarize_target(target: str, records: list[Record]) -> dict[str, Any]:
    """Return the columns of one target. Runs that failed are counted, and otherwise left out."""
    finished = [record for record in records if "error" not in record]
    scores = [record["scores"][target] for record in finished]
    n_intervals = sum(trials for _, trials in _list_counts(scores, "coverage"))
    discoveries = [successes for successes, _ in _list_counts(scores, "power")]
    return {
        "target": target,
        **_pool_rates(scores, ["coverage", "null_rejection", "power"]),
        "length": _average(np.median, [score["length"] for score in scores]),
        "recall": _average(np.mean, [record["recall"] for record in finished]),
        "edges": _average(np.mean, [record["edges"] for record in finished]),
        "intervals": n_intervals,
        "undefined": sum(score["undefined"] for score in scores),
        "runs": len(records),
        "failed": len(records) - len(finished),
        **_pool_rates(scores, ["too_low", "too_high", "adj_below", *FAMILY_RATES]),
        "discoveries": _average(np.mean, discoveries),
    }


def _list_counts(scores: list[Record], name: str) -> list[list[int]]:
    """Return the successes and trials of each run that has this rate."""
    return [score[name] for score in scores if name in score]


def _pool_rates(scores: list[Record], names: list[str]) -> dict[str, float]:
    columns = {}
    for name in names:
        columns[name], columns[f"{name}_se"] = pool_rate(_list_counts(scores, name))
    return columns


def pool_rate(counts: list[list[int]]) -> tuple[float, float]:
    """Return the pooled rate and its Monte Carlo error, with the run as the independent unit."""
    with_trials = [(successes, trials) for successes, trials in counts if trials > 0]
    if not with_trials:
        return np.nan, np.nan
    successes, trials = np.array(with_trials).T
    rate = successes.sum() / trials.sum()
    if len(trials) == 1:
        return rate, np.nan
    residuals = successes - rate * trials
    return rate, np.std(residuals, ddof=1) * np.sqrt(len(trials)) / trials.sum()


def _average(average: Callable[..., Any], values: list[Any]) -> float:
    defined = [value for value in values if not np.isnan(value)]
    return float(average(defined)) if defined else np.nan
