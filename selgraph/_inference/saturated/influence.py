"""Each independent unit's influence on the inverse Θ of the covariance matrix.

A unit that changes the covariance by D changes Θ by -Θ D Θ. The sum of the outer products of these
changes is the sandwich. It is too small where a unit has high leverage h, because such a unit pulls
the fit toward itself and so hides its own error. Dividing its square by 1 - h makes up for that, as
HC2 does in regression (MacKinnon and White, 1985).

See docs/method.md, "The edgewise method".
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from scipy import linalg

from selgraph._common.memory import require_memory
from selgraph._common.runtime import compiled
from selgraph._common.types import Floats, Ints
from selgraph._gaussian import dense
from selgraph._gaussian.refit import Refit
from selgraph._gaussian.support import Support
from selgraph._samples.sample import PlainRows, SamplingUnits

_LARGEST_LEVERAGE = 0.99
_VALUES_PER_BATCH = 1_000_000
_COPIES_OF_FACTOR = 3


class Influence(Protocol):
    """A matrix F with a row for each precision entry, such that F F' is their sandwich."""

    @property
    def n_columns(self) -> int: ...

    def take(self, places: Ints) -> Floats:
        """Return the rows of F at these positions."""

    def multiply_rows(self, first: Ints, second: Ints) -> Floats:
        """Return (F F')[first, second], for two vectors of positions."""

    def scale(self, factor: float) -> Self:
        """Return F times the factor."""

    def compress(self) -> Floats:
        """Return a triangular F with the same sandwich, in which no column is one unit's."""


@dataclass(frozen=True)
class StoredInfluence:
    """The `Influence` that holds F itself, as its `factor`."""

    factor: Floats

    @classmethod
    def of_units(cls, units: SamplingUnits, fit: Refit) -> Self:
        """Gather the influence of any kind of units on the saturated `fit`."""
        n_entries = len(fit.support)
        n_floats = _COPIES_OF_FACTOR * n_entries * min(len(units), 2 * n_entries)
        work = f"Estimating the standard errors of all {len(fit.support.edges)} pairs"
        require_memory(n_floats, work, "Use the default method, or fewer nodes.")
        return cls(_stack_compactly(measure_influence(units, fit), n_entries))

    @property
    def n_columns(self) -> int:
        return self.factor.shape[1]

    def take(self, places: Ints) -> Floats:
        return self.factor[places]

    def multiply_rows(self, first: Ints, second: Ints) -> Floats:
        return dense.row_products(self.factor, self.factor, first, second)

    def scale(self, factor: float) -> Self:
        return replace(self, factor=factor * self.factor)

    def compress(self) -> Floats:
        return _triangulate(self.factor.T).T


@dataclass(frozen=True, kw_only=True)
class RowInfluence:
    """The `Influence` of plain rows, which takes no more memory than they do.

    Row x changes the covariance by x x' less its expectation. So the row of F for the entry (i, j)
    is residuals[i] residuals[j] - params[ij] centres.

    Attributes
    ----------
    residuals
        Nodes by rows: Θ x, times a factor for the row's leverage.
    centres
        The multiple of Θ that each row's products of residuals have on average.
    """

    support: Support
    params: Floats
    residuals: Floats
    centres: Floats

    @classmethod
    def of_rows(cls, rows: PlainRows, fit: Refit) -> Self:
        """Find the influence of these rows on their own saturated `fit`."""
        n_rows = len(rows)
        residuals = fit.precision @ rows.values.T
        leverage_of_nodes = np.einsum("ih,hi->h", residuals, rows.values) / n_rows
        leverage = np.minimum(rows.leverage + leverage_of_nodes, _LARGEST_LEVERAGE)
        weights = 1 / (n_rows * np.sqrt(1 - leverage))
        return cls(
            support=fit.support,
            params=fit.params,
            residuals=residuals * np.sqrt(weights),
            centres=weights * rows.relative_variances,
        )

    @property
    def n_columns(self) -> int:
        return len(self.centres)

    def take(self, places: Ints) -> Floats:
        entries = self.support[places]
        products = self.residuals[entries.rows] * self.residuals[entries.cols]
        products -= np.outer(self.params[places], self.centres)
        return products

    def multiply_rows(self, first: Ints, second: Ints) -> Floats:
        support = self.support
        return _multiply_rows(
            self.residuals, self.centres, self.params, support.rows, support.cols, first, second
        )

    def scale(self, factor: float) -> Self:
        residuals = np.sqrt(factor) * self.residuals
        return replace(self, residuals=residuals, centres=factor * self.centres)

    def compress(self) -> Floats:
        n_entries = len(self.support)
        n_floats = _COPIES_OF_FACTOR * n_entries * min(self.n_columns, 2 * n_entries)
        require_memory(n_floats, "Saving the standard errors of all pairs", "Use fewer nodes.")
        return StoredInfluence(_stack_compactly(self._list_blocks(), n_entries)).compress()

    def _list_blocks(self) -> Iterator[Floats]:
        """Yield F' in blocks of rows."""
        everywhere = np.arange(len(self.support))
        for part in split_into_batches(self.n_columns, len(self.support)):
            some = replace(self, residuals=self.residuals[:, part], centres=self.centres[part])
            yield some.take(everywhere).T


