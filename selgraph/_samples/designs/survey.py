"""A survey with weights, strata and primary sampling units (PSUs).

The correlations are weighted. Their variances are linearised (Binder, 1983): a PSU's influence is
the sum of its rows', less the mean in its stratum. A subgroup keeps all PSUs of the survey, with
or without members, as in R's survey package (Lumley, 2004). See docs/method.md, "Surveys".
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from scipy import sparse

from selgraph._common.errors import InputError, quote_list
from selgraph._common.notes import Note, info_note, warning_note
from selgraph._common.types import Floats, Ints, RowLabels
from selgraph._samples.designs.clustered import Clustered
from selgraph._samples.designs.design import DesignDescription, DesignWording, Estimation
from selgraph._samples.designs.request import BaseDesign
from selgraph._samples.designs.rows import Arrangement, LabelledRows, read_numbers
from selgraph._samples.observations import EstimatorType, Observations

_FEWEST_DF = 3
_ENOUGH_DF = 10
_ENOUGH_EFFECTIVE_UNITS = 20
_FEWEST_IN_PART = 2  # PSUs of each stratum


class Survey(BaseDesign):
    """The design of a weighted survey, with its strata and primary sampling units.

    The network is that of the population which the weights stand for. The arguments mean what they
    do in `svydesign` of R's survey package. Each is the name of a column, or has one value for each
    row. To study a subgroup, pass the whole survey and choose the rows with `groups`, or with the
    `subset` of `from_formula`, so that the standard errors know all of its units.

    Parameters
    ----------
    weights : str or sequence
        The sampling weights, on any scale. A row with the weight 0 is left out, with a note. A
        negative or a missing weight is refused.
    strata : str or sequence, optional
        Each row's stratum. A stratum with one unit is compared with the mean of the whole sample,
        which errs toward wider confidence intervals, and a note says so.
    psu : str or sequence, optional
        Each row's primary sampling unit, such as a school or a county. Labels count within their
        stratum, so they may repeat in another. By default each row is a unit.
    fpc : str or sequence, optional
        For a sample of one stage that was drawn without replacement: the number of units in the
        population of each row's stratum, or the share of them that was sampled. The intervals are
        then for that finite population. Leave it out if rows were sampled within the units.

    Examples
    --------
    Unequal weights cost information:

    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(600, seed=1).assign(weight=[1, 1, 4] * 200)
    >>> model = sg.SelectiveGraphModel(data, design=sg.Survey("weight"))
    >>> model.nobs, model.nobs_effective
    (600, 384)
    """

    def __init__(
        self,
        weights: RowLabels,
        *,
        strata: RowLabels | None = None,
        psu: RowLabels | None = None,
        fpc: RowLabels | None = None,
    ) -> None:
        if weights is None:
            raise InputError(
                "Give the survey its weights. If they are all equal, pass 1 for each row."
            )
        super().__init__(SurveyRows, weights=weights, strata=strata, psu=psu, fpc=fpc)


@dataclass(frozen=True, kw_only=True)
class _Strata:
    """The stratum `of_unit` for each PSU, and the share of each stratum that was sampled."""

    of_unit: Ints
    sampled_shares: Floats

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.of_unit, minlength=len(self.sampled_shares))

    def list_units(self) -> list[Ints]:
        """Return the PSUs of each stratum."""
        return np.split(np.argsort(self.of_unit, kind="stable"), np.cumsum(self.sizes)[:-1])

    def centre(self, sums: Floats) -> Floats:
        """Return the PSUs' sums as deviations whose squares add up to the variance of the total.

        The sums of all PSUs add up to 0. So a lone PSU, which keeps its sum, deviates from all.
        """
        has_several = self.sizes > 1
        means = (self._membership @ sums) * np.where(has_several, 1 / self.sizes, 0.0)[:, None]
        small_sample = self.sizes / np.maximum(self.sizes - 1, 1)
        factors = np.sqrt((1 - self.sampled_shares) * small_sample)
        return factors[self.of_unit, None] * (sums - means[self.of_unit])

    @cached_property
    def _membership(self) -> sparse.csr_array:
        units = np.arange(len(self.of_unit))
        return sparse.csr_array((np.ones(len(units)), (self.of_unit, units)))


class SurveyRows(Clustered):
    """The rows of a survey, or of a subgroup. The `weights` are scaled to a mean of 1."""

    name = "survey"
    unit_name = "sampling units"
    label_nouns: ClassVar[Mapping[str, str]] = {
        "weights": "weight",
        "strata": "stratum",
        "psu": "primary sampling unit",
        "fpc": "population size",
    }
    unit_argument = None
    has_exchangeable_units = False
    has_working_cov = True

    def __init__(self, unit_of_row: Ints, weights: Floats, strata: _Strata) -> None:
        super().__init__(unit_of_row, n_units=len(strata.of_unit))
        self._weights = weights / weights.mean()
        self._strata = strata

    @classmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        weights = _read_weights(rows.take_labels(rows.usable)["weights"])
        used = rows.usable[weights > 0]
        unit_of_row, strata, notes = _find_units(rows.all_labels, rows.places[used])
        if len(used) < len(weights):
            text = f"Left out {len(weights) - len(used)} of {len(weights)} rows, whose weight is 0."
            notes.append(info_note("zero-weights", text))
        design = cls(unit_of_row, weights[weights > 0] / weights.max(), strata)
        return design, Arrangement(used, notes=notes)

    @property
    def row_level(self) -> None:
        return None

    @property
    def unit_sizes(self) -> Floats:
        return self.sum_by_unit(self._weights)

    def find_owners(self, owner_of_row: Ints) -> Ints:
        return np.arange(self.n_units)  # every group has all PSUs, under the same numbers

    def estimate(self, estimator_type: EstimatorType, data: Observations) -> Estimation:
        return super().estimate(estimator_type, replace(data, weights=self._weights))

    def aggregate(self, influence: Floats) -> Floats:
        return self._strata.centre(self.sum_by_unit(influence))

    def count_free_units(self, covariate_rank: int) -> int:
        return min(self._count_df(), round(self._effective_units))

    def _count_df(self) -> int:
        """The design's degrees of freedom: the PSUs with members, less their strata."""
        units_by_stratum = np.bincount(self._strata.of_unit[self._sizes > 0])
        is_compared = self._strata.sizes[: len(units_by_stratum)] > 1
        return int(units_by_stratum.sum() - np.count_nonzero(units_by_stratum[is_compared]))

    def take(self, units: Ints) -> tuple[Ints, Self]:
        """A stratum keeps its weight, however many of its PSUs are taken.

        A part or a resample stands for an infinite population.
        """
        rows, unit_of_row = self._take_rows(units)
        old_strata = self._strata.of_unit[units]
        kept_strata, new_strata = np.unique(old_strata, return_inverse=True)
        strata = _Strata(of_unit=new_strata, sampled_shares=np.zeros(len(kept_strata)))
        factors = self._strata.sizes[old_strata] / strata.sizes[new_strata]
        return rows, type(self)(unit_of_row, self._weights[rows] * factors[unit_of_row], strata)

    def split(self, rng: np.random.Generator, share: float) -> tuple[Ints, Ints]:
        first_parts = []
        second_parts = []
        for units in self._strata.list_units():
            n_first = round(share * len(units))
            if min(n_first, len(units) - n_first) < _FEWEST_IN_PART:
                raise InputError(
                    "Use the default method or method='fission', which keep the survey whole. "
                    f"Each part of a split needs {_FEWEST_IN_PART} sampling units of every "
                    f"stratum, and a stratum has only {len(units)} for both."
                )
            first, second = np.split(rng.permutation(units), [n_first])
            first_parts.append(first)
            second_parts.append(second)
        return np.concatenate(first_parts), np.concatenate(second_parts)

    def resample(self, rng: np.random.Generator) -> Ints:
        return np.concatenate(
            [rng.choice(units, size=len(units)) for units in self._strata.list_units()]
        )

    def check(self, data: Observations) -> list[Note]:
        df = self._count_df()
        if df < _FEWEST_DF:
            raise InputError(
                "Check strata and psu, or study a larger subgroup. The sampling units of these "
                f"rows outnumber their strata by {df}, which is too little to show how units vary."
            )
        notes = self._check_pairs(data)
        if df < _ENOUGH_DF:
            text = (
                "Be cautious about edges that are only just significant. The sampling units "
                f"outnumber the strata by only {df}, so the confidence intervals can be too narrow."
            )
            notes.append(warning_note("few-survey-units", text))
        return notes + self._check_weights()

    def _check_weights(self) -> list[Note]:
        """A unit with much of the weight pulls the estimates to itself, and hides its error."""
        n_with_members = np.count_nonzero(self._sizes)
        if self._effective_units >= min(_ENOUGH_EFFECTIVE_UNITS, n_with_members / 2):
            return []
        problem = (
            "Check the largest weights, and trim them if the survey's guide allows. They are so "
            f"unequal that the {n_with_members} sampling units count as {self._effective_units:.1f}"
        )
        if self._effective_units < _FEWEST_DF:
            raise InputError(f"{problem}, which is too few to show how units vary.")
        text = f"{problem}, so the confidence intervals can be too narrow."
        return [warning_note("unequal-weights", text)]

    def describe(self) -> DesignDescription:
        n_strata = len(self._strata.sizes)
        features = ["weights"]
        if n_strata > 1:
            features.append(f"{n_strata:,} strata")
        if self.has_repeated_units:
            features.append("clustering")
        is_finite = self._strata.sampled_shares.any()
        if is_finite:
            features.append("finite population")
        *others, last = features
        listed = f"{', '.join(others)} and {last}" if others else last
        population = "finite population" if is_finite else "population"
        wording = DesignWording(
            label="survey",
            sentence=(
                "The correlations were weighted. Their variances allowed for the survey's "
                f"{listed} by Taylor linearisation (Binder, 1983)."
            ),
            explanation=(
                f"This is the network of the {population} that the weights stand for. The "
                f"confidence intervals allow for the survey's {listed}."
            ),
            reference=(
                "Binder (1983). On the Variances of Asymptotically Normal Estimators from Complex "
                "Surveys. International Statistical Review 51."
            ),
            resampling="random sign changes of the sampling units' contributions",
        )
        n_units = int(np.count_nonzero(self._sizes))
        return DesignDescription(
            name=self.name, unit_name=self.unit_name, n_units=n_units, wording=wording
        )


