"""Correlations from incomplete rows, by full information maximum likelihood (FIML).

It estimates the correlations of Gaussian variables, and is consistent where values are missing at
random. The parameters are the free entries of the covariance Σ, and the coefficients of each
column's mean on the regressors x. `em` finds their maximum.

A row's influence is its score times the inverse of the observed information. The expected
information would need values that are missing completely at random. Let K be the inverse
covariance of a row's observed part, padded with zeros, and u = K × the row's residuals. The scores
are

    uᵢuⱼ − Kᵢⱼ   for the entry Σᵢⱼ (half of that on the diagonal), and
    uᵢ xₜ        for the coefficient of column i on regressor t.

See docs/method.md, 'Other kinds of data'.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from selgraph._common import waits
from selgraph._common.errors import InputError
from selgraph._common.memory import require_memory
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._gaussian.scaling import standard_deviations, to_correlation
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.em import maximise_likelihood, split_into_blocks
from selgraph._samples.observations import (
    Observations,
    Scales,
    StandardizedColumn,
    check_number_of_covariates,
)

_MATRICES_HELD = 4  # at once, each the size of the information
_OPERATIONS_PER_ROW = 6  # for each entry of the information, to find it and all influences
_REMEDY = "Use missing='pairwise', or fewer nodes."


@dataclass(frozen=True)
class _RowTerms:
    """K and uu' for some `rows`. Both are rows by the free entries of Σ."""

    rows: Ints
    precisions: Floats
    squares: Floats


@dataclass(frozen=True)
class _Information:
    """The three blocks of the observed information.

    The means' coefficients are ordered by column, and within a column by regressor.
    """

    of_entries: Floats
    of_means: Floats
    entries_by_means: Floats


class Fiml:
    """The `CorrelationEstimator` for missing='fiml'."""

    def __init__(self, data: Observations) -> None:
        n_nodes = len(data.nodes)
        _check_cost(data)

        self._data = data
        self._entries = Support.full(n_nodes)
        self._blocks = split_into_blocks(data)
        columns = [StandardizedColumn(data, column) for column in range(n_nodes)]
        try:
            self._fit = maximise_likelihood(
                data, np.column_stack([column.values for column in columns]), self._blocks
            )
            self._mean_slopes, self._cov_of_entries = _profile_out_means(self._information())
        except np.linalg.LinAlgError:
            raise InputError(
                f"{_REMEDY} The likelihood of missing='fiml' has no clear maximum. Either too few "
                f"participants have all these {n_nodes} columns, or one column is nearly a sum of "
                "others."
            ) from None

        self._deviations = standard_deviations(self._fit.cov)
        self.corr = to_correlation(self._fit.cov)
        self.scales = self._estimate_scales(columns)
        self.notes = check_number_of_covariates(data)

    def influence(self, pairs: Support) -> Floats:
        """Each row's influence on the correlation of each pair: rows by pairs.

        As ρᵢⱼ = Σᵢⱼ / σᵢσⱼ, it changes by dΣᵢⱼ / σᵢσⱼ − ρᵢⱼ (d log σᵢ + d log σⱼ).
        """
        influence = self._entry_influence(pairs.take(self._entries.position))
        influence /= self._deviations[pairs.rows] * self._deviations[pairs.cols]
        self.scales.add_influence(influence, pairs, -pairs.take(self.corr))
        return influence

    def _estimate_scales(self, columns: list[StandardizedColumn]) -> Scales:
        """The standard deviations in the data's own units, and the influence on their logs."""
        n_rows = len(self._data)
        units = np.array([column.unit for column in columns])
        covariate_correction = np.sqrt(n_rows / (n_rows - self._data.rank))
        on_variances = self._entry_influence(self._entries.diagonal)
        return Scales(
            deviations=units * self._deviations * covariate_correction,
            influence=on_variances / (2 * self._deviations**2),
        )

    def _entry_influence(self, places: Ints) -> Floats:
        """Each row's influence on the entries of Σ at `places`: rows by places."""
        # What each kind of score is multiplied by.
        for_entries = self._cov_of_entries[:, places]
        for_means = self._mean_slopes @ for_entries
        for_unhalved_entries = self._entries.halving[:, None] * for_entries

        influence = np.empty((len(self._data), len(places)), order="F")
        for terms in self._iterate_row_terms():
            rows = terms.rows
            residuals = self._fit.weighted_residuals[rows]
            regressors = self._data.regressors[rows]
            mean_scores = (residuals[:, :, None] * regressors[:, None, :]).reshape(len(rows), -1)
            through_entries = (terms.squares - terms.precisions) @ for_unhalved_entries
            influence[rows] = through_entries - mean_scores @ for_means
        influence *= self._data.row_weights[:, None]
        return influence

    def _information(self) -> _Information:
        """The observed information, from sums over the rows of K times three other terms."""
        entries = self._entries
        n_entries = len(entries)
        n_regressors = self._data.regressors.shape[1]
        with_squares = np.zeros((n_entries, n_entries))  # K ⊗ (uu' − K/2)
        with_residuals = np.zeros((n_entries, n_regressors, entries.n_nodes))  # K ⊗ xu'
        with_regressors = np.zeros((n_entries, n_regressors, n_regressors))  # K ⊗ xx'
        blocks = progress(self._iterate_row_terms(), "FIML information", total=len(self._blocks))
        for terms in blocks:
            precisions = self._data.row_weights[terms.rows, None] * terms.precisions
            regressors = self._data.regressors[terms.rows]
            residuals = self._fit.weighted_residuals[terms.rows]
            with_squares += precisions.T @ (terms.squares - terms.precisions / 2)
            with_residuals += _sum_triple_products(precisions, regressors, residuals)
            with_regressors += _sum_triple_products(precisions, regressors, regressors)
        with_squares += with_squares.T

        return _Information(
            of_entries=_information_of_entries(entries, with_squares),
            of_means=_information_of_means(entries, with_regressors),
            entries_by_means=_information_of_entries_by_means(entries, with_residuals),
        )

    def _iterate_row_terms(self) -> Iterator[_RowTerms]:
        """One block of rows at a time, as all of them would take n p² values."""
        entries = self._entries
        precision = self._fit.precision
        flat_places = entries.rows * entries.n_nodes + entries.cols
        for block in self._blocks:
            n_rows = len(block.rows)
            precisions = np.tile(entries.take(precision), (n_rows, 1))
            if block.missing.size:
                # K = Θ − Θₘ' (Θₘₘ)⁻¹ Θₘ, where Θₘ has the lines of the missing columns.
                of_missing = precision[block.missing]
                covs = block.conditional_covs(precision)
                lost = of_missing.transpose(0, 2, 1) @ covs @ of_missing
                precisions -= lost.reshape(n_rows, -1).take(flat_places, axis=1)
            # Transposed, so that picking a node's residuals reads contiguous memory.
            by_node = self._fit.weighted_residuals[block.rows].T.copy()
            squares = (by_node[entries.rows] * by_node[entries.cols]).T
            yield _RowTerms(block.rows, precisions, squares)


