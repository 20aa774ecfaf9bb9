"""The time series of many persons, and the network within them.

Each person's mean is taken out, and the persons are the independent units, as clusters are. So a
person's rows may depend on each other in any way. See docs/method.md, "Panels".
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.types import Floats, Ints, RowLabels
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.polychoric import Polychoric
from selgraph._samples.correlations.spearman import Spearman
from selgraph._samples.correlations.within import (
    PanelLayout,
    WithinPearson,
    WithinPolychoric,
    WithinSpearman,
)
from selgraph._samples.designs.clustered import Clustered
from selgraph._samples.designs.design import DesignDescription, DesignWording, Estimation
from selgraph._samples.designs.request import BaseDesign
from selgraph._samples.designs.rows import Arrangement, LabelledRows
from selgraph._samples.designs.timeline import (
    Timeline,
    describe_lags,
    join_covariates,
    order_in_time,
    renumber,
    require_rows_for_own_slopes,
)
from selgraph._samples.observations import EstimatorType, Observations

_WITHIN: dict[EstimatorType, type[WithinPearson | WithinPolychoric]] = {
    Pearson: WithinPearson,
    Spearman: WithinSpearman,
    Polychoric: WithinPolychoric,
}
_FEWEST_ROWS = 4  # two in each half
_FEWEST_ROWS_FOR_POLYCHORIC = 10
_ENOUGH_ROWS = 20
_NOTABLE_BIAS = 1.0
_SLOWEST = 0.97  # the largest autocorrelation that a forecast takes
_LARGE_SHARE_DROPPED = 0.1
_FEWEST_PERSONS = 5
_FEWEST_EFFECTIVE_PERSONS = 3
_ENOUGH_PERSONS = 10


class Panel(BaseDesign):
    """The design of repeated rows from many persons, such as diaries or a scan of each.

    The network is the one *within* persons: what rises and falls together around each person's own
    means. It is that of the average covariance matrix, in which persons count by their number of
    rows and by their variance. The confidence intervals are for the population of persons. They
    allow for autocorrelation and for persons whose networks differ. For the network *between*
    persons, fit their means.

    Parameters
    ----------
    person : str or sequence, optional
        The name of the column that has each row's person, or one label for each row. If the data
        are a list of tables, it may also be one label for each table, and by default each table is
        a person. A person with fewer than four usable rows is left out, with a note.
    time : str or sequence, optional
        Each row's time, as in `TimeSeries`. By default each person's rows are in time order.
    blocks : str or sequence, optional
        Each row's day or scan, as in `TimeSeries`. Scans get means of their own, and days do not.
    lags : int, default 0
        With 1, each row is adjusted for the previous one and its covariates. All persons share the
        slopes on the nodes. That gives the contemporaneous network, and needs Pearson correlations.

    Notes
    -----
    Covariates get slopes of their own in each person or scan, as confounds should, if those
    typically have 50 rows or more. Otherwise, and with polychoric correlations, all persons
    share the slopes. The summary says which.

    See Also
    --------
    TimeSeries : The series of one person.

    Examples
    --------
    >>> import selgraph as sg
    >>> truth = sg.simulate.chain(5, seed=1)
    >>> scans = [truth.sample(60, seed=person) + person for person in range(25)]
    >>> sg.SelectiveGraphModel(scans, design=sg.Panel())
    <SelectiveGraphModel: 5 nodes, 1500 observations>
    """

    def __init__(
        self,
        person: RowLabels | None = None,
        *,
        time: RowLabels | None = None,
        blocks: RowLabels | None = None,
        lags: int = 0,
    ) -> None:
        lags = checks.count("lags", lags, 0)
        super().__init__(PanelRows, person=person, time=time, blocks=blocks, lags=lags)


@dataclass(frozen=True, kw_only=True)
class _Rules:
    """How a panel and any part of it are adjusted. `slopes` puts that in words for covariates."""

    lags: int
    has_long_segments: bool
    slopes: str = ""


class PanelRows(Clustered):
    """The rows of a panel, in order by person and by time.

    `segments` has each row's stretch with a mean of its own. `shares` has each person's part in
    the correlations, once `estimate` has seen the data.
    """

    name = "panel"
    unit_name = "persons"
    label_nouns: ClassVar[Mapping[str, str]] = {
        "person": "person label",
        "time": "time",
        "blocks": "block label",
    }
    labels_of_tables = ("person", "blocks")
    unit_argument = "person"
    has_exchangeable_units = True
    has_working_cov = True

    def __init__(
        self, persons: Ints, segments: Ints, rules: _Rules, shares: Floats | None = None
    ) -> None:
        super().__init__(persons)
        self._segments = segments
        self._rules = rules
        if shares is not None:
            self._shares = shares

    @classmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        timeline = _drop_short_series(order_in_time(rows), rows)
        rules = _Rules(lags=rows.lags, has_long_segments=timeline.has_long_segments)
        return cls(timeline.persons, timeline.segments, rules), timeline.arrangement

    @property
    def row_level(self) -> None:
        return None

    def estimate(self, estimator_type: EstimatorType, data: Observations) -> Estimation:
        if estimator_type not in _WITHIN:
            raise InputError(
                "Use missing='pairwise' with a panel. Maximum likelihood with missing values is "
                "biased when every person has means of their own."
            )
        is_latent = estimator_type is Polychoric
        if is_latent:
            self._require_rows_for_polychoric()
        has_own_slopes = self._rules.has_long_segments and not is_latent
        if has_own_slopes and data.covariates is not None:
            require_rows_for_own_slopes(data.covariates, self._segments)
        layout = PanelLayout(
            starts=np.cumsum(self._sizes) - self._sizes,
            segments=self._segments,
            own_covariates=data.covariates if has_own_slopes else None,
        )
        slopes = "" if data.covariates is None else self._describe_slopes(has_own_slopes)
        shared = join_covariates(None if has_own_slopes else data.covariates, data.lagged)
        data = replace(data, covariates=shared, lagged=None)
        estimator = _WITHIN[estimator_type](data, layout)
        rules = replace(self._rules, slopes=slopes)
        design = type(self)(self.unit_of_row, self._segments, rules, estimator.shares)
        notes = design._check_persons() + self._check_lengths(estimator.autocorrelations.max())
        return Estimation(design=design, data=data, estimator=estimator, notes=notes)

    def aggregate(self, influence: Floats) -> Floats:
        """The estimators within persons have summed each person's rows already."""
        return self._jackknife_factors[:, None] * influence

    def count_free_units(self, covariate_rank: int) -> int:
        """Persons with unequal shares make the sandwich as noisy as fewer equal ones would."""
        return round(self._effective_units)

    def covariate_correction(self, data: Observations) -> float:
        return 1.0  # the jackknife has restored what the covariates took

    def estimate_nobs_of_means(self, data: Observations, covariate_correction: float) -> float:
        return np.inf  # the persons' means are gone

    def take(self, units: Ints) -> tuple[Ints, Self]:
        rows, persons = self._take_rows(units)
        segments = renumber(persons * len(self._segments) + self._segments[rows])
        return rows, type(self)(persons, segments, self._rules)

    def check(self, data: Observations) -> list[Note]:
        if self.n_units < _FEWEST_PERSONS:
            raise InputError(
                "Fit each person's series on its own, with TimeSeries. The panel has "
                f"{self.n_units} person(s), and {_FEWEST_PERSONS} are needed to show how persons "
                "vary."
            )
        return self._check_pairs(data)

    def describe(self) -> DesignDescription:
        centred = "each scan" if self._has_scans else "each person"
        details = [self._rules.slopes] if self._rules.slopes else []
        if self._rules.lags:
            details.append(
                "The network is contemporaneous: each node was adjusted for all nodes at "
                f"{describe_lags(self._rules.lags)}, with the same slopes for all persons."
            )
        sentence = (
            f"The network was that within persons. We centred {centred}, removed the bias of that "
            "by the half-panel jackknife (Dhaene and Jochmans, 2015), and clustered the standard "
            "errors by person."
        )
        explanation = (
            f"This is the average network within persons, around the means of {centred}. It can "
            "differ from any one person's network, and from the network between persons."
        )
        wording = DesignWording(
            label=f"panel, lag {self._rules.lags}" if self._rules.lags else "panel",
            sentence=" ".join([sentence, *details]),
            explanation=" ".join([explanation, *details]),
            reference=(
                "Dhaene and Jochmans (2015). Split-Panel Jackknife Estimation of Fixed-Effect "
                "Models. The Review of Economic Studies 82."
            ),
        )
        return DesignDescription(
            name=self.name, unit_name=self.unit_name, n_units=self.n_units, wording=wording
        )

    @property
    def _has_scans(self) -> bool:
        return bool(self._segments.max(initial=0) >= self.n_units)

    @property
    def _mean_length(self) -> float:
        """The mean length of a segment, with which the bias falls."""
        return len(self._segments) / (self._segments.max() + 1)

    def _describe_slopes(self, has_own_slopes: bool) -> str:
        if not has_own_slopes:
            return "The covariates had the same slopes for all persons."
        return f"The covariates were fitted in each {'scan' if self._has_scans else 'person'}."

    def _require_rows_for_polychoric(self) -> None:
        if self._mean_length < _FEWEST_ROWS_FOR_POLYCHORIC:
            raise InputError(
                "Use correlation='pearson' or 'spearman'. Polychoric correlations within persons "
                f"have not been shown to hold with fewer than {_FEWEST_ROWS_FOR_POLYCHORIC} rows a "
                f"person, and this panel has {self._mean_length:.1f}."
            )

    def _check_persons(self) -> list[Note]:
        if self._effective_units < min(_ENOUGH_PERSONS, self.n_units / 2):
            return [self._note_dominance()]
        if self.n_units >= _ENOUGH_PERSONS:
            return []
        text = (
            f"Be cautious about edges that are only just significant. There are only "
            f"{self.n_units} persons, so the confidence intervals can be too narrow where their "
            "networks differ."
        )
        return [warning_note("few-persons", text)]

    def _note_dominance(self) -> Note:
        problem = (
            "If the persons' scales differ, standardise each one's series, or use "
            "correlation='spearman'. Persons count by their number of rows and by their variance, "
            f"and those are so unequal that the {self.n_units} persons count as "
            f"{self._effective_units:.1f}"
        )
        if self._effective_units < _FEWEST_EFFECTIVE_PERSONS:
            raise InputError(f"{problem}, which is too few to show how persons vary.")
        text = f"{problem}. So the confidence intervals can be too narrow."
        return warning_note("unequal-persons", text)

    def _check_lengths(self, autocorrelation: float) -> list[Note]:
        """`autocorrelation` is that of the slowest node."""
        length = self._mean_length
        if length >= _ENOUGH_ROWS and self._forecast_bias(autocorrelation) < _NOTABLE_BIAS:
            return []
        text = (
            "Do not rely on the exact limits of these confidence intervals, nor on weak edges. The "
            f"persons have only {length:.0f} rows on average. If some nodes change slowly for so "
            "short a series, their edges stay biased. With many persons, the intervals can then "
            "miss their target far too often."
        )
        return [warning_note("short-panel", text)]

    def _forecast_bias(self, autocorrelation: float) -> float:
        """Return roughly the bias that the jackknife leaves in an AR(1), in standard errors."""
        length = self._mean_length
        # Centring lowers the autocorrelation by about (1 + 4φ)/T.
        slope = float(np.clip((autocorrelation * length + 1) / (length - 4), 0, _SLOWEST))
        relative_bias = 4 * slope / ((1 - slope) * length) ** 2
        nobs = len(self._segments) * (1 - slope**2) / (1 + slope**2)
        return relative_bias * np.sqrt(nobs)


def _drop_short_series(timeline: Timeline, rows: LabelledRows) -> Timeline:
    """Leave out each person or scan that cannot be cut into two halves with some variation."""
    segments = timeline.segments
    is_short = np.bincount(segments)[segments] < _FEWEST_ROWS
    if not is_short.any():
        return timeline
    if is_short.all():
        raise InputError(
            "For a few rows of each person, use clusters=, or paired= to compare visits. A panel "
            f"needs {_FEWEST_ROWS} usable rows of a person, and nobody has so many."
        )
    persons = rows.take_labels(timeline.arrangement.rows[is_short])["person"].unique()
    text = (
        f"Left out {is_short.sum()} of {len(is_short)} rows, of the person(s) "
        f"{quote_list(persons, most=5)}. A series needs {_FEWEST_ROWS} usable rows to show how it "
        "varies around its own mean."
    )
    if is_short.mean() <= _LARGE_SHARE_DROPPED:
        return timeline.keep(~is_short, info_note("short-series-dropped", text))
    remedy = "Check that these persons do not differ from the rest."
    return timeline.keep(~is_short, warning_note("many-short-series-dropped", f"{remedy} {text}"))
