"""Clocks and memory gauges."""

import platform
import re
import time
import tracemalloc
from pathlib import Path

import numpy as np
import psutil
import scipy.linalg

from selgraph import r

COLUMNS = ["Work", "selgraph", "Baseline", "Result", "Target"]


def seconds(work, repeats=7):
    """The median time, after one run to warm up."""
    work()
    return float(np.median([once(work) for _ in range(repeats)]))


def once(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def factorisation(matrix):
    """The time of one SciPy Cholesky of the matrix."""
    return seconds(lambda: scipy.linalg.cholesky(matrix, lower=True, check_finite=False), 2)


def show(duration):
    return f"{duration:.3g} s" if duration >= 1 else f"{1000 * duration:.3g} ms"


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"Hardware: {model[1] if model else platform.processor()}, {psutil.cpu_count()} virtual "
        f"cores, {psutil.virtual_memory().total / 1e9:.0f} GB. Python {platform.python_version()}, "
        f"NumPy {np.__version__}, SciPy {scipy.__version__}, R {r.run('format(getRversion())')[0]}."
    )
