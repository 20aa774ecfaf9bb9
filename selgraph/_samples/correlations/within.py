"""Correlations within persons, with the half-panel jackknife (Dhaene and Jochmans, 2015).

Taking a person's mean out of a short series also takes some of its slow variation, which biases the
correlations by about 1/T for T rows. Taking a mean out of each half of the series biases them twice
as much. So the first estimate doubled, less the second, is nearly free of that bias.

Persons are independent, and are all that a panel needs. So an influence here is that of a person,
and not of a row. See docs/method.md, "Panels".
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError
from selgraph._common.notes import Note
from selgraph._common.runtime import compiled
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import NO_VARIANCE_LEFT
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.pearson import require_imperfect_correlations
from selgraph._samples.correlations.polychoric import Polychoric
from selgraph._samples.correlations.spearman import convert_to_gaussian, differentiate_conversion
from selgraph._samples.covariates import centre_within, drop_explained, remove_covariates
from selgraph._samples.observations import Observations, Scales


@dataclass(frozen=True, kw_only=True)
class PanelLayout:
    """Where each person's rows are. The rows are in order, by person and by time.

    Attributes
    ----------
    starts
        Each person's first row.
    segments
        Each row's stretch with a mean of its own: its person, or one of that person's scans.
    own_covariates
        Those covariates whose slopes are fitted in each segment.
    """

    starts: Ints
    segments: Ints
    own_covariates: Floats | None

    @cached_property
    def halves(self) -> Ints:
        """Each row's half of its segment."""
        sizes = np.bincount(self.segments)
        middles = np.cumsum(sizes) - sizes // 2
        is_in_second_half = np.arange(len(self.segments)) >= middles[self.segments]
        return 2 * self.segments + np.where(is_in_second_half, 1, 0)

    def sum_by_person(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.starts, axis=0)


class WithinPearson:
    """The `CorrelationEstimator` for Pearson's correlation within persons.

    Each product of two residuals is jackknifed, and so is each square. With missing values, a pair
    sums them over the rows that have both nodes.
    """

    def __init__(self, data: Observations, layout: PanelLayout) -> None:
        self._data = data
        self._layout = layout
        self.notes: list[Note] = []
        self._magnitudes = np.nanmax(np.abs(data.values), axis=0).clip(np.finfo(float).tiny)
        self._in_whole = self._find_residuals(layout.segments)
        self._in_halves = self._find_residuals(layout.halves)
        self._squares = 2 * self._in_whole**2 - self._in_halves**2

        products = 2 * self._in_whole.T @ self._in_whole - self._in_halves.T @ self._in_halves
        # At [i, j], the sum of node i's squares over the rows that have node j.
        self._pair_squares = self._squares.T @ self._seen
        self._require_variation()
        self._corr = products / np.sqrt(self._pair_squares * self._pair_squares.T)
        np.fill_diagonal(self._corr, 1.0)
        require_imperfect_correlations(data, self._corr)
        self.corr = self._corr

    @cached_property
    def scales(self) -> Scales | None:
        sums = np.diag(self._pair_squares)
        counts = self._layout.sum_by_person(self._seen)
        variances = sums / counts.sum(axis=0)
        return Scales(
            deviations=self._magnitudes * np.sqrt(variances),
            influence=(self._person_squares - variances * counts) / (2 * sums),
        )

    @property
    def shares(self) -> Floats:
        """Each person's part of the sums of squares, on average over the nodes."""
        return np.mean(self._person_squares / self._person_squares.sum(axis=0), axis=1)

    @property
    def autocorrelations(self) -> Floats:
        """Each node's correlation with its value in the next row of the same segment."""
        residuals = self._in_whole
        has_next = np.diff(self._layout.segments) == 0
        products = np.einsum("ij,ij,i->j", residuals[:-1], residuals[1:], has_next.astype(float))
        return products / np.einsum("ij,ij->j", residuals, residuals)

    def influence(self, pairs: Support) -> Floats:
        """Each person's influence on the correlation of each pair: persons by pairs."""
        first = pairs.rows
        second = pairs.cols
        products = 2 * self._sum_products(self._in_whole, first, self._in_whole, second)
        products -= self._sum_products(self._in_halves, first, self._in_halves, second)
        first_sums = self._pair_squares[first, second]
        second_sums = self._pair_squares[second, first]
        first_shares = self._sum_squares(first, second) / first_sums
        second_shares = self._sum_squares(second, first) / second_sums
        through_variances = pairs.take(self._corr) * (first_shares + second_shares) / 2
        return products / np.sqrt(first_sums * second_sums) - through_variances

    def _score(self, segments: Ints) -> Floats:
        """Return the values that are to be correlated, on a scale at which no square overflows."""
        return self._data.values / self._magnitudes

    def _find_residuals(self, segments: Ints) -> Floats:
        """Return what each segment's mean and the covariates leave, or 0 for a missing value."""
        data = self._data
        scores = self._score(segments)
        if self._is_complete:
            return self._remove_fit(scores, segments, slice(None))
        residuals = np.zeros(scores.shape, order="F")
        for node in range(len(data.nodes)):
            rows = data.rows_with(node)
            residuals[rows, node] = self._remove_fit(scores[rows, node, None], segments, rows)[:, 0]
        return residuals

    def _remove_fit(self, scores: Floats, segments: Ints, rows: Ints | slice) -> Floats:
        """`scores` are those of the `rows`, and are complete."""
        shared = self._data.covariates
        if shared is None:
            return self._remove_own_fit(scores, segments, rows)
        both = self._remove_own_fit(np.hstack([scores, shared[rows]]), segments, rows)
        residuals, left_of_shared = np.split(both, [scores.shape[1]], axis=1)
        remove_covariates(residuals, drop_explained(left_of_shared, shared[rows]))
        return residuals

    def _remove_own_fit(self, columns: Floats, segments: Ints, rows: Ints | slice) -> Floats:
        residuals = centre_within(columns, segments[rows])
        own = self._layout.own_covariates
        if own is not None:
            cuts = np.flatnonzero(np.diff(segments[rows])) + 1
            parts = zip(np.split(residuals, cuts), np.split(own[rows], cuts), strict=True)
            for part, covariates in parts:
                remove_covariates(part, covariates)
        return residuals

    def _require_variation(self) -> None:
        data = self._data
        scores = self._score(self._layout.segments)
        least = NO_VARIANCE_LEFT * np.nanvar(scores, axis=0) * self._seen.sum(axis=0)
        is_constant = np.diag(self._pair_squares) <= least + np.finfo(float).eps ** 1.5
        if is_constant.any():
            raise InputError(
                f"Leave out {data.names(np.flatnonzero(is_constant))}. A node of a panel must "
                "vary within persons, beyond what any covariates explain."
            )
        lacking = np.argwhere(self._pair_squares <= least[:, None])
        if len(lacking):
            raise InputError(
                f"Drop one of the two columns. {data.pair_names([tuple(lacking[0])])} hardly vary "
                "within persons in the rows where both are observed."
            )

    @cached_property
    def _is_complete(self) -> bool:
        return bool(self._data.seen.all())

    @cached_property
    def _seen(self) -> Floats:
        return self._data.seen.astype(float, order="F")

    @cached_property
    def _person_squares(self) -> Floats:
        return self._layout.sum_by_person(self._squares)

    def _sum_squares(self, nodes: Ints, partners: Ints) -> Floats:
        """Return each person's sum of each node's squares, over the rows that have its partner."""
        if self._is_complete:
            return self._person_squares[:, nodes]
        return self._sum_products(self._squares, nodes, self._seen, partners)

    def _sum_products(self, left: Floats, first: Ints, right: Floats, second: Ints) -> Floats:
        bounds = np.append(self._layout.starts, len(left))
        return _sum_products_by_person(left.T, first, right.T, second, bounds)


