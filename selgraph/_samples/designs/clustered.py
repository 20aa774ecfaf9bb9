"""Clusters of rows as the independent units (Liang and Zeger, 1986).

Without labels, each row is a cluster of its own.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._samples.observations import Observations, StandardizedColumn
from selgraph._samples.pairs import overlap_notes
from selgraph._samples.sample import MIN_ROWS

_FEW_CLUSTERS = 20


class Clusters:
    def __init__(self, data: Observations) -> None:
        self._data, self._are_rows = data, data.clusters is None
        labels = np.arange(len(data)) if data.clusters is None else data.clusters
        self._members = sparse.csr_array((np.ones(len(data)), (labels, np.arange(len(data)))))
        self._sizes = np.diff(self._members.indptr)
        self.name = "rows" if self._are_rows else "clusters"
        self.n_free = len(data) - data.rank if self._are_rows else len(self)
        if not self._are_rows and len(self) < MIN_ROWS:
            raise InputError(
                f"The rows form only {len(self)} cluster(s), which cannot show how clusters vary. "
                "Make them a covariate instead, as in '. ~ C(site)'."
            )

    def __len__(self) -> int:
        return len(self._sizes)

    def sums(self, influence: Floats) -> Floats:
        """Each cluster's influence, scaled so that its sum of squares estimates the variance."""
        if self._are_rows:
            return self._for_covariates * influence
        return (self._for_covariates * self._jackknife)[:, None] * (self._members @ influence)

    def take(self, chosen: Ints) -> Observations:
        """The rows of some clusters. One that is chosen twice counts as two."""
        labels = None if self._are_rows else np.repeat(np.arange(len(chosen)), self._sizes[chosen])
        return self._data.take(self._members[chosen].indices, labels)

    @property
    def nobs_of_means(self) -> float:
        """The rows over Kish's design effect, which is averaged over the columns."""
        if self._are_rows:
            return np.inf
        columns = [StandardizedColumn(self._data, j).values for j in range(len(self._data.nodes))]
        sums = self.sums(np.column_stack(columns) / self._data.seen.sum(axis=0))
        return len(columns) / max(np.sum(sums**2), len(columns) / len(self._data))

    def notes(self) -> list[str]:
        """Doubts about having enough rows and clusters, for each pair and in all."""
        data, seen = self._data, self._data.seen.astype(float)
        notes = overlap_notes(data, seen.T @ seen, "rows", len(data))
        if self._are_rows:
            return notes
        together = [
            np.count_nonzero(self._members @ (seen * own[:, None]), axis=0) for own in seen.T
        ]
        notes += overlap_notes(data, np.array(together), self.name, len(self))
        return notes + self._count_notes()

    def _count_notes(self) -> list[str]:
        equivalent = self._sizes.sum() ** 2 / np.sum(self._sizes.astype(float) ** 2)
        if len(self) >= _FEW_CLUSTERS and equivalent >= _FEW_CLUSTERS / 2:
            return []
        count = f"There are only {len(self)} clusters"
        if len(self) >= _FEW_CLUSTERS:
            count = f"The {len(self)} clusters are so unequal that they count as {equivalent:.0f}"
        return [
            f"{count}, so intervals can be too short. If they are sites that differ in their "
            "means only, make them a covariate instead, as in '. ~ C(site)'."
        ]

    @cached_property
    def _jackknife(self) -> Floats:
        """As if each were left out in turn (MacKinnon, Nielsen and Webb).

        For equal sizes the squares are the usual m/(m - 1), which is too little for large clusters.
        """
        return np.sqrt(1 - 1 / len(self)) / (1 - self._sizes / self._sizes.sum())

    @cached_property
    def _for_covariates(self) -> float:
        """Makes up for what the covariates take from the sum of squares.

        With M the covariates' residual maker, the variance goes as tr M, and the expected sum of
        squares as that of the entries of M within clusters.
        """
        basis, rank = self._data.regressors[:, 1:], self._data.rank
        within = sum(np.sum((self._members @ (basis * term[:, None])) ** 2) for term in basis.T)
        return float(np.sqrt((len(basis) - rank) / (len(basis) - 2 * rank + within)))
