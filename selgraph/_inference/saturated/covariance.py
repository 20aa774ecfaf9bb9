"""The covariance of all p(p + 1)/2 precision entries, which is never written out.

    Cov(θ_ij, θ_kl) = A_ik A_jl + A_il A_jk + (F F')_ij,kl

The first part has the shape that Gaussian data give, so A is a multiple of Θ. The second is the
sandwich. With 400 nodes the whole matrix would take 50 GB, and no question needs more than a small
piece of it. See docs/method.md, "The edgewise method".
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from selgraph._common.memory import require_memory
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.covariance import find_distinct_entries
from selgraph._gaussian.information import information, information_times
from selgraph._gaussian.support import Support
from selgraph._inference.saturated.influence import Influence, split_into_batches

_COPIES_OF_BLOCK = 3


class ImplicitCovariance(ABC):
    """A covariance on the full `support` that computes only the entries that are asked for."""

    support: Support

    def __len__(self) -> int:
        return len(self.support)

    def matrix(self) -> Floats:
        return self.among(np.arange(len(self)))

    @cached_property
    def variances(self) -> Floats:
        positions = np.arange(len(self))
        return self.at(positions, positions)

    @abstractmethod
    def at(self, rows: Ints, cols: Ints) -> Floats:
        """Return the entry at each row and its column."""

    @abstractmethod
    def among(self, places: Ints) -> Floats:
        """Return the square block of these rows and columns."""


@dataclass(frozen=True)
class SaturatedCovariance(ImplicitCovariance):
    """An `EstimateCovariance` on the full `support`, with `gaussian` A and `influence` F."""

    support: Support
    gaussian: Floats
    influence: Influence

    def at(self, rows: Ints, cols: Ints) -> Floats:
        first, second, to_requested = find_distinct_entries(rows, cols, len(self))
        left = self.support[first]
        right = self.support[second]
        root = self.gaussian
        entries = root[left.rows, right.rows] * root[left.cols, right.cols]
        entries += root[left.rows, right.cols] * root[left.cols, right.rows]
        entries += self.influence.multiply_rows(first, second)
        return entries[to_requested]

    def among(self, places: Ints) -> Floats:
        n_floats = _COPIES_OF_BLOCK * len(places) * (len(places) + self.influence.n_columns)
        work = f"The covariance of {len(places)} parameters"
        require_memory(n_floats, work, "Ask about fewer edges at once.")
        entries = self.support[places]
        cov = information(self.gaussian, entries) / np.outer(entries.halving, entries.halving)
        factor = self.influence.take(places)
        cov += factor @ factor.T
        return cov

    def of(self, gradients: Floats) -> Floats:
        gaussian_rows = [gradients @ self._multiply_gaussian(gradient) for gradient in gradients]
        factor = self._project_influence(gradients)
        return np.reshape(gaussian_rows, (len(gradients), len(gradients))) + factor @ factor.T

    def times(self, vector: Floats) -> Floats:
        product = self._multiply_gaussian(vector)
        projected = self._project_influence(vector[None])[0]
        everywhere = np.arange(len(self))
        for part in split_into_batches(len(self), self.influence.n_columns):
            product[part] += self.influence.take(everywhere[part]) @ projected
        return product

    def _multiply_gaussian(self, vector: Floats) -> Floats:
        """Return the Gaussian part times a vector, from two products of p x p matrices."""
        support = self.support
        product = information_times(self.gaussian, support, support, vector / support.halving)
        return product / support.halving

    def _project_influence(self, gradients: Floats) -> Floats:
        """Return gradients @ F, from the rows of F that some gradient uses."""
        used = np.flatnonzero(gradients.any(axis=0))
        product = np.zeros((len(gradients), self.influence.n_columns))
        for part in split_into_batches(len(used), self.influence.n_columns):
            product += gradients[:, used[part]] @ self.influence.take(used[part])
        return product
