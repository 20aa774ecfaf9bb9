"""Pairs with so few rows against their common order that the likelihood cannot rule out ρ = ±1.

At ρ = ±1 the two latent variables are one, so some cells of the pair's table are impossible. With
rare answers, those cells are often empty by chance. The likelihood then gets half a row that lies
somewhere in them, so that the estimate expects about half a row there.

`bounds` are a column's thresholds between -FAR and FAR, and `sign` is that of the order. See
docs/method.md, 'Other kinds of data'.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import FAR, polychoric_probability, polychoric_score

_SAME_THRESHOLD = 1e-9
_NEGLIGIBLE_PROBABILITY = 1e-200


@dataclass(frozen=True)
class Cells:
    """Some cells of a table, as rectangles with the limits `first` and `second`."""

    first: Floats
    second: Floats

    @classmethod
    def against_order(cls, first_bounds: Floats, second_bounds: Floats, sign: int) -> Self:
        """The cells that are impossible if ρ is `sign`."""
        if sign < 0:
            mirrored = cls.against_order(first_bounds, -second_bounds[::-1], sign=1)
            return cls(mirrored.first, -mirrored.second[::-1])

        # For each category of the first column, the second's that lie wholly below or above it.
        categories = np.array([first_bounds[:-1], first_bounds[1:]])
        lower, upper = categories
        end_below = second_bounds[np.searchsorted(second_bounds, lower + _SAME_THRESHOLD) - 1]
        start_above = second_bounds[np.searchsorted(second_bounds, upper - _SAME_THRESHOLD)]
        far = np.full_like(lower, FAR)
        first = np.hstack([categories, categories])
        second = np.hstack([[-far, end_below], [start_above, far]])
        exists = second[0] < second[1]
        return cls(first[:, exists], second[:, exists])

    def probability(self, corr: float) -> float:
        """The chance that a row lies in any of them."""
        return float(polychoric_probability(self.first, self.second, corr).sum())

    def differentiate(self, corr: float) -> tuple[float, float]:
        """The first two derivatives in ρ of the log of `probability`. NaN if it is too small."""
        probabilities = polychoric_probability(self.first, self.second, corr)
        counts = probabilities > _NEGLIGIBLE_PROBABILITY
        if not counts.any():
            return np.nan, np.nan
        shares = probabilities[counts] / probabilities[counts].sum()
        score = polychoric_score(self.first[:, counts], self.second[:, counts], corr)
        slope = shares @ score.value
        spread_of_slopes = shares @ (score.value - slope) ** 2
        return slope, shares @ score.by_corr + spread_of_slopes


@dataclass(frozen=True)
class PairTable:
    """A pair's answers as they were given: `sizes` rows have each of these `codes` and `values`."""

    codes: Ints
    values: Floats | Ints
    sizes: Ints

    @property
    def n_rows(self) -> int:
        return int(self.sizes.sum())

    def find_order(self) -> int:
        """1 if `values` never fall from one code to the next, -1 if they never rise, or else 0."""
        used_codes = np.flatnonzero(np.bincount(self.codes))
        categories = [self.values[self.codes == code] for code in used_codes]
        lowest = np.array([category.min() for category in categories])
        highest = np.array([category.max() for category in categories])
        if (highest[:-1] <= lowest[1:]).all():
            return 1
        if (lowest[:-1] >= highest[1:]).all():
            return -1
        return 0

    def expect_rows_against_order(self, corr: float) -> float:
        """How many rows would go against the order, with these margins and this correlation."""
        first_bounds = self._find_bounds(self.codes)
        second_bounds = self._find_bounds(self.values)
        cells = Cells.against_order(first_bounds, second_bounds, sign=1 if corr > 0 else -1)
        return self.n_rows * cells.probability(corr)

    def _find_bounds(self, answers: Floats | Ints) -> Floats:
        _, categories = np.unique(answers, return_inverse=True)
        cumulative_shares = np.cumsum(np.bincount(categories, self.sizes))[:-1] / self.n_rows
        return np.concatenate([[-FAR], special.ndtri(cumulative_shares), [FAR]])
