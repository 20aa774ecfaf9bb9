"""Independent runs on several workers, and the count of those that fail."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import numpy as np

from selgraph._common.errors import FitError, InputError, warn
from selgraph._common.runtime import progress

_Result = TypeVar("_Result")


def in_parallel(
    function: Callable[..., _Result], tasks: Sequence[tuple[Any, ...]], n_jobs: int | None
) -> Iterable[_Result]:
    """The function's value for each task's arguments, in order, under a progress bar."""
    from joblib import Parallel, delayed

    if n_jobs is not None and (not isinstance(n_jobs, int | np.integer) or n_jobs == 0):
        raise InputError(f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.")
    if not tasks:
        return []
    results = Parallel(n_jobs, return_as="generator")(delayed(function)(*task) for task in tasks)
    return progress(results, "simulating", total=len(tasks))


def warn_of(failures: Counter[str], n_runs: int, handling: str) -> None:
    """`failures` counts the failed runs by their message."""
    if failures:
        reason = failures.most_common(1)[0][0]
        warn(f"{failures.total()} of {n_runs} runs failed; {handling}. Most often: {reason}")


def require_some(failures: Counter[str], n_runs: int) -> None:
    if failures.total() == n_runs:
        raise FitError(f"All {n_runs} runs failed. Most often: {failures.most_common(1)[0][0]}")
