"""Runs the independent tasks of a simulation on several workers, and reports those that fail."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from selgraph._common.errors import FitError, InputError, warn
from selgraph._common.notes import warning_note
from selgraph._common.runtime import progress
from selgraph._study.workers import run_for_owner

_Result = TypeVar("_Result")


def run_in_parallel(
    function: Callable[..., _Result], tasks: Sequence[tuple[object, ...]], n_jobs: int | None
) -> Iterable[_Result]:
    """Call `function` with each task's arguments, under a progress bar.

    The results are yielded in the order of the tasks, as they become ready. `n_jobs` is as in
    joblib.
    """
    from joblib import Parallel, delayed  # slow to import

    _check_n_jobs(n_jobs)
    if not tasks:
        return []
    calls = (delayed(run_for_owner)(os.getpid(), function, *arguments) for arguments in tasks)
    results = Parallel(n_jobs, return_as="generator")(calls)
    return progress(results, "simulating", total=len(tasks))


def warn_of_failures(failures: Counter[str], n_runs: int, handling: str) -> None:
    """Warn if any run failed.

    `failures` counts the failed runs by their message, and `handling` says what became of them.
    """
    if failures:
        reason = _most_common_reason(failures)
        text = (
            f"{failures.total()} of {n_runs} runs failed, and {handling}. The most common error "
            f"was: {reason}"
        )
        warn(warning_note("runs-failed", text))


def require_a_success(failures: Counter[str], n_runs: int) -> None:
    """Raise a FitError if no run succeeded."""
    if failures.total() == n_runs:
        raise FitError(
            f"All {n_runs} runs failed. The most common error was: {_most_common_reason(failures)}"
        )


def _check_n_jobs(n_jobs: object) -> None:
    if n_jobs is None:
        return
    if not isinstance(n_jobs, int | np.integer) or n_jobs == 0:
        raise InputError(f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.")


def _most_common_reason(failures: Counter[str]) -> str:
    reason, _ = failures.most_common(1)[0]
    return reason
