"""What the checks see: the nodes' values, and all that else is known of the same rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common.types import Floats, Ints
from selgraph._data.node_table import NodeTable
from selgraph._samples.factory import StandardizedSample, build_plain_sample
from selgraph._samples.observations import Observations


@dataclass(frozen=True)
class FinalTable:
    """The `source` table, and its nodes and covariates as the numbers in `data`."""

    source: NodeTable
    data: Observations

    @property
    def nodes(self) -> list[str]:
        return self.data.nodes

    @property
    def values(self) -> Floats:
        """Rows by nodes, with NaN for a missing value. An ordered category is its position."""
        return self.data.values

    @property
    def all_columns(self) -> pd.DataFrame:
        """The same rows with all of the user's columns, whether those are nodes or not."""
        return self.source.all_columns

    @cached_property
    def is_complete(self) -> bool:
        return bool(self.data.seen.all())

    @cached_property
    def pearson(self) -> StandardizedSample:
        """The Pearson sample of a complete table, with its rows taken as independent."""
        return build_plain_sample(self.values.copy(order="F"), self.nodes, self.data.covariates)

    @cached_property
    def residuals(self) -> Floats:
        """The standardised values, or ranks, without the covariates. A missing value is 0."""
        if self.uses_ranks:
            return self.data.replace_by_ranks().standardize_columns()
        if not self.is_complete:
            return self.data.standardize_columns()
        assert self.pearson.sample.rows is not None
        return self.pearson.sample.rows.values

    @property
    def covariate_rank(self) -> int:
        return len(self.data) - self.pearson.nobs if self.is_complete else self.data.rank

    @property
    def unevenness(self) -> float:
        """How much the covariates alone inflate the fourth moments of the `residuals`."""
        if not self.is_complete:
            return 1.0
        assert self.pearson.sample.rows is not None
        return self.pearson.sample.rows.unevenness

    @cached_property
    def unit_of_row(self) -> Ints:
        """Rows that share a number may depend on each other in any way, as those of a cluster."""
        design = self.source.design
        return design.unit_of_row if design.has_repeated_units else np.arange(len(self.data))

    @property
    def uses_ranks(self) -> bool:
        return self.source.options.correlation == "spearman"
