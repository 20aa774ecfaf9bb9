"""The sample of any kind of correlation under any sampling design.

The estimator gives each row's influence on the correlations, and the design adds those up into the
influences of independent units. The effective n is the number of complete Gaussian rows that would
give the correlations the same mean variance. See docs/method.md, "Other kinds of data".
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import Self

import numpy as np

from selgraph._common.errors import InputError, PartError
from selgraph._common.notes import Note, info_note, reword_note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import describe_indefiniteness, is_indefinite
from selgraph._gaussian.support import Support
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.observations import CorrelationEstimator, Observations
from selgraph._samples.sample import CollectedUnits, Sample
from selgraph._samples.standardize import MIN_ROWS

EstimatorType = Callable[[Observations], CorrelationEstimator]

# Influences are made and held for a few entries a node, so memory grows as n p and not as n p².
_HELD_PER_NODE = 16
_FEWEST_MADE_PER_NODE = 2
_MOST_MADE_PER_NODE = 4
_VALUES_MADE_AT_ONCE = 1_000_000
_UNITS_PER_BLOCK = 2048


@dataclass(frozen=True, kw_only=True)
class EstimatedCorrelations(CollectedUnits):
    """The units behind a matrix that is not a mean of products of independent rows.

    Attributes
    ----------
    estimator_type, estimator
        The kind of correlation, and its estimate from `data`.
    row_design
        How the rows of `data` were collected.
    design_notes
        The design's doubts about them.
    scales
        The divisors that take the columns of `data` to the units of `cov`.
    shift
        A matrix that is added to the estimate. A check of calibration sets it, to resample from a
        population in which some edges are absent.
    """

    estimator_type: EstimatorType
    estimator: CorrelationEstimator
    data: Observations
    row_design: SamplingDesign
    design_notes: list[Note]
    scales: Floats
    shift: Floats | float = 0.0

    @classmethod
    def estimate(
        cls, estimator_type: EstimatorType, data: Observations, design: SamplingDesign
    ) -> Self:
        design_notes = design.check(data)  # first, since it refuses pairs that have no correlation
        estimator = estimator_type(data)
        return cls(
            estimator_type=estimator_type,
            estimator=estimator,
            data=data,
            row_design=design,
            design_notes=design_notes,
            scales=_column_deviations(estimator),
        )

    @property
    def design(self) -> SamplingDesign:
        return self.row_design

    @property
    def n_free(self) -> int:
        return self.design.count_free_units(self.data.rank)

    @cached_property
    def row_level(self) -> Self | None:
        if self.design.row_level is None:
            return None
        return replace(self, row_design=self.design.row_level)

    @property
    def rows_per_pair(self) -> float:
        values_per_row = self.data.seen.sum(axis=1)
        pairs_per_row = values_per_row * (values_per_row - 1) / 2
        return float(pairs_per_row.sum() / comb(len(self.data.nodes), 2))

    @property
    def cov(self) -> Floats:
        return self.estimator.corr * self._deviation_products + self.shift

    def build_sample(self) -> Sample:
        return Sample(
            cov=self.cov,
            nobs=self._estimate_effective_nobs(),
            units=self,
            notes=(*self.estimator.notes, *self.design_notes, *self._check_definiteness()),
            nobs_of_means=self.design.estimate_nobs_of_means(self.data, self._covariate_correction),
            information_varies_by_pair=True,
        )

    def take_part(self, chosen: Ints) -> Sample:
        part = f"a part of the split, with {len(chosen)} {self.design.unit_name}"
        try:
            sample = self._estimate_from(chosen).build_sample()
        except InputError as error:
            raise PartError(
                f"Use method='fission', which keeps all the observations together. Otherwise, for "
                f"{part}: {error}"
            ) from None
        notes = tuple(reword_note(note, f"In {part}: {note}") for note in sample.notes)
        return replace(sample, notes=notes)

    def take_rough_part(self, chosen: Ints) -> Sample:
        """The effective n costs more than the correlations, so the rows stand in for it."""
        part = self._estimate_from(chosen)
        return Sample(cov=part.cov, nobs=len(part.data) - part.data.rank, units=part)

    def resample(self, rng: np.random.Generator) -> Self:
        """Estimate the same correlations from units that are drawn with replacement."""
        return self._estimate_from(self.design.resample(rng))

    def rescale(self, factors: Floats) -> Self:
        # The data stay as they are: a column grows when its divisor shrinks.
        shift = self.shift * np.outer(factors, factors)
        return replace(self, scales=self.scales / factors, shift=shift)

    def influence(self, entries: Support) -> Iterator[Floats]:
        """An estimator gives all rows of a few entries, so a dense graph takes several passes."""
        held_values = len(self.data) * len(self.data.nodes) * _HELD_PER_NODE
        units_per_pass = max(held_values // len(entries), 1)
        for start in progress(range(0, len(self), units_per_pass), "robust variances"):
            stop = min(start + units_per_pass, len(self))
            held = np.empty((stop - start, len(entries)), order="F")
            for batch in self._batch(entries):
                held[:, batch] = self._influence_on_cov(entries[batch])[start:stop]
            yield from np.split(held, range(_UNITS_PER_BLOCK, len(held), _UNITS_PER_BLOCK))

    def _estimate_from(self, chosen: Ints) -> Self:
        """Estimate the same correlations from some units, and keep the scales."""
        rows, design = self.design.take(chosen)
        part = self.estimate(self.estimator_type, self.data.take(rows), design)
        return replace(part, scales=self.scales, shift=self.shift)

    @property
    def _deviation_products(self) -> Floats:
        """The factors that turn correlations into covariances."""
        deviations = _column_deviations(self.estimator) / self.scales
        return np.outer(deviations, deviations)

    @cached_property
    def _covariate_correction(self) -> float:
        return self.design.covariate_correction(self.data)

    def _aggregate(self, row_influence: Floats) -> Floats:
        return self._covariate_correction * self.design.aggregate(row_influence)

    def _batch(self, entries: Support) -> list[slice]:
        """Divide the entries into batches whose influences are made at once."""
        n_nodes = len(self.data.nodes)
        width = _VALUES_MADE_AT_ONCE // len(self.data)
        width = min(max(width, _FEWEST_MADE_PER_NODE * n_nodes), _MOST_MADE_PER_NODE * n_nodes)
        return [slice(start, start + width) for start in range(0, len(entries), width)]

    def _influence_on_cov(self, entries: Support) -> Floats:
        """Return each unit's influence on these entries of `cov`."""
        influence = np.zeros((len(self.data), len(entries)), order="F")
        influence[:, entries.edges] = self.estimator.influence(entries[entries.edges])
        scales = self.estimator.scales
        if scales is not None:
            scales.add_influence(influence, entries, entries.take(self.estimator.corr))
            influence *= entries.take(self._deviation_products)
        return self._aggregate(influence)

    def _estimate_effective_nobs(self) -> int:
        corr = self.estimator.corr
        pairs = Support.of(1 - np.eye(len(corr)))
        # With n complete Gaussian rows, a correlation ρ has the variance (1 - ρ²)² / n.
        sum_of_inverse_nobs = 0.0
        for batch in progress(self._batch(pairs), "effective n"):
            influence = self._aggregate(self.estimator.influence(pairs[batch]))
            variances = np.einsum("ij,ij->j", influence, influence)
            sum_of_inverse_nobs += np.sum(variances / (1 - pairs[batch].take(corr) ** 2) ** 2)
        free_rows = len(self.data) - self.data.rank
        mean_inverse_nobs = max(sum_of_inverse_nobs / len(pairs), 1 / free_rows)
        return max(round(1 / mean_inverse_nobs), MIN_ROWS)

    def _check_definiteness(self) -> list[Note]:
        if not is_indefinite(self.estimator.corr):
            return []
        flaw = describe_indefiniteness(self.estimator.corr, self.data.nodes)
        text = (
            "You need to act only if the fit fails. The correlation matrix is not positive "
            f"definite ({flaw}), and it was not altered."
        )
        return [info_note("indefinite-correlations", text)]


def _column_deviations(estimator: CorrelationEstimator) -> Floats:
    if estimator.scales is None:
        return np.ones(len(estimator.corr))
    return estimator.scales.deviations
