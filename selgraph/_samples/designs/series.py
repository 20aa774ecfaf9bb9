"""One time series, such as a scan or one person's diary.

No rows are independent of each other. So the variances come from Bartlett's formula, and are raised
where the data show more error than it allows for. To show that, the rows' influences are summed
with slow cosines for weights. Such sums are nearly independent, and serve as the design's units
(Müller and Watson, 2015). See docs/method.md, "Time series".
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints, RowLabels
from selgraph._samples.designs.autocorrelation import SerialDependence
from selgraph._samples.designs.design import (
    DesignDescription,
    DesignWording,
    Estimation,
    SamplingDesign,
)
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.designs.request import BaseDesign
from selgraph._samples.designs.rows import Arrangement, LabelledRows
from selgraph._samples.designs.timeline import (
    describe_lags,
    join_covariates,
    order_in_time,
    renumber,
    require_rows_for_own_slopes,
)
from selgraph._samples.observations import EstimatorType, Observations
from selgraph._samples.working import WorkingCovariance

_FEWEST_COSINES = 4
_FEWEST_TIME_POINTS = 20
_ROWS_PER_LAGGED_NODE = 3
_FEWEST_NOBS = 10
_FEWEST_STUDIED_NOBS = 30
# In multiples of τ: the gap between the parts of a split, and the blocks of a resample.
_GAP_OF_SPLIT = 3
_BLOCK_OF_RESAMPLE = 5
_FEWEST_BLOCKS = 5


class TimeSeries(BaseDesign):
    """The design of rows that follow each other in time, such as one scan or one person's diary.

    Neighbouring time points are alike, so a series holds less information than as many independent
    rows. With this design, the penalty, the confidence intervals and the tests allow for that. They
    assume that the network stays the same over time. You need not give the sampling interval or
    any filter. For the series of several persons, use `Panel`.

    Parameters
    ----------
    time : str or sequence, optional
        The name of the column that has each row's time, or one time for each row. The rows may then
        come in any order. With `lags`, it must count steps in whole numbers, and skip the volumes
        that were scrubbed or the prompts that were missed. By default each row is one step after
        the row above it.
    blocks : str or sequence, optional
        Each row's day or scan, as a column's name or one label for each row. Time may start again
        in each block, and no lag reaches from one into the next. Blocks that typically have 50 rows
        or more are taken to be scans: each gets its own mean, and its own slopes for the
        covariates. If the data are a list of tables, those are the blocks.
    lags : int, default 0
        With 1, each row is adjusted for the previous one and its covariates. That gives the
        contemporaneous network of a vector autoregression: what goes together at one time, beyond
        what the past predicts. A row is left out if its previous one is unknown or incomplete.
        Lags need Pearson correlations.

    See Also
    --------
    Panel : The series of many persons.

    Examples
    --------
    A moving average makes neighbouring rows alike, so they count as fewer:

    >>> import selgraph as sg
    >>> series = sg.simulate.chain(5, seed=1).sample(503, seed=1).rolling(4).mean().dropna()
    >>> model = sg.SelectiveGraphModel(series, design=sg.TimeSeries())
    >>> model.nobs, model.nobs_effective
    (500, 186)
    """

    def __init__(
        self, time: RowLabels | None = None, *, blocks: RowLabels | None = None, lags: int = 0
    ) -> None:
        super().__init__(SerialRows, time=time, blocks=blocks, lags=checks.count("lags", lags, 0))


@dataclass(frozen=True, kw_only=True)
class SerialRows(SamplingDesign):
    """The rows of one series, in time order.

    Attributes
    ----------
    scans
        Each row's scan, which is 0 throughout unless the blocks are scans.
    dependence, nobs
        The series' dependence and its effective n, once `estimate` has seen the data.
    has_covariates
        Whether it has seen any.
    """

    name = "time-series"
    unit_name = "time points"
    label_nouns: ClassVar[Mapping[str, str]] = {"time": "time", "blocks": "block label"}
    labels_of_tables = ("blocks",)
    unit_argument = None
    has_exchangeable_units = False
    has_working_cov = True
    group_refusal = (
        "To compare groups or conditions, use Panel with a series from each of many persons. "
        "Tests between single time series are not offered: there are no independent units to "
        "permute, and a network can drift between any two stretches of time."
    )

    scans: Ints
    lags: int
    n_blocks: int
    dependence: SerialDependence | None = None
    nobs: int = 0
    has_covariates: bool = False

    @classmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        timeline = order_in_time(rows)
        design = cls(scans=timeline.segments, lags=rows.lags, n_blocks=len(set(timeline.blocks)))
        return design, timeline.arrangement

    def estimate(self, estimator_type: EstimatorType, data: Observations) -> Estimation:
        has_covariates = data.covariates is not None
        covariates = self._expand_by_scan(data.covariates)
        data = replace(data, covariates=join_covariates(covariates, data.lagged), lagged=None)
        estimator = estimator_type(data)

        uses_raw_values = estimator.scales is not None
        correlated = data if uses_raw_values else data.replace_by_ranks()
        dependence = SerialDependence.measure(
            correlated.standardize_columns(), data.regressors[:, 1:]
        )
        free_rows = len(data) - data.rank
        if uses_raw_values and data.seen.all():
            nobs_if_independent = free_rows
        else:
            nobs_if_independent = IndependentRows(len(data)).estimate_nobs(estimator, data)
        nobs = nobs_if_independent * dependence.free_rows / free_rows / dependence.inflation
        design = replace(
            self, dependence=dependence, nobs=round(nobs), has_covariates=has_covariates
        )
        return Estimation(design=design, data=data, estimator=estimator, notes=design._check_nobs())

    def estimate_nobs(self, estimator: object, data: Observations) -> int:
        return self.nobs

    def model_covariance(self, corr: Floats, deviations: Floats, nobs: int) -> WorkingCovariance:
        nobs_if_independent = nobs * self._dependence.inflation
        products = self._dependence.apply_bartlett(corr, deviations).scale(1 / nobs_if_independent)
        return WorkingCovariance(products=products, is_estimate=True)

    @property
    def n_units(self) -> int:
        """The number of cosines. More would reach the frequencies that a filter has removed."""
        return max(_FEWEST_COSINES, round(min(self.nobs / 4, math.sqrt(self.nobs))))

    @property
    def unit_of_row(self) -> Ints:
        return np.zeros(len(self.scans), dtype=np.intp)

    @property
    def has_repeated_units(self) -> bool:
        return False  # so a column that shows several persons gets its note

    def aggregate(self, influence: Floats) -> Floats:
        return self._cosines @ influence

    def covariate_correction(self, data: Observations) -> float:
        return math.sqrt(len(data) / self._dependence.free_rows)

    def take(self, units: Ints) -> tuple[Ints, Self]:
        """A split or a resample chooses time points, and not cosines."""
        return units, replace(self, scans=renumber(self.scans[units]), dependence=None)

    def split(self, rng: np.random.Generator, share: float) -> tuple[Ints, Ints]:
        """Cut the series in two, in either order, with a gap that outlasts its autocorrelation."""
        n_rows = len(self.scans)
        gap = math.ceil(_GAP_OF_SPLIT * self._dependence.inflation) + self.lags
        n_selecting = round(share * max(n_rows - gap, 0))
        rows = np.arange(n_rows)
        if rng.random() < 0.5:
            return rows[:n_selecting], rows[n_selecting + gap :]
        return rows[n_rows - n_selecting :], rows[: max(n_rows - n_selecting - gap, 0)]

    def resample(self, rng: np.random.Generator) -> Ints:
        """The circular block bootstrap (Politis and Romano, 1992)."""
        n_rows = len(self.scans)
        wanted_length = max(_BLOCK_OF_RESAMPLE * self._dependence.inflation, math.sqrt(n_rows))
        length = round(min(wanted_length, n_rows / _FEWEST_BLOCKS))
        starts = rng.integers(n_rows, size=math.ceil(n_rows / length))
        return (starts[:, None] + np.arange(length)).ravel()[:n_rows] % n_rows

    def check(self, data: Observations) -> list[Note]:
        if len(data) < _FEWEST_TIME_POINTS:
            raise InputError(
                "Use a longer series, or check that each row is a time point and each column a "
                f"node. The series has {len(data)} usable time points, and "
                f"{_FEWEST_TIME_POINTS} are needed to see how they depend on each other."
            )
        if data.lagged is not None and _ROWS_PER_LAGGED_NODE * data.lagged.shape[1] > len(data):
            raise InputError(
                f"Use fewer nodes, or leave lags at 0. lags={self.lags} adjusts each node for "
                f"{data.lagged.shape[1]} earlier values, which needs {_ROWS_PER_LAGGED_NODE} times "
                f"as many usable time points. The series has {len(data)}."
            )
        return IndependentRows(len(data)).check(data)

    def describe(self) -> DesignDescription:
        sentences = ["The observations were one time series."]
        explanations = [
            "The confidence intervals are for this one series. They allow for its autocorrelation, "
            "and assume that its network does not change over time."
        ]
        if self.lags:
            contemporaneous = (
                f"The network is contemporaneous: each node was adjusted for all nodes at "
                f"{describe_lags(self.lags)}."
            )
            sentences.append(contemporaneous)
            explanations.append(contemporaneous)
        if self._n_scans > 1:
            own = "means and slopes for the covariates" if self.has_covariates else "means"
            by_scan = f"Each of its {self._n_scans} scans had its own {own}."
            sentences.append(by_scan)
            explanations += [by_scan, "If the scans are of different persons, use Panel."]
        elif self.n_blocks > 1:
            explanations.append(
                f"Its {self.n_blocks} blocks share their means, since they are too short for scans."
            )
        sentences.append(
            "Variances came from Bartlett's formula, and were raised wherever a cosine estimate "
            "of the long-run variance was larger (Müller and Watson, 2015)."
        )
        wording = DesignWording(
            label=f"time series, lag {self.lags}" if self.lags else "time series",
            sentence=" ".join(sentences),
            explanation=" ".join(explanations),
            reference=(
                "Müller and Watson (2015). Low-Frequency Econometrics. NBER Working Paper 21564."
            ),
        )
        return DesignDescription(
            name=self.name, unit_name=self.unit_name, n_units=None, wording=wording
        )

    @property
    def _dependence(self) -> SerialDependence:
        assert self.dependence is not None
        return self.dependence

    @property
    def _n_scans(self) -> int:
        return int(self.scans.max(initial=0)) + 1

    @cached_property
    def _cosines(self) -> Floats:
        """Cosines by time points, scaled so that the sums' squares add up to a variance."""
        n_rows = len(self.scans)
        frequencies = np.pi * np.arange(1, self.n_units + 1) / n_rows
        return np.sqrt(2 / self.n_units) * np.cos(np.outer(frequencies, np.arange(n_rows) + 0.5))

    def _expand_by_scan(self, covariates: Floats | None) -> Floats | None:
        if self._n_scans == 1:
            return covariates
        is_in_scan = np.eye(self._n_scans)[self.scans]
        if covariates is not None:
            require_rows_for_own_slopes(covariates, self.scans)
            covariates = np.hstack([covariates * column[:, None] for column in is_in_scan.T])
        return join_covariates(is_in_scan, covariates)

    def _check_nobs(self) -> list[Note]:
        if self.nobs >= _FEWEST_STUDIED_NOBS:
            return []
        problem = (
            "Use a longer series or fewer covariates. If the series drifts, add time as a "
            f"covariate, or take its differences. Its {len(self.scans)} time points count as only "
            f"{self.nobs} independent observations"
        )
        if self.nobs < _FEWEST_NOBS:
            raise InputError(f"{problem}, and {_FEWEST_NOBS} are needed.")
        text = f"{problem}, so the confidence intervals can miss their target too often."
        return [warning_note("short-series", text)]
