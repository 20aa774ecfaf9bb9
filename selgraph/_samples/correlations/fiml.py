"""The Gaussian maximum likelihood covariance from incomplete rows, by EM.

It is consistent where values are missing at random. The influence is the observed-data score times
the inverse of the observed information; the expected one would need them missing completely at
random.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.support import Support
from selgraph._samples.observations import (
    Observations,
    Scales,
    StandardizedColumn,
    many_covariates_notes,
)

_ROWS_PER_BLOCK = 256
_MAX_STEPS, _LAST_CHANGE = 5000, 1e-9
_LARGEST_PRECISION = 1e5  # of a column of unit variance


@dataclass(frozen=True)
class _Block:
    """Rows that miss equally many values, and the columns of those `gaps`."""

    rows: Ints
    gaps: Ints

    def conditional_covs(self, precision: Floats) -> Floats:
        among_gaps = precision[self.gaps[:, :, None], self.gaps[:, None, :]]
        return np.asarray(np.linalg.inv(among_gaps), dtype=float)


class Fiml:
    def __init__(self, data: Observations) -> None:
        n_nodes, self._data = len(data.nodes), data
        n_params = n_nodes * (n_nodes + 1) // 2 + n_nodes * (data.rank + 1)
        remedy = "Use missing='pairwise', or fewer nodes."
        require_memory(4 * n_params**2, f"missing='fiml' on {n_nodes} nodes", remedy)
        self._entries, self._blocks = Support.full(n_nodes), list(_blocks(data))
        columns = [StandardizedColumn(data, column) for column in range(n_nodes)]
        try:
            cov = self._maximise(np.column_stack([column.values for column in columns]))
            self._mean_slopes, self._cov_of_entries = self._inverse_information()
        except np.linalg.LinAlgError:
            raise InputError(
                "The likelihood of missing='fiml' has no clear maximum: too few rows observe these "
                f"{n_nodes} columns together, or one is nearly a sum of others. {remedy}"
            ) from None
        self._deviations = deviations = np.sqrt(np.diag(cov))
        self.corr = cov / np.outer(deviations, deviations)
        self.notes = many_covariates_notes(data)
        units = np.array([column.unit for column in columns])
        self.scales = Scales(
            units * deviations * np.sqrt(len(data) / (len(data) - data.rank)),
            self._entry_influence(self._entries.diagonal) / (2 * deviations**2),
        )

    def influence(self, pairs: Support) -> Floats:
        influence = self._entry_influence(pairs.take(self._entries.position))
        influence /= self._deviations[pairs.rows] * self._deviations[pairs.cols]
        self.scales.add_influence(influence, pairs, -pairs.take(self.corr))
        return influence

    def _maximise(self, values: Floats) -> Floats:
        design, cov, means = self._data.regressors, np.eye(values.shape[1]), np.zeros_like(values)
        for _ in progress(iter(range(_MAX_STEPS)), "missing values"):
            self._precision = inverse(cov)
            if self._precision.max() > _LARGEST_PRECISION:
                break
            residuals, uncertainty = self._completed((values - means) * self._data.seen)
            shift = design.T @ residuals
            means += design @ shift
            cov, previous = (residuals.T @ residuals - shift.T @ shift + uncertainty), cov
            cov /= len(values)
            if max(np.abs(cov - previous).max(), np.abs(shift).max() / len(values)) < _LAST_CHANGE:
                self._whitened = residuals @ self._precision * self._data.seen
                return cov
        raise np.linalg.LinAlgError("EM did not converge.")

    def _completed(self, residuals: Floats) -> tuple[Floats, Floats]:
        """Fill the gaps with their expectations; also return the sum of their covariances."""
        n_nodes, pulls = len(self._precision), residuals @ self._precision
        uncertainty = np.zeros(n_nodes**2)
        for block in self._blocks:
            covs, gaps = block.conditional_covs(self._precision), (block.rows[:, None], block.gaps)
            residuals[gaps] = -np.einsum("rab,rb->ra", covs, pulls[gaps])
            places = block.gaps[:, :, None] * n_nodes + block.gaps[:, None, :]
            uncertainty += np.bincount(places.ravel(), covs.ravel(), n_nodes**2)
        return residuals, uncertainty.reshape(n_nodes, n_nodes)

    def _row_terms(self) -> Iterator[tuple[Ints, Floats, Floats]]:
        """For each block: K, the precision of a row's observed part, and uu' for u = K residual."""
        entries, precision = self._entries, self._precision
        flat_places = entries.rows * entries.n_nodes + entries.cols
        for block in self._blocks:
            precisions = np.tile(entries.take(precision), (len(block.rows), 1))
            if block.gaps.size:
                links = precision[block.gaps]
                lost = links.transpose(0, 2, 1) @ block.conditional_covs(precision) @ links
                precisions -= lost.reshape(len(lost), -1).take(flat_places, axis=1)
            whitened = self._whitened[block.rows].T.copy()
            yield block.rows, precisions, (whitened[entries.rows] * whitened[entries.cols]).T

    def _inverse_information(self) -> tuple[Floats, Floats]:
        """How the means' scores explain the entries', and the inverse of what they leave."""
        entries, design = self._entries, self._data.regressors
        n_nodes, n_terms, place = entries.n_nodes, design.shape[1], entries.position
        # Sums over rows of K times each of: uu' - K/2, the terms by u, and the terms by the terms.
        with_squares = np.zeros((len(entries), len(entries)))
        with_residuals = np.zeros((len(entries), n_terms, n_nodes))
        with_terms = np.zeros((len(entries), n_terms, n_terms))
        for rows, precisions, squares in self._row_terms():
            terms = design[rows][:, :, None]
            with_squares += precisions.T @ (squares - precisions / 2)
            with_residuals += np.tensordot(precisions, terms * self._whitened[rows, None], (0, 0))
            with_terms += np.tensordot(precisions, terms * design[rows, None], (0, 0))

        with_squares += with_squares.T
        of_entries = np.empty_like(with_squares)
        for entry, (i, j) in enumerate(zip(entries.rows, entries.cols, strict=True)):
            straight = with_squares[place[i, entries.rows], place[j, entries.cols]]
            crossed = with_squares[place[i, entries.cols], place[j, entries.rows]]
            of_entries[entry] = entries.halving[entry] * entries.halving * (straight + crossed)
        mixed = (
            with_residuals[place[entries.rows], :, entries.cols[:, None]]
            + with_residuals[place[entries.cols], :, entries.rows[:, None]]
        ).reshape(len(entries), -1) * entries.halving[:, None]
        of_means = with_terms[place].transpose(0, 2, 1, 3).reshape(n_nodes * n_terms, -1)
        # A site that never observed a column leaves its mean there open, which does no harm.
        slopes = linalg.pinvh(of_means, rtol=1e-12) @ mixed.T
        of_entries -= mixed @ slopes
        return slopes, dense.invert(of_entries)

    def _entry_influence(self, places: Ints) -> Floats:
        by_entries = self._cov_of_entries[:, places]
        by_means = self._mean_slopes @ by_entries
        by_squares = self._entries.halving[:, None] * by_entries
        influence = np.empty((len(self._data), len(places)), order="F")
        for rows, precisions, squares in self._row_terms():
            of_means = self._whitened[rows, :, None] * self._data.regressors[rows, None]
            through_means = of_means.reshape(len(rows), -1) @ by_means
            influence[rows] = (squares - precisions) @ by_squares - through_means
        return influence


def _blocks(data: Observations) -> Iterator[_Block]:
    n_missing = np.sum(~data.seen, axis=1)
    for count in np.unique(n_missing):
        alike = np.flatnonzero(n_missing == count)
        for rows in np.split(alike, range(_ROWS_PER_BLOCK, len(alike), _ROWS_PER_BLOCK)):
            yield _Block(rows, np.nonzero(~data.seen[rows])[1].reshape(len(rows), count))
