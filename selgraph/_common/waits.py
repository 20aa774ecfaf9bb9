"""Tells of a long wait before it starts."""

import time

import numpy as np

from selgraph._common.errors import Forecast, warn
from selgraph._common.notes import warning_note

MINUTE = 60.0
_SLOWEST_RATE = 3e9  # operations a second
_SHORTEST_FORECAST = 20.0  # seconds
_MOST_MINUTES = 120  # a longer wait is given in hours


def warn_of_wait(work: str, seconds: float, remedy: str) -> None:
    minutes = round(seconds / MINUTE)
    if minutes <= 1:
        duration = "a minute"
    elif minutes < _MOST_MINUTES:
        duration = f"{minutes} minutes"
    else:
        duration = f"{minutes / 60:.0f} hours"
    warn(warning_note("long-wait", f"{remedy} {work} will take about {duration}."), Forecast)


def forecast_seconds(operations: float) -> float:
    """Return the time on this machine, from a trial product; or 0 if no machine would take long."""
    if operations < _SLOWEST_RATE * _SHORTEST_FORECAST:
        return 0.0
    trial = np.ones((600, 600))
    trial_operations = 2 * len(trial) ** 3
    times = []
    for _ in range(3):
        start = time.perf_counter()
        trial @ trial
        times.append(time.perf_counter() - start)
    return operations * min(times) / trial_operations
