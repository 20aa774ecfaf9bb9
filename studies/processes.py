"""Simulated time series and panels whose covariance at one time point is known exactly.

A process takes the number of time points, the number of columns and a generator. It returns
columns of unit variance that are uncorrelated at any one time.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import signal, stats

import selgraph as sg
from studies.collecting import skewed

_BURN_IN = 200
_BAND = (0.01, 0.1)  # hertz, as resting-state fMRI is usually filtered
_PROMPTS_PER_DAY = 6
_STEPS_PER_DAY = 10  # the others are the night


def autoregress(innovations, slopes):
    """Each column's AR(1) with unit variance, less the rows in which it settles."""
    if np.ptp(slopes) == 0:
        slope = np.max(slopes)
        return signal.lfilter([np.sqrt(1 - slope**2)], [1, -slope], innovations, axis=0)[_BURN_IN:]
    columns = [
        signal.lfilter([np.sqrt(1 - slope**2)], [1, -slope], column)
        for slope, column in zip(slopes, innovations.T, strict=True)
    ]
    return np.column_stack(columns)[_BURN_IN:]


def ar(lowest, highest=None):
    def draw(length, width, rng):
        slopes = np.linspace(lowest, lowest if highest is None else highest, width)
        return autoregress(rng.standard_normal((length + _BURN_IN, width)), slopes)

    return draw


def slow_and_fast(length, width, rng):
    """Autocorrelations of 0.8 and 0.2 take turns, so that centring takes more from some columns."""
    slopes = np.resize([0.8, 0.2], width)
    return autoregress(rng.standard_normal((length + _BURN_IN, width)), slopes)


def with_spectrum(amplitude):
    """A Gaussian process with this amplitude at each frequency, in cycles a step."""

    def draw(length, width, rng):
        padded = 8 * length
        gains = amplitude(np.abs(np.fft.fftfreq(padded)))
        noise = np.fft.fft(rng.standard_normal((padded, width)), axis=0)
        return np.fft.ifft(noise * gains[:, None], axis=0).real[:length] / np.sqrt(
            np.mean(gains**2)
        )

    return draw


def filtered(seconds):
    return with_spectrum(lambda f: 1.0 * (f >= _BAND[0] * seconds) * (f <= _BAND[1] * seconds))


# Power falls as the square root of the frequency, down to one cycle in 500 steps.
long_memory = with_spectrum(lambda f: np.maximum(f, 0.002) ** -0.25)


def bursts(length, width, rng):
    """All columns grow loud together, for a while."""
    log_spread = 0.35 * ar(0.9)(length, 1, rng)
    return ar(0.5)(length, width, rng) * np.exp(log_spread - 0.35**2)


def heavy_tails(length, width, rng):
    rows = rng.standard_normal((length + _BURN_IN, width))
    return autoregress(rows * np.sqrt(5 / rng.chisquare(7, (len(rows), 1))), 0.6)


def travelling(length, width, rng):
    """Each column follows its neighbour's last value, so that the lags are not symmetric."""
    rows = rng.standard_normal((length + _BURN_IN, width))
    for time in range(1, len(rows)):
        rows[time] = 0.7 * np.roll(rows[time - 1], 1) + np.sqrt(1 - 0.7**2) * rows[time]
    return rows[_BURN_IN:]


def swinging(length, width, rng):
    """Pairs of columns correlate by ±0.3, and the sign holds for about 20 steps."""
    rows = ar(0.4)(length, width, rng)
    signs = rng.choice([-1, 1]) * np.cumprod(np.where(rng.random(length) < 0.05, -1, 1))
    rows[:, 1::2] = 0.3 * signs[:, None] * rows[:, ::2] + np.sqrt(1 - 0.3**2) * rows[:, 1::2]
    return rows


def observe(rows, correlation, share_missing, rng):
    """Return latent rows as the columns that a study would record."""
    if correlation == "polychoric":
        rows = np.digitize(rows, np.array(skewed(5)) - 0.8).astype(float)
    elif correlation == "spearman":
        rows = np.exp(rows)
    rows = np.where(rng.random(rows.shape) < share_missing, np.nan, rows)
    return {f"x{place + 1}": column for place, column in enumerate(rows.T)}


