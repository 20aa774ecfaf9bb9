"""The sample of any kind of correlation under any sampling design.

The estimator gives each row's influence on the correlations, and the design adds those up into the
influences of independent units. See docs/method.md, "Other kinds of data".
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import Self

import numpy as np

from selgraph._common.errors import InputError, PartError
from selgraph._common.notes import Note, info_note, reword_note, warning_note
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import describe_indefiniteness, is_indefinite
from selgraph._gaussian.support import Support
from selgraph._samples.batches import batch_entries
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.observations import CorrelationEstimator, EstimatorType, Observations
from selgraph._samples.sample import CollectedUnits, Sample
from selgraph._samples.standardize import FEW_ROWS
from selgraph._samples.working import WorkingCovariance

_HELD_PER_NODE = 16  # so many entries' influences are held, which keeps memory at n p
_UNITS_PER_BLOCK = 2048


@dataclass(frozen=True, kw_only=True)
class EstimatedCorrelations(CollectedUnits):
    """The units behind a matrix that is not a mean of products of independent rows.

    Attributes
    ----------
    estimator_type, estimator
        The kind of correlation, and its estimate from `data`.
    collected, data
        The rows as they were collected, and with any weights and covariates that the design adds.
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
    collected: Observations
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
        estimation = design.estimate(estimator_type, data)
        return cls(
            estimator_type=estimator_type,
            estimator=estimation.estimator,
            collected=data,
            data=estimation.data,
            row_design=estimation.design,
            design_notes=design_notes + estimation.notes,
            scales=_column_deviations(estimation.estimator),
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

    @cached_property
    def working_cov(self) -> WorkingCovariance | None:
        if not self.design.has_working_cov:
            return None
        deviations = _column_deviations(self.estimator) / self.scales
        return self.design.model_covariance(self.estimator.corr, deviations, self._nobs)

    @property
    def rows_per_pair(self) -> float:
        values_per_row = self.data.seen.sum(axis=1)
        pairs_per_row = values_per_row * (values_per_row - 1) / 2
        return float(pairs_per_row.sum() / comb(len(self.data.nodes), 2))

    @property
    def cov(self) -> Floats:
        return self.estimator.corr * self._deviation_products + self.shift

    def build_sample(self) -> Sample:
        notes = [*self._check_number_of_rows(), *self.estimator.notes, *self.design_notes]
        return Sample(
            cov=self.cov,
            nobs=self._nobs,
            units=self,
            notes=(*notes, *self._check_definiteness()),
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
            for batch in batch_entries(entries, len(self.data)):
                held[:, batch] = self._influence_on_cov(entries[batch])[start:stop]
            yield from np.split(held, range(_UNITS_PER_BLOCK, len(held), _UNITS_PER_BLOCK))

    def _estimate_from(self, chosen: Ints) -> Self:
        """Estimate the same correlations from some units, and keep the scales."""
        rows, design = self.design.take(chosen)
        part = self.estimate(self.estimator_type, self.collected.take(rows), design)
        return replace(part, scales=self.scales, shift=self.shift)

    @property
    def _deviation_products(self) -> Floats:
        """The factors that turn correlations into covariances."""
        deviations = _column_deviations(self.estimator) / self.scales
        return np.outer(deviations, deviations)

    @cached_property
    def _nobs(self) -> int:
        return self.design.estimate_nobs(self.estimator, self.data)

    @cached_property
    def _covariate_correction(self) -> float:
        return self.design.covariate_correction(self.data)

    def _aggregate(self, row_influence: Floats) -> Floats:
        return self._covariate_correction * self.design.aggregate(row_influence)

    def _influence_on_cov(self, entries: Support) -> Floats:
        """Return each unit's influence on these entries of `cov`."""
        on_pairs = self.estimator.influence(entries[entries.edges])
        influence = np.zeros((len(on_pairs), len(entries)), order="F")
        influence[:, entries.edges] = on_pairs
        scales = self.estimator.scales
        if scales is not None:
            scales.add_influence(influence, entries, entries.take(self.estimator.corr))
            influence *= entries.take(self._deviation_products)
        return self._aggregate(influence)

    def _check_number_of_rows(self) -> list[Note]:
        if len(self.data) >= FEW_ROWS:
            return []
        text = (
            f"Use more observations. There are only {len(self.data)} rows, so the correlations "
            "and their standard errors are little more than guesses."
        )
        return [warning_note("very-few-rows", text)]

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