@compiled
def _multiply_rows(
    residuals: Floats,
    centres: Floats,
    params: Floats,
    rows: Ints,
    cols: Ints,
    first: Ints,
    second: Ints,
) -> Floats:
    """The inner products of the rows `first` and `second` of F, without forming those rows."""
    products = np.empty(len(first))
    for pair in range(len(first)):
        a = first[pair]
        b = second[pair]
        row_of_a = residuals[rows[a]]
        col_of_a = residuals[cols[a]]
        row_of_b = residuals[rows[b]]
        col_of_b = residuals[cols[b]]
        param_of_a = params[a]
        param_of_b = params[b]
        total = 0.0
        for h in range(len(centres)):
            on_a = row_of_a[h] * col_of_a[h] - param_of_a * centres[h]
            on_b = row_of_b[h] * col_of_b[h] - param_of_b * centres[h]
            total += on_a * on_b
        products[pair] = total
    return products


def measure_influence(units: SamplingUnits, fit: Refit) -> Iterator[Floats]:
    """Yield the units' influence on the saturated `fit`, in blocks of units by entries.

    A unit with the change D has the leverage tr (ΘD)³ / tr (ΘD)². For one plain row that is about
    x'Θx/n, and for any unit it is the share of its own square that it hides, to first order.

    A unit of several rows has its square divided by 1 - h twice, as a jackknife would. Such units
    are few, so their sandwich is noisy as well as too small. The units of a design with a working
    covariance are left as they are, since the max rule has its own correction.
    """
    support = fit.support
    exponent = 0.5 if units.row_level is None else 1.0
    for block in units.influence(support):
        for part in split_into_batches(len(block), support.n_nodes**2):
            changes = fit.precision @ block[part][:, support.position]  # each unit's ΘD
            on_precision = (changes @ fit.precision)[:, support.rows, support.cols]
            if units.working_cov is None:
                on_precision *= (1 - _measure_leverage(changes)[:, None]) ** -exponent
            yield on_precision


def _measure_leverage(changes: Floats) -> Floats:
    squares = np.einsum("hij,hji->h", changes, changes)
    cubes = np.einsum("hij,hji->h", changes @ changes, changes)
    leverage = np.divide(cubes, squares, out=np.zeros_like(cubes), where=squares > 0)
    return np.clip(leverage, 0.0, _LARGEST_LEVERAGE)


def split_into_batches(count: int, values_in_each: int) -> list[slice]:
    """Cut range(count) into slices that are small enough to work on at once."""
    size = max(_VALUES_PER_BATCH // max(values_in_each, 1), 1)
    return [slice(start, start + size) for start in range(0, count, size)]


def _stack_compactly(blocks: Iterable[Floats], n_entries: int) -> Floats:
    """Return an F for these blocks of F'. It needs no more columns than it has rows."""
    held: list[Floats] = []
    for block in blocks:
        held.append(block)
        if sum(len(part) for part in held) > 2 * n_entries:
            held = [_triangulate(np.vstack(held))]
    return np.ascontiguousarray(np.hstack([block.T for block in held]))


def _triangulate(matrix: Floats) -> Floats:
    """Return the upper triangular R with R'R = matrix' matrix, and no rows of zeros."""
    (upper,) = linalg.qr(matrix, mode="r", check_finite=False)
    return upper[: min(matrix.shape)]
