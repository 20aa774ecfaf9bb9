"""Clustered observations: rows of one site or person may depend on each other in any way.

A cluster's influence is the sum of its rows' (Liang and Zeger, 1986). See docs/method.md, "Other
kinds of data".
"""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
import pandas as pd
from scipy import sparse

from selgraph._common.errors import InputError
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats, Ints
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.designs.overlap import check_overlap
from selgraph._samples.observations import Observations, StandardizedColumn

# How many clusters are needed, in all and for each pair, and how many make a note needless.
_FEWEST_CLUSTERS = 3
_ENOUGH_CLUSTERS = 20


class Clustered(SamplingDesign):
    name = "clustered"
    unit_name = "clusters"
    label_nouns: ClassVar[Mapping[str, str]] = {"clusters": "cluster"}
    unit_argument = "clusters"
    has_exchangeable_units = True

    def __init__(self, cluster_of_row: Ints) -> None:
        self._cluster_of_row = cluster_of_row
        self._sizes = np.bincount(cluster_of_row)

    @classmethod
    def from_labels(cls, labels: pd.DataFrame) -> Self:
        codes, _ = pd.factorize(labels["clusters"])
        return cls(codes)

    @property
    def n_units(self) -> int:
        return len(self._sizes)

    @property
    def unit_of_row(self) -> Ints:
        return self._cluster_of_row

    @property
    def row_level(self) -> IndependentRows:
        return IndependentRows(len(self._cluster_of_row))

    def aggregate(self, influence: Floats) -> Floats:
        return self._jackknife_factors[:, None] * self.sum_by_unit(influence)

    def sum_by_unit(self, values: Floats) -> Floats:
        return self._membership @ values

    def take(self, units: Ints) -> tuple[Ints, Self]:
        rows = self._membership[units].indices
        renumbered = np.repeat(np.arange(len(units)), self._sizes[units])
        return rows, type(self)(renumbered)

    def check(self, data: Observations) -> list[Note]:
        if self.n_units < _FEWEST_CLUSTERS:
            raise InputError(
                "Make the clusters a covariate in a formula instead, as in '. ~ C(site)'. The "
                f"rows form only {self.n_units} cluster(s), too few to show how clusters vary."
            )
        return self.row_level.check(data) + self._check_pairs(data) + self._check_number()

    def count_free_units(self, covariate_rank: int) -> int:
        return self.n_units

    def estimate_nobs_of_means(self, data: Observations, covariate_correction: float) -> float:
        """Return the rows over Kish's design effect, which is averaged over the columns."""
        n_nodes = len(data.nodes)
        columns = np.column_stack([StandardizedColumn(data, j).values for j in range(n_nodes)])
        influence = self.aggregate(columns / data.seen.sum(axis=0))
        mean_variance = covariate_correction**2 * np.sum(influence**2) / n_nodes
        return 1 / max(mean_variance, 1 / len(data))

    @cached_property
    def _membership(self) -> sparse.csr_array:
        """Clusters by rows, with 1 where the row is in the cluster."""
        rows = np.arange(len(self._cluster_of_row))
        return sparse.csr_array((np.ones(len(rows)), (self._cluster_of_row, rows)))

    @cached_property
    def _jackknife_factors(self) -> Floats:
        """These scale each cluster as if it were left out in turn (MacKinnon, Nielsen and Webb).

        For equal sizes their squares are the usual m/(m - 1), which is too little for a large one.
        """
        shares = self._sizes / self._sizes.sum()
        return np.sqrt(1 - 1 / self.n_units) / (1 - shares)

    def _check_pairs(self, data: Observations) -> list[Note]:
        seen = data.seen.astype(float)
        shared = np.empty((len(data.nodes), len(data.nodes)))
        for node, has_node in enumerate(seen.T):
            rows_with_pair = self.sum_by_unit(seen * has_node[:, None])
            shared[node] = np.count_nonzero(rows_with_pair, axis=0)
        return check_overlap(data, self, shared, fewest=_FEWEST_CLUSTERS, enough=_ENOUGH_CLUSTERS)

    def _check_number(self) -> list[Note]:
        sizes = self._sizes.astype(float)
        equal_clusters = sizes.sum() ** 2 / np.sum(sizes**2)  # so many would be worth as much
        if self.n_units < _ENOUGH_CLUSTERS:
            problem = f"There are only {self.n_units} clusters"
        elif equal_clusters < _ENOUGH_CLUSTERS / 2:
            problem = (
                f"The {self.n_units} clusters are so unequal that they count as "
                f"{equal_clusters:.0f}"
            )
        else:
            return []
        text = (
            "If the clusters are sites that differ only in their means, make them a covariate in "
            f"a formula instead, as in '. ~ C(site)'. {problem}, so the confidence intervals can "
            "be too narrow."
        )
        return [warning_note("few-clusters", text)]
