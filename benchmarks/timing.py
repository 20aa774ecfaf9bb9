"""Clocks and memory gauges, and the rows in which the benchmarks report them."""

import platform
import re
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import psutil
import scipy.linalg

from selgraph import r
from studies.pages import markdown

Work = Callable[[], object]


class Comparison(NamedTuple):
    """One row of a table that sets a measurement beside its baseline."""

    work: str
    measured: str
    baseline: str
    result: str
    target: str


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


def time_once(work: Work) -> float:
    """The seconds that one run takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def time_median(work: Work, repeats: int) -> float:
    """The median seconds of `repeats` runs, after one more to warm up."""
    work()
    return float(np.median([time_once(work) for _ in range(repeats)]))


def time_factorisation(matrix: np.ndarray) -> float:
    """The seconds of one SciPy Cholesky of the matrix: a unit that carries between machines."""

    def factorise() -> None:
        scipy.linalg.cholesky(matrix, lower=True, check_finite=False)

    return time_median(factorise, repeats=2)


def measure_peak_bytes(work: Work) -> int:
    """The most memory that one run holds at a time, in Python's and NumPy's allocations."""
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def format_seconds(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def format_comparisons(rows: list[Comparison]) -> str:
    """The rows as a Markdown table."""
    headings = ["Work", "selgraph", "Baseline", "Result", "Target"]
    return markdown(pd.DataFrame(rows, columns=headings))


def format_growth(cost: Cost, at_ten_times: Cost, megabyte_decimals: int) -> dict[str, str]:
    """The cells, by heading, that give a cost and how it grows with ten times the rows."""
    return {
        "Time": format_seconds(cost.seconds),
        "Peak memory": f"{cost.peak_bytes / 1e6:.{megabyte_decimals}f} MB",
        "Time at 10 times the rows": f"{at_ten_times.seconds / cost.seconds:.1f} times",
        "Memory at 10 times the rows": f"{at_ten_times.peak_bytes / cost.peak_bytes:.1f} times",
    }


def describe_machine() -> str:
    gigabytes = psutil.virtual_memory().total / 1e9
    r_version = r.run("format(getRversion())")[0]
    return (
        f"Hardware: {_find_processor_name()}, {psutil.cpu_count()} virtual cores, "
        f"{gigabytes:.0f} GB. Python {platform.python_version()}, NumPy {np.__version__}, "
        f"SciPy {scipy.__version__}, R {r_version}."
    )


def _find_processor_name() -> str:
    """On Linux, `platform` gives only the architecture."""
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists():
        model = re.search(r"model name\s*: (.*)", cpuinfo.read_text())
        if model:
            return model[1]
    return platform.processor()
