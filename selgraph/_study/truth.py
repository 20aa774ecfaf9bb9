"""A known population to draw data from."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import comb

import numpy as np
import pandas as pd

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import Stream, generator, resolve_seed
from selgraph._common.types import Bools, Floats, Ints
from selgraph._data.builder import build_from_rows
from selgraph._data.communities import community_codes
from selgraph._data.request import ModelRequest
from selgraph._gaussian.definiteness import is_singular
from selgraph._gaussian.refit import inverse, refit
from selgraph._gaussian.scaling import to_correlation
from selgraph._gaussian.support import Support
from selgraph._samples.sample import Sample

_WEAKEST_EDGE = 1e-8  # a smaller partial correlation is rounding error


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
    _df: float | None = field(default=None, repr=False)  # of multivariate t rows
    _pool: Floats | None = field(default=None, repr=False)  # rows to resample

    def __repr__(self) -> str:
        return f"<Truth: {len(self.cov)} nodes, {self._n_edges} edges>"

    @property
    def precision(self) -> pd.DataFrame:
        """The population precision matrix."""
        kept = self._is_edge | np.eye(len(self.cov), dtype=bool)
        return pd.DataFrame(np.where(kept, self._precision, 0.0), self.cov.index, self.cov.columns)

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which nodes the true graph joins."""
        return pd.DataFrame(self._is_edge, self.cov.index, self.cov.columns, copy=True)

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

    @cached_property
    def _precision(self) -> Floats:
        return inverse(self.cov.to_numpy())

    @cached_property
    def _is_singular(self) -> bool:
        """Only a fit's own rows can be: there may be fewer of them than nodes."""
        return is_singular(self.cov.to_numpy())

    @cached_property
    def _is_edge(self) -> Bools:
        """The true graph, as nodes by nodes. A singular population counts as complete."""
        if self._is_singular:
            return ~np.eye(len(self.cov), dtype=bool)
        is_edge = np.abs(to_correlation(self._precision)) > _WEAKEST_EDGE
        np.fill_diagonal(is_edge, False)
        return is_edge

    @property
    def _n_edges(self) -> int:
        return int(np.count_nonzero(self._is_edge)) // 2

    @property
    def _is_complete(self) -> bool:
        return self._n_edges == comb(len(self.cov), 2)

    @property
    def _community_codes(self) -> Ints | None:
        return None if self.communities is None else community_codes(list(self.communities))

    def _draw(self, nobs: int, rng: np.random.Generator) -> Floats:
        """Return rows from the pool if there is one, and otherwise Gaussian or t rows."""
        if self._pool is not None:
            return self._pool[rng.integers(len(self._pool), size=nobs)]
        rows = rng.standard_normal((nobs, len(self.cov))) @ np.linalg.cholesky(self.cov).T
        if self._df is not None:
            rows *= np.sqrt((self._df - 2) / rng.chisquare(self._df, (nobs, 1)))
        return rows

    def _observe(
        self, nobs: int, rng: np.random.Generator, standardize: bool
    ) -> tuple[Sample, Floats]:
        """Return one run's sample, and what its columns were divided by."""
        data = build_from_rows(ModelRequest(data=self._draw(nobs, rng), standardize=standardize))
        return data.sample, data.scales

    def _refit_population(self, support: Support, scales: Floats, start: Floats) -> Floats:
        """Return the best precision matrix on `support`, for columns divided by `scales`."""
        return refit(self.cov.to_numpy() / np.outer(scales, scales), support, start).precision