def _read_weights(labels: pd.Series) -> Floats:
    weights = read_numbers(labels, "weights")
    if (weights < 0).any():
        raise InputError(
            "Correct the weights, or set them to 0 to leave those rows out. The weight is negative "
            f"in {np.count_nonzero(weights < 0)} of the rows "
            f"({quote_list(labels.index[weights < 0], most=3)}), which may be a code for missing."
        )
    if not weights.any():
        raise InputError("Check the weights and any subset. No usable row has a weight above 0.")
    return weights


def _find_units(labels: pd.DataFrame, used: Ints) -> tuple[Ints, _Strata, list[Note]]:
    """Return the PSU of each `used` row, and the strata of the whole survey."""
    n_rows = len(labels)
    strata, stratum_labels = pd.factorize(labels.get("strata", pd.Series(0, labels.index)))
    psus, _ = pd.factorize(labels.get("psu", pd.Series(np.arange(n_rows))))
    # Only rows that are not used can lack a label. They belong to no unit.
    labelled = np.flatnonzero((strata >= 0) & (psus >= 0))
    unit_of_row = np.full(n_rows, -1)
    unit_of_row[labelled], _ = pd.factorize(strata[labelled] * n_rows + psus[labelled])
    _, first_rows = np.unique(unit_of_row[labelled], return_index=True)
    kept_strata, stratum_of_unit = np.unique(strata[labelled[first_rows]], return_inverse=True)

    sizes = np.bincount(stratum_of_unit)
    names = stratum_labels[kept_strata]
    stratum_of_row = stratum_of_unit[unit_of_row[used]]
    shares = np.zeros(len(sizes))
    if "fpc" in labels:
        shares = _read_sampled_shares(labels["fpc"].iloc[used], stratum_of_row, sizes, names)
    has_members = np.bincount(stratum_of_row, minlength=len(sizes)) > 0
    notes = _note_lone_units(names[(sizes == 1) & (shares < 1) & has_members])
    return unit_of_row[used], _Strata(of_unit=stratum_of_unit, sampled_shares=shares), notes


