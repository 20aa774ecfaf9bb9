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
from selgraph._samples.designs.design import DesignDescription, SamplingDesign
from selgraph._samples.designs.independent import IndependentRows
from selgraph._samples.designs.overlap import check_overlap
from selgraph._samples.designs.rows import Arrangement, LabelledRows
from selgraph._samples.observations import Observations

# How many clusters are needed, in all and for each pair, and how many make a note needless.
_FEWEST_CLUSTERS = 3
_ENOUGH_CLUSTERS = 20


class Clustered(SamplingDesign):
    name = "clustered"
    unit_name = "clusters"
    label_nouns: ClassVar[Mapping[str, str]] = {"clusters": "cluster label"}
    unit_argument: ClassVar[str | None] = "clusters"
    has_exchangeable_units = True

    def __init__(self, cluster_of_row: Ints, n_units: int = 0) -> None:
        """`n_units` is needed only if the last clusters have no rows."""
        self._cluster_of_row = cluster_of_row
        self._sizes = np.bincount(cluster_of_row, minlength=n_units)

    @classmethod
    def arrange(cls, rows: LabelledRows) -> tuple[Self, Arrangement]:
        codes, _ = pd.factorize(rows.take_labels(rows.usable)["clusters"])
        return cls(codes), Arrangement(rows.usable)

    @property
    def n_units(self) -> int:
        return len(self._sizes)

    @property
    def unit_of_row(self) -> Ints:
        return self._cluster_of_row

    @property
    def row_level(self) -> IndependentRows | None:
        return IndependentRows(len(self._cluster_of_row))

    def aggregate(self, influence: Floats) -> Floats:
        return self._jackknife_factors[:, None] * self.sum_by_unit(influence)

    def sum_by_unit(self, values: Floats) -> Floats:
        return self._membership @ values

    def take(self, units: Ints) -> tuple[Ints, Self]:
        rows, cluster_of_row = self._take_rows(units)
        return rows, type(self)(cluster_of_row)

    def check(self, data: Observations) -> list[Note]:
        if self.n_units < _FEWEST_CLUSTERS:
            raise InputError(
                "Make the clusters a covariate in a formula instead, as in '. ~ C(site)'. The "
                f"rows form only {self.n_units} cluster(s), too few to show how clusters vary."
            )
        return self._check_pairs(data) + self._check_number() + self._check_centring(data)

    def describe(self) -> DesignDescription:
        return DesignDescription(name=self.name, unit_name=self.unit_name, n_units=self.n_units)

    def estimate_nobs_of_means(self, data: Observations, covariate_correction: float) -> float:
        """Return the rows over Kish's design effect, which is averaged over the columns."""
        n_nodes = len(data.nodes)
        columns = data.standardize_columns()
        shares = data.row_weights[:, None] / (data.row_weights @ data.seen)
        influence = self.aggregate(shares * columns)
        mean_variance = covariate_correction**2 * np.sum(influence**2) / n_nodes
        return 1 / max(mean_variance, 1 / len(data))

    def _take_rows(self, units: Ints) -> tuple[Ints, Ints]:
        """Return the rows of some clusters, and the place in `units` of each row's cluster."""
        return self._membership[units].indices, np.repeat(np.arange(len(units)), self._sizes[units])

    @property
    def _effective_units(self) -> float:
        """Kish's effective number: how many equal clusters would be as informative."""
        return float(1 / np.sum(self._shares**2))

    @cached_property
    def _shares(self) -> Floats:
        """Each cluster's part in the estimates."""
        return self.unit_sizes / self.unit_sizes.sum()

    @cached_property
    def _membership(self) -> sparse.csr_array:
        """Clusters by rows, with 1 where the row is in the cluster."""
        rows = np.arange(len(self._cluster_of_row))
        shape = (self.n_units, len(rows))
        return sparse.csr_array((np.ones(len(rows)), (self._cluster_of_row, rows)), shape)

    @cached_property
    def _jackknife_factors(self) -> Floats:
        """These scale each cluster as if it were left out in turn (MacKinnon, Nielsen and Webb).

        For equal sizes their squares are the usual m/(m - 1), which is too little for a large one.
        """
        return np.sqrt(1 - 1 / self.n_units) / (1 - self._shares)

    def _check_pairs(self, data: Observations) -> list[Note]:
        """Check that missing values leave each pair enough rows, and enough clusters."""
        if data.seen.all():
            return []
        notes = IndependentRows(len(data)).check(data)
        seen = data.seen.astype(float)
        shared = np.empty((len(data.nodes), len(data.nodes)))
        for node, has_node in enumerate(seen.T):
            rows_with_pair = self.sum_by_unit(seen * has_node[:, None])
            shared[node] = np.count_nonzero(rows_with_pair, axis=0)
        return notes + check_overlap(
            data, self, shared, fewest=_FEWEST_CLUSTERS, enough=_ENOUGH_CLUSTERS
        )

    def _check_centring(self, data: Observations) -> list[Note]:
        """Note covariates that give each cluster its own mean, as in '. ~ C(id)'."""
        if data.rank < self.n_units - 1:
            return []
        explained_shares = np.sum(self.sum_by_unit(data.regressors) ** 2, axis=1) / self._sizes
        if not np.allclose(explained_shares, 1):
            return []
        text = (
            "If the clusters are persons who were followed over time, use design=Panel(person) in "
            "place of both the clusters and their covariate. Here each cluster is centred on its "
            "own mean. That biases the network of short series, so the confidence intervals can "
            "miss their target too often. Rows that have no order in time are not affected."
        )
        return [warning_note("centred-clusters", text)]

    def _check_number(self) -> list[Note]:
        if self.n_units < _ENOUGH_CLUSTERS:
            problem = f"There are only {self.n_units} clusters"
        elif self._effective_units < _ENOUGH_CLUSTERS / 2:
            problem = (
                f"The {self.n_units} clusters are so unequal that they count as "
                f"{self._effective_units:.0f}"
            )
        else:
            return []
        text = (
            "If the clusters are sites that differ only in their means, make them a covariate in "
            f"a formula instead, as in '. ~ C(site)'. {problem}, so the confidence intervals can "
            "be too narrow."
        )
        return [warning_note("few-clusters", text)]