class WithinSpearman(WithinPearson):
    """The `CorrelationEstimator` for Spearman's ρ of the ranks within each segment, as 2 sin(πρ/6).

    No person changes another's ranks, so the influence needs no part for that.
    """

    scales = None  # ranks have no units

    def __init__(self, data: Observations, layout: PanelLayout) -> None:
        super().__init__(data, layout)
        self.corr = convert_to_gaussian(self._corr)

    def influence(self, pairs: Support) -> Floats:
        return differentiate_conversion(pairs.take(self._corr)) * super().influence(pairs)

    def _score(self, segments: Ints) -> Floats:
        by_segment = pd.DataFrame(self._data.values).groupby(segments)
        return ((by_segment.rank() - 0.5) / by_segment.transform("count")).to_numpy()


class WithinPolychoric:
    """The `CorrelationEstimator` for latent correlations within persons.

    Each segment has its own latent mean in each column. The jackknife is on Fisher's scale, which
    keeps the correlations within ±1.
    """

    scales = None  # latent variables have no units

    def __init__(self, data: Observations, layout: PanelLayout) -> None:
        # This comes first, since it also refuses a node that never varies.
        self.autocorrelations = WithinPearson(data, layout).autocorrelations
        self._layout = layout
        self._whole = Polychoric(replace(data, segments=layout.segments))
        self._halves = Polychoric(replace(data, segments=layout.halves))
        self.notes = self._whole.notes
        self.shares = layout.sum_by_person(np.ones(len(data))) / len(data)

        pairs = Support.of(1 - np.eye(len(data.nodes)))
        of_whole = np.arctanh(pairs.take(self._whole.corr))
        of_halves = np.arctanh(pairs.take(self._halves.corr))
        self.corr = np.eye(len(data.nodes)) + pairs.matrix(np.tanh(2 * of_whole - of_halves))

    def influence(self, pairs: Support) -> Floats:
        """Each person's influence on the correlation of each pair: persons by pairs."""

        def measure_on_fisher_scale(estimator: Polychoric) -> Floats:
            by_person = self._layout.sum_by_person(estimator.influence(pairs))
            return by_person / (1 - pairs.take(estimator.corr) ** 2)

        on_fisher = 2 * measure_on_fisher_scale(self._whole) - measure_on_fisher_scale(self._halves)
        return on_fisher * (1 - pairs.take(self.corr) ** 2)


@compiled
def _sum_products_by_person(
    left: Floats, first: Ints, right: Floats, second: Ints, bounds: Ints
) -> Floats:
    """Persons by pairs: the sums of left[first] * right[second]. Both are nodes by rows."""
    sums = np.empty((len(bounds) - 1, len(first)))
    for person in range(len(sums)):
        start = bounds[person]
        stop = bounds[person + 1]
        for pair in range(len(first)):
            x = left[first[pair], start:stop]
            y = right[second[pair], start:stop]
            total = 0.0
            for row in range(len(x)):
                total += x[row] * y[row]
            sums[person, pair] = total
    return sums