def _read_sampled_shares(fpc: pd.Series, strata: Ints, sizes: Ints, names: pd.Index) -> Floats:
    """Return each stratum's sampled share. `fpc` and `strata` are those of the rows."""
    values = read_numbers(fpc, "fpc")
    by_stratum = pd.Series(values).groupby(strata)
    varying = by_stratum.nunique().loc[lambda counts: counts > 1].index
    if len(varying):
        raise InputError(
            "Give all rows of a stratum the same fpc: its number of units in the population. It "
            f"varies within {len(varying)} of the {len(sizes)} strata."
        )
    given = by_stratum.first()
    shares = np.zeros(len(sizes))
    are_shares = (values <= 1).all()
    with np.errstate(divide="ignore"):
        shares[given.index] = given if are_shares else sizes[given.index] / given
    is_impossible = (shares < 0) | (shares > 1)
    if is_impossible.any():
        where = f" in {quote_list(names[is_impossible], most=3)}" if len(sizes) > 1 else ""
        raise InputError(
            "Give fpc as the number of units in the population, or as the share that was sampled. "
            f"It is below the number of sampled units{where}."
        )
    if (shares[given.index] == 1).all():
        raise InputError(
            "Leave out fpc, to get intervals for the process behind this population. By fpc, every "
            "unit was sampled, which would leave no sampling error."
        )
    return shares


def _note_lone_units(strata: pd.Index) -> list[Note]:
    if strata.empty:
        return []
    text = (
        "If the survey's guide says which strata to merge, do that. If this is a subgroup, pass "
        f"the whole survey and use subset=. {len(strata)} of the strata have one sampling unit "
        f"({quote_list(strata, most=3)}). Such a unit was compared with the mean of the whole "
        "sample, which errs toward wider confidence intervals."
    )
    return [warning_note("lone-unit-in-stratum", text)]
