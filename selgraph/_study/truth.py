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
    """A population whose network is known, to draw simulated data from.

    The functions of `selgraph.simulate`, such as `chain` and `from_partial_correlations`, make one,
    so you do not build it yourself.

    Attributes
    ----------
    cov : DataFrame
        The covariance matrix of the population, nodes by nodes.
    communities : Series or None
        Each node's community, to pass to a model as `communities`.

    Examples
    --------
    >>> from selgraph import simulate
    >>> truth = simulate.chain(3, seed=1)
    >>> truth
    <Truth: 3 nodes, 2 edges>
    >>> truth.cov.round(2)
          x1    x2    x3
    x1  1.00  0.34  0.18
    x2  0.34  1.00  0.52
    x3  0.18  0.52  1.00
    """

    cov: pd.DataFrame = field(repr=False)
    communities: pd.Series | None = field(default=None, repr=False)
    _df: float | None = field(default=None, repr=False)  # of multivariate t rows
    _pool: Floats | None = field(default=None, repr=False)  # rows to resample

    def __repr__(self) -> str:
        return f"<Truth: {len(self.cov)} nodes, {self._n_edges} edges>"

    @property
    def precision(self) -> pd.DataFrame:
        """The precision matrix of the population, which is the inverse of `cov`, as a DataFrame.

        A pair without an edge has exactly 0. An edge's entry has the opposite sign of its partial
        correlation.
        """
        kept = self._is_edge | np.eye(len(self.cov), dtype=bool)
        return pd.DataFrame(np.where(kept, self._precision, 0.0), self.cov.index, self.cov.columns)

    @property
    def adjacency(self) -> pd.DataFrame:
        """Which pairs have an edge in the true network, as a DataFrame of booleans, nodes by nodes.

        Examples
        --------
        >>> from selgraph import simulate
        >>> simulate.chain(3, seed=1).adjacency
               x1     x2     x3
        x1  False   True  False
        x2   True  False   True
        x3  False   True  False
        """
        return pd.DataFrame(self._is_edge, self.cov.index, self.cov.columns, copy=True)

    def heavy_tailed(self, df: float) -> "Truth":
        """Return a population with the same network, but with more extreme scores.

        Its observations come from a multivariate t distribution with the same covariance matrix.

        Parameters
        ----------
        df : float
            The degrees of freedom, above 2. Fewer give heavier tails.

        Returns
        -------
        Truth
            The new population. This one is not changed.

        Raises
        ------
        InputError
            If `df` is not above 2, or if this population resamples real observations, as one from
            `from_rows` does.

        Examples
        --------
        >>> from selgraph import simulate
        >>> normal = simulate.chain(5, seed=1)
        >>> normal.heavy_tailed(df=5).cov.equals(normal.cov)
        True
        """
        if self._pool is not None:
            raise InputError(
                "Use heavy_tailed on a simulated population only. One that resamples rows keeps "
                "their own tails."
            )
        return replace(self, _df=checks.number("df", df, 2))

    def sample(self, nobs: int, seed: int | None = None) -> pd.DataFrame:
        """Draw independent observations from the population.

        Parameters
        ----------
        nobs : int
            The number of observations.
        seed : int, optional
            Fixes the draw. By default it differs from call to call.

        Returns
        -------
        DataFrame
            One row for each observation, and one column for each node, under the node's name.

        Examples
        --------
        >>> from selgraph import simulate
        >>> data = simulate.chain(3, seed=1).sample(200, seed=1)
        >>> data.shape
        (200, 3)
        >>> data.columns.tolist()
        ['x1', 'x2', 'x3']
        """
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
        if len(support.edges) == comb(support.n_nodes, 2) and not self._is_singular:
            return self._precision * np.outer(scales, scales)
        return refit(self.cov.to_numpy() / np.outer(scales, scales), support, start).precision
