"""One ordinal column as a cut Gaussian variable: a probit regression on the covariates."""

import numpy as np
from scipy import linalg, special

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import FAR, interval, interval_curvature
from selgraph._samples.observations import Observations

_MAX_STEPS, _MAX_HALVINGS = 100, 40
_LAST_DECREMENT = 1e-11
_CERTAIN, _LEAST_UNCERTAIN_ROWS = -1e-9, 10  # the first is a log probability


class Thresholds:
    """The parameters are the thresholds, then the covariates' slopes.

    Rows with the same category and covariates share a case; `cases` has each row's. `limits`
    bound each case's latent residual. Those of a missing value are infinite, and its code is last.
    """

    def __init__(self, data: Observations, column: int) -> None:
        self._name = data.names([column])
        self.row_codes = np.unique(data.values[:, column], return_inverse=True)[1]
        self.counts = np.bincount(self.row_codes[data.seen[:, column]])
        n_cuts = len(self.counts) - 1
        examples, self.cases, self._weights = distinct(data.patterns, self.row_codes)
        self.codes, self.seen = self.row_codes[examples], data.seen[examples, column]
        self._covariates = data.regressors[examples, 1:] * np.sqrt(len(data))
        # Which threshold each limit is. An infinite one points past the last.
        cuts = np.array([self.codes - 1, self.codes])
        self._is_finite = self.seen & (cuts >= 0) & (cuts < n_cuts)
        self._cuts = np.where(self._is_finite, cuts, n_cuts)

        shares = np.cumsum(self.counts)[:-1] / self.counts.sum()
        self._maximise(np.concatenate([special.ndtri(shares), np.zeros(data.rank)]))
        uncertain = self._weights @ (interval(self.limits)[0] < _CERTAIN)
        self.has_certain_rows = uncertain < self.counts.sum()
        if self.has_certain_rows and uncertain < _LEAST_UNCERTAIN_ROWS:
            raise InputError(f"The covariates explain {self._name} perfectly. Drop one side.")

    def average_limits(self, code: int) -> Floats:
        """Those of a category at the covariates' mean."""
        return np.array([-FAR, *self._params[: len(self.counts) - 1], FAR])[code : code + 2, None]

    def carried(self, slopes: Floats, cases: Ints) -> Floats:
        """For each case, a row's influence on the sum of slopes * limits[:, cases]."""
        by_case = np.array([np.bincount(cases, side, len(self.codes)) for side in slopes], float)
        direction = self._inverse_information @ self._gradient(by_case)
        return np.sum(self._scores * self._change(direction), axis=0)

    def _maximise(self, params: Floats) -> None:
        """Newton's method. A slope that heads for infinity stops once its rows are certain."""
        for _ in range(_MAX_STEPS):
            self._params, self.limits = params, self._limits(params)
            log_probability, self._scores = interval(self.limits)
            curvatures = (
                interval_curvature(self.limits, self._scores, self._change(unit))
                for unit in np.eye(len(params))
            )
            information = [-self._gradient(self._weights * each) for each in curvatures]
            self._inverse_information = linalg.pinvh(np.array(information), rtol=1e-15)
            gradient = self._gradient(self._weights * self._scores)
            step = self._inverse_information @ gradient
            if gradient @ step < _LAST_DECREMENT:
                return
            params = self._uphill(params, step, float(self._weights @ log_probability))
        raise InputError(
            f"The regression of {self._name} on the covariates did not converge. Use fewer "
            "covariates, or merge its rare categories."
        )

    def _uphill(self, params: Floats, step: Floats, height: float) -> Floats:
        for halvings in range(_MAX_HALVINGS):
            lower, upper = limits = self._limits(trial := params + step / 2**halvings)
            if (lower < upper).all() and self._weights @ interval(limits)[0] >= height - 1e-8:
                return trial
        return params

    def _limits(self, params: Floats) -> Floats:
        limits = np.where(self._is_finite, self._change(params), [[-FAR], [FAR]])
        return limits.clip(-FAR, FAR)

    def _change(self, params: Floats) -> Floats:
        """The linear map from the parameters to the finite limits."""
        n_cuts = len(self.counts) - 1
        cuts = np.append(params[:n_cuts], 0.0)[self._cuts]
        return self._is_finite * (cuts - self._covariates @ params[n_cuts:])

    def _gradient(self, slopes: Floats) -> Floats:
        """The transpose of `_change`."""
        slopes = slopes * self._is_finite
        of_cuts = np.bincount(self._cuts.ravel(), slopes.ravel())[: len(self.counts) - 1]
        return np.concatenate([of_cuts, -slopes.sum(axis=0) @ self._covariates])


def distinct(first: Ints, second: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs of two codes: a row of each, each row's pair, and each pair's count."""
    keys = first * (second.max() + 1) + second
    counts = np.bincount(keys)  # unlike np.unique, this needs no sorting
    pairs = (np.cumsum(counts > 0) - 1)[keys]
    counts = counts[counts > 0]
    examples = np.empty(len(counts), dtype=np.intp)
    examples[pairs] = np.arange(len(pairs))
    return examples, pairs, counts