def _check_cost(data: Observations) -> None:
    """Refuse data whose information does not fit in memory, and warn if it will take long."""
    n_nodes = len(data.nodes)
    n_entries = n_nodes * (n_nodes + 1) // 2
    n_coefficients = n_nodes * (data.rank + 1)
    side = n_entries + n_coefficients
    work = f"missing='fiml' on {n_nodes} nodes and {len(data)} observations"
    require_memory(_MATRICES_HELD * side**2, work, _REMEDY)

    to_invert = side**3
    seconds = waits.forecast_seconds(_OPERATIONS_PER_ROW * len(data) * side**2 + to_invert)
    if seconds > waits.MINUTE:
        remedy = (
            "To shorten the wait, use fewer nodes, or missing='pairwise' if values are missing "
            "completely at random."
        )
        waits.warn_of_wait(work, seconds, remedy)


def _sum_triple_products(first: Floats, second: Floats, third: Floats) -> Floats:
    """The array whose [a, b, c] is the sum over rows r of first[r, a] second[r, b] third[r, c]."""
    return np.tensordot(first, second[:, :, None] * third[:, None, :], axes=(0, 0))


def _information_of_entries(entries: Support, with_squares: Floats) -> Floats:
    """For Σᵢⱼ and Σₖₗ it is W[ik, jl] + W[il, jk], with W the symmetrised `with_squares`."""
    position = entries.position
    information = np.empty_like(with_squares)
    for entry, (i, j) in enumerate(zip(entries.rows, entries.cols, strict=True)):
        straight = with_squares[position[i, entries.rows], position[j, entries.cols]]
        crossed = with_squares[position[i, entries.cols], position[j, entries.rows]]
        information[entry] = entries.halving[entry] * entries.halving * (straight + crossed)
    return information


def _information_of_means(entries: Support, with_regressors: Floats) -> Floats:
    """For column i on regressor s, and column j on regressor t, it is the sum of Kᵢⱼ xₛ xₜ."""
    n_coefficients = entries.n_nodes * with_regressors.shape[1]
    by_i_j_s_t = with_regressors[entries.position]
    return by_i_j_s_t.transpose(0, 2, 1, 3).reshape(n_coefficients, n_coefficients)


def _information_of_entries_by_means(entries: Support, with_residuals: Floats) -> Floats:
    """For Σᵢⱼ, and column k on regressor t, it is the sum of (Kᵢₖ uⱼ + Kⱼₖ uᵢ) xₜ."""
    position = entries.position
    straight = with_residuals[position[entries.rows], :, entries.cols[:, None]]
    crossed = with_residuals[position[entries.cols], :, entries.rows[:, None]]
    return (straight + crossed).reshape(len(entries), -1) * entries.halving[:, None]


def _profile_out_means(information: _Information) -> tuple[Floats, Floats]:
    """The slopes of the entries' scores on the means', and the covariance of the entries.

    The slopes are coefficients by entries. The covariance is the inverse of the information that
    the means leave, and overwrites `information.of_entries`.
    """
    # A site that never observed a column leaves its mean there open, which does no harm.
    inverse_of_means = linalg.pinvh(information.of_means, rtol=1e-12)
    slopes = inverse_of_means @ information.entries_by_means.T
    remaining = information.of_entries
    remaining -= information.entries_by_means @ slopes
    return slopes, dense.invert(remaining)