@dataclass(frozen=True, kw_only=True)
class Recording:
    """How one person's series comes about. With `lags`, the covariance is that of the innovations.

    `options` are those of the model. A diary has nights and missed prompts. Each of several scans
    has its own means, and its own slopes for the confounds.
    """

    process: object = field(default=ar(0.5))
    length: int
    n_scans: int = 1
    n_confounds: int = 0
    lags: int = 0
    is_diary: bool = False
    share_scrubbed: float = 0.0
    share_missing: float = 0.0
    options: dict = field(default_factory=dict)

    def draw_table(self, cov, rng):
        return pd.DataFrame(self.draw_columns(np.linalg.cholesky(cov), self.length, 0.0, rng))

    def draw_columns(self, root, length, means, rng):
        """`root` times its transpose is the covariance."""
        scans = [self._draw_scan(root, length, means, rng) for _ in range(self.n_scans)]
        for number, scan in enumerate(scans):
            scan["block"] += number
        return _stack(scans)

    def build_model(self, cov, rng, *, has_design=True):
        table = self.draw_table(cov, rng)
        design = sg.TimeSeries("time", blocks="block", lags=self.lags)
        return self.model_table(table, len(cov), design if has_design else None)

    def model_table(self, table, n_nodes, design, **options):
        nodes = " + ".join(f"x{place + 1}" for place in range(n_nodes))
        confounds = " + ".join(f"c{place}" for place in range(self.n_confounds))
        formula = f"{nodes} ~ {confounds}" if confounds else nodes
        model = sg.SelectiveGroupModel if "groups" in options else sg.SelectiveGraphModel
        return model.from_formula(formula, table, design=design, **self.options, **options)

    def _draw_scan(self, root, length, means, rng):
        width = len(root)
        n_steps = length * 2 if self.is_diary else length
        if self.lags:
            rows = autoregress(rng.standard_normal((n_steps + _BURN_IN, width)) @ root.T, 0.5)
        else:
            rows = self.process(n_steps, width, rng) @ root.T
        confounds = np.empty((n_steps, 0))
        if self.n_confounds:
            confounds = self.process(n_steps, self.n_confounds, rng)
            slopes = rng.normal(0, 0.7 / np.sqrt(self.n_confounds), (self.n_confounds, width))
            rows += confounds @ slopes
        rows += means + (rng.normal(size=width) if self.n_scans > 1 else 0)

        steps = np.arange(n_steps)
        columns = observe(rows, self.options.get("correlation"), self.share_missing, rng)
        columns |= {f"c{place}": column for place, column in enumerate(confounds.T)}
        columns |= {"time": steps, "block": steps // (_STEPS_PER_DAY if self.is_diary else n_steps)}
        is_kept = rng.random(n_steps) >= self.share_scrubbed
        if self.is_diary:
            is_kept &= (steps % _STEPS_PER_DAY < _PROMPTS_PER_DAY) & (rng.random(n_steps) < 5 / 6)
        return {name: column[is_kept] for name, column in columns.items()}


def _stack(parts):
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@dataclass(frozen=True, kw_only=True)
class Cohort:
    """Many persons with such a `recording`.

    Their covariance matrices vary around the population's as those of `likeness` rows would, and
    the logarithms of their lengths and scales by `length_spread` and `scale_spread`.
    """

    recording: Recording
    n_persons: int
    likeness: float = np.inf
    length_spread: float = 0.0
    scale_spread: float = 0.0

    def draw_table(self, cov, rng):
        persons = []
        for person in range(self.n_persons):
            own_cov = cov
            if np.isfinite(self.likeness):
                own_cov = stats.wishart.rvs(self.likeness, cov / self.likeness, random_state=rng)
            factor = rng.lognormal(-(self.length_spread**2) / 2, self.length_spread)
            length = max(round(factor * self.recording.length), 2)
            means = rng.normal(0, 0.7, len(cov)) + rng.normal(0, 0.5)
            scale = rng.lognormal(-(self.scale_spread**2), self.scale_spread)
            root = scale * np.linalg.cholesky(own_cov)
            columns = self.recording.draw_columns(root, length, means, rng)
            persons.append(columns | {"person": np.full(len(columns["time"]), person)})
        return pd.DataFrame(_stack(persons))

    def build_model(self, cov, rng, *, has_design=True):
        table = self.draw_table(cov, rng)
        if has_design:
            return self.model_table(table, len(cov))
        nodes = table.filter(regex=r"^x").columns
        table[nodes] -= table.groupby("person")[nodes].transform("mean").to_numpy()
        return self.recording.model_table(table, len(cov), None, clusters="person")

    def model_table(self, table, n_nodes, **options):
        design = sg.Panel("person", time="time", blocks="block", lags=self.recording.lags)
        return self.recording.model_table(table, n_nodes, design, **options)
