"""A known population to draw data from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import Stream, generator, resolve_seed
from selgraph._common.types import Bools, Floats
from selgraph._data import network_data
from selgraph._data.node_table import DataOptions, table_of_all_columns
from selgraph._gaussian.definiteness import (
    is_singular,
)
from selgraph._gaussian.refit import inverse, refit
from selgraph._gaussian.scaling import to_correlation
from selgraph._gaussian.support import Support
from selgraph._samples.sample import Sample


@dataclass(frozen=True, eq=False)
class Truth:
    """A population with a known covariance. The generators in `selgraph.simulate` make one.

    Attributes
    ----------
    cov : DataFrame
        The population covariance.
    communities : Series or None
        Each node's community.
    """

    cov: pd.DataFrame = field(repr=False)
    communities: pd.Series | None = field(default=None, repr=False)
    _df: float | None = field(default=None, repr=False)
    _pool: Floats | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        return f"<Truth: {len(self.cov)} nodes, {self._joined.sum() // 2} edges>"

    @cached_property
    def _precision(self) -> Floats:
        return inverse(self.cov.to_numpy())

    @cached_property
    def _is_singular(self) -> bool:
        """Only a fit's own rows can be: there may be fewer of them than nodes."""
        return is_singular(self.cov.to_numpy())

    @cached_property
    def _joined(self) -> Bools:
        if self._is_singular:
            return ~np.eye(len(self.cov), dtype=bool)
        joined = np.abs(to_correlation(self._precision)) > 1e-8
        np.fill_diagonal(joined, False)
        return joined

    @property
    def _is_complete(self) -> bool:
        return bool(self._joined.sum() == len(self.cov) * (len(self.cov) - 1))

    @property
    def precision(self) -> pd.DataFrame:
        """The population precision matrix."""
        kept = self._joined | np.eye(len(self.cov), dtype=bool)
        return pd.DataFrame(np.where(kept, self._precision, 0.0), self.cov.index, self.cov.columns)

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which nodes the true graph joins."""
        return pd.DataFrame(self._joined, self.cov.index, self.cov.columns, copy=True)

    def heavy_tailed(self, df: float) -> "Truth":
        """The same covariance, with rows from a multivariate t with `df` degrees of freedom."""
        if self._pool is not None:
            raise InputError("A truth that resamples rows keeps their own tails.")
        return replace(self, _df=checks.number("df", df, 2))

    def sample(self, nobs: int, seed: int | None = None) -> pd.DataFrame:
        """Draw `nobs` simulated rows."""
        rng = generator(resolve_seed(seed), Stream.ROWS)
        rows = self._draw(checks.count("nobs", nobs, 1), rng)
        return pd.DataFrame(rows, columns=self.cov.columns)

    def _draw(self, nobs: int, rng: np.random.Generator) -> Floats:
        if self._pool is not None:
            return self._pool[rng.integers(len(self._pool), size=nobs)]
        rows = rng.standard_normal((nobs, len(self.cov))) @ np.linalg.cholesky(self.cov).T
        if self._df is not None:
            rows *= np.sqrt((self._df - 2) / rng.chisquare(self._df, (nobs, 1)))
        return rows

    def _observe(
        self, nobs: int, rng: np.random.Generator, standardize: bool
    ) -> tuple[Sample, Floats]:
        """One run's sample, and what its columns were divided by."""
        design = table_of_all_columns(self._draw(nobs, rng), DataOptions())
        prepared = network_data.from_table(design, None, standardize)
        return prepared.sample, prepared.scales

    def _pseudo_true(self, support: Support, scales: Floats, start: Floats) -> Floats:
        """The population's refit on `support`, for columns that were divided by `scales`."""
        return refit(self.cov.to_numpy() / np.outer(scales, scales), support, start).precision
