"""Simulated series, panels and surveys, as tables with their labels."""

import numpy as np
import pandas as pd
from scipy import signal

NODES = list("abcde")
CHAIN = 0.5 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))


def draw_series(length, seed, slope=0.6):
    """A stationary AR(1) process whose covariance is `CHAIN`."""
    noise = np.random.default_rng(seed).normal(size=(length + 100, 5))
    rows = signal.lfilter([np.sqrt(1 - slope**2)], [1, -slope], noise, axis=0)[100:]
    return pd.DataFrame(rows @ np.linalg.cholesky(CHAIN).T, columns=NODES)


def draw_panel(lengths, seed, slope=0.6):
    """One such series for each person, around means of their own."""
    rng = np.random.default_rng(seed)
    series = [
        (draw_series(length, rng, slope) + rng.normal(size=5)).assign(id=person, t=range(length))
        for person, length in enumerate(lengths)
    ]
    return pd.concat(series, ignore_index=True)


def draw_survey(seed, n_strata=8, units_per_stratum=4, unit_size=15):
    """Units with means of their own, whose labels start again in each stratum."""
    rng = np.random.default_rng(seed)
    units = np.repeat(np.arange(n_strata * units_per_stratum), unit_size)
    rows = rng.normal(size=(len(units), 5)) + 0.3 * rng.normal(size=(units.max() + 1, 5))[units]
    return pd.DataFrame(rows @ np.linalg.cholesky(CHAIN).T, columns=NODES).assign(
        w=rng.lognormal(0, 0.5, len(units)),
        stratum=units // units_per_stratum,
        psu=units % units_per_stratum,
    )


def assert_same_edges(first, second, method="smle"):
    """Two models give the same table of edges under one seed."""
    pd.testing.assert_frame_equal(
        first.fit(method, seed=1).edges(), second.fit(method, seed=1).edges(), atol=1e-6
    )
