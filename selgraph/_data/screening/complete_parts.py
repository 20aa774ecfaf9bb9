"""Finds parts of a table that have no missing value, and enough rows to show a sum score.

The complete rows are one such part. With many nodes they can be too few. Then each of the nodes
that the others predict best gives a part: itself, and as many of its best predictors as leave
enough complete rows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._data.screening.final_table import FinalTable
from selgraph._gaussian.refit import inverse
from selgraph._gaussian.scaling import to_correlation
from selgraph._samples.factory import StandardizedSample, build_plain_sample

SPARE_ROWS = 20  # how many more rows than nodes show a relation that is not exact
_FEWEST_SPARE_ROWS = 5  # the same for an exact one
_N_SUSPECTS = 5
_MOST_NODES_TO_RANK = 500
_RIDGE = 0.01
_ROUNDS_OF_FILLING = 3


@dataclass(frozen=True)
class CompletePart:
    """Some `nodes`, their `values` in the rows that have them all, and the sample of those."""

    nodes: list[str]
    values: Floats
    pearson: StandardizedSample

    @cached_property
    def inverse_factor(self) -> Floats | None:
        """The F whose F @ F.T is the precision matrix, or None if too few rows determine that."""
        sample = self.pearson.sample
        if sample.nobs - len(self.nodes) < SPARE_ROWS:
            return None
        factor, failure_code = linalg.lapack.dpotrf(sample.cov)
        return None if failure_code else linalg.lapack.dtrtri(factor)[0]

    @cached_property
    def precision_diagonal(self) -> Floats:
        """The diagonal of the precision matrix. It needs an `inverse_factor`."""
        assert self.inverse_factor is not None
        return np.einsum("ij,ij->i", self.inverse_factor, self.inverse_factor)


def take_complete_rows(table: FinalTable) -> CompletePart | None:
    if table.is_complete:
        return CompletePart(table.nodes, table.values, table.pearson)
    return take_complete_part(table, table.nodes)


def list_suspects(table: FinalTable) -> list[Ints]:
    """For each of the best predicted nodes, return that node and then its predictors, best first.

    The list is empty if the complete rows are enough.
    """
    n_nodes = len(table.nodes)
    n_complete = np.count_nonzero(table.data.seen.all(axis=1))
    if n_complete >= n_nodes + table.covariate_rank + SPARE_ROWS or n_nodes > _MOST_NODES_TO_RANK:
        return []
    scores = table.residuals
    for _ in range(1 if table.is_complete else _ROUNDS_OF_FILLING):
        precision = inverse(scores.T @ scores / len(scores) + _RIDGE * np.eye(n_nodes))
        predictions = scores - scores @ precision / np.diag(precision)
        # Half steps, since a row's missing values are all predicted from each other at once.
        scores = np.where(table.data.seen, scores, (scores + predictions) / 2)
    pcor_sizes = np.abs(to_correlation(precision))
    suspects = np.argsort(-np.diag(precision))[:_N_SUSPECTS]
    return [np.argsort(-pcor_sizes[suspect]) for suspect in suspects]


def list_parts_around(table: FinalTable, ranked: Ints) -> Iterator[CompletePart]:
    """Take as many `ranked` columns as can show a rounded relation, and then an exact one."""
    n_rows = np.logical_and.accumulate(table.data.seen[:, ranked], axis=1).sum(axis=0)
    spare_rows = n_rows - table.covariate_rank - np.arange(1, len(ranked) + 1)
    for needed in (SPARE_ROWS, _FEWEST_SPARE_ROWS):
        columns = np.sort(ranked[spare_rows >= needed])
        part = take_complete_part(table, [table.nodes[column] for column in columns])
        if part is not None:
            yield part


def take_complete_part(
    table: FinalTable, nodes: list[str], *, is_adjusted: bool = True
) -> CompletePart | None:
    """Return the rows that have all these nodes, without any node that is constant in them.

    None means that too few rows or nodes are left to show anything.
    """
    place_of = {node: place for place, node in enumerate(table.nodes)}
    columns = np.array([place_of[node] for node in nodes], dtype=np.intp)
    is_used = table.data.seen[:, columns].all(axis=1)
    if np.count_nonzero(is_used) < len(columns) + table.covariate_rank + _FEWEST_SPARE_ROWS:
        return None
    values = table.values[np.ix_(is_used, columns)]
    varies = np.ptp(values, axis=0) > 0
    if np.count_nonzero(varies) < 2:
        return None

    names = [table.nodes[column] for column in columns[varies]]
    covariates = table.data.covariates if is_adjusted else None
    try:
        pearson = build_plain_sample(
            values[:, varies], names, None if covariates is None else covariates[is_used]
        )
    except InputError:  # the covariates explain a node in these rows, though maybe not in all
        return None
    return CompletePart(names, values[:, varies], pearson)
