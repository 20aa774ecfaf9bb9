"""One ordinal column as a Gaussian variable cut at thresholds: an ordered probit regression.

A row with covariates x gives category k if its standard normal residual lies within the limits

    τₖ₋₁ − x'β  and  τₖ − x'β.

The thresholds τ and the slopes β are fitted by maximum likelihood, on all rows that have the
column. This is the first of the two steps of `polychoric`.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import FAR, interval_curvature, interval_likelihood
from selgraph._samples.observations import Observations

_MAX_STEPS = 100
_MAX_HALVINGS = 40
_TOLERANCE = 1e-11  # for Newton's decrement, twice the gain that a step promises
_ROUNDING_ERROR = 1e-8  # of the log likelihood
_CERTAIN_LOG_PROBABILITY = -1e-9
_FEWEST_UNCERTAIN_ROWS = 10


class RowGroups(NamedTuple):
    """Rows that are alike: one example of each group, each row's group, and each group's size."""

    examples: Ints
    group_of_row: Ints
    sizes: Ints


def group_rows(first: Ints, second: Ints) -> RowGroups:
    """Group the rows that agree in two codes."""
    keys = first * (second.max() + 1) + second
    count_of_key = np.bincount(keys)  # unlike np.unique, this needs no sorting
    is_used = count_of_key > 0
    group_of_key = np.cumsum(is_used) - 1
    group_of_row = group_of_key[keys]
    sizes = count_of_key[is_used]
    examples = np.empty(len(sizes), dtype=np.intp)
    examples[group_of_row] = np.arange(len(keys))
    return RowGroups(examples, group_of_row, sizes)


class Thresholds:
    """The fitted regression of one ordinal column. Its parameters are τ, then β.

    Rows with the same category and covariates form one case, which is computed once. Categories
    have codes from 0, and a missing value has the code after the last.

    Attributes
    ----------
    row_codes, case_of_row
        Each row's category, and its case.
    category_counts
        The number of rows in each category.
    case_codes, is_observed
        Each case's category, and whether it has one.
    limits
        The bounds of each case's latent residual, of shape (2, cases). Those of a missing value
        are infinite.
    has_certain_rows
        Whether the covariates predict the category of some rows perfectly.
    """

    def __init__(self, data: Observations, column: int) -> None:
        self._name = data.names([column])
        _, self.row_codes = np.unique(data.values[:, column], return_inverse=True)
        self.category_counts = np.bincount(self.row_codes[data.seen[:, column]])
        self._n_thresholds = len(self.category_counts) - 1

        cases = group_rows(data.patterns, self.row_codes)
        self.case_of_row = cases.group_of_row
        self.case_codes = self.row_codes[cases.examples]
        self.is_observed = data.seen[cases.examples, column]
        self._case_sizes = cases.sizes
        # At unit variance, and without the intercept, whose place the thresholds take.
        self._covariates = data.regressors[cases.examples, 1:] * np.sqrt(len(data))

        # Which threshold each limit is. An infinite one points past the last.
        places = np.array([self.case_codes - 1, self.case_codes])
        self._is_finite = self.is_observed & (places >= 0) & (places < self._n_thresholds)
        self._threshold_of_limit = np.where(self._is_finite, places, self._n_thresholds)

        n_observed = self.category_counts.sum()
        cumulative_shares = np.cumsum(self.category_counts)[:-1] / n_observed
        start = np.concatenate([special.ndtri(cumulative_shares), np.zeros(data.rank)])
        self._maximise_likelihood(start)

        n_uncertain = self._count_uncertain_rows()
        self.has_certain_rows = n_uncertain < n_observed
        if self.has_certain_rows and n_uncertain < _FEWEST_UNCERTAIN_ROWS:
            raise InputError(
                f"Drop the node, or the covariate behind it. The covariates explain {self._name} "
                "perfectly."
            )

    def average_limits(self, code: int) -> Floats:
        """The limits of a category at the covariates' mean, of shape (2, 1)."""
        bounds = np.array([-FAR, *self._params[: self._n_thresholds], FAR])
        return bounds[code : code + 2, None]

    def influence_through_limits(self, slopes: Floats, cases: Ints) -> Floats:
        """For each case, one row's influence on the sum of slopes * limits[:, cases].

        A row moves the parameters by the inverse information times its score, and they move the
        limits of all cases.
        """
        n_cases = len(self.case_codes)
        slopes_by_case = np.array(
            [np.bincount(cases, weights=side, minlength=n_cases) for side in slopes], dtype=float
        )
        direction = self._inverse_information @ self._params_gradient(slopes_by_case)
        return np.sum(self._limit_scores * self._limits_change(direction), axis=0)

    def _maximise_likelihood(self, params: Floats) -> None:
        """Newton's method from `params`, which keeps the limits, scores and information it ends at.

        A slope that heads for infinity stops once its rows are certain.
        """
        for _ in range(_MAX_STEPS):
            self._params = params
            self.limits = self._limits_at(params)
            log_probability, self._limit_scores = interval_likelihood(self.limits)
            self._inverse_information = linalg.pinvh(self._information(), rtol=1e-15)
            gradient = self._params_gradient(self._case_sizes * self._limit_scores)
            step = self._inverse_information @ gradient
            if gradient @ step < _TOLERANCE:
                return
            log_likelihood = float(self._case_sizes @ log_probability)
            params = self._step_uphill(params, step, log_likelihood)
        raise InputError(
            f"Use fewer covariates, or merge the rare categories of {self._name}. Its regression "
            "on the covariates did not converge."
        )

    def _information(self) -> Floats:
        """The observed information at the current parameters."""
        lines = []
        for direction in np.eye(len(self._params)):
            change = self._limits_change(direction)
            curvature = interval_curvature(self.limits, self._limit_scores, change)
            lines.append(-self._params_gradient(self._case_sizes * curvature))
        return np.array(lines)

    def _step_uphill(self, params: Floats, step: Floats, log_likelihood: float) -> Floats:
        """Halve the step until the thresholds stay in order and the likelihood does not fall."""
        for n_halvings in range(_MAX_HALVINGS):
            trial = params + step / 2**n_halvings
            limits = self._limits_at(trial)
            lower, upper = limits
            if not (lower < upper).all():
                continue
            trial_log_likelihood = self._case_sizes @ interval_likelihood(limits).log_probability
            if trial_log_likelihood >= log_likelihood - _ROUNDING_ERROR:
                return trial
        return params

    def _count_uncertain_rows(self) -> int:
        """The number of observed rows whose category the covariates leave in some doubt."""
        is_uncertain = interval_likelihood(self.limits).log_probability < _CERTAIN_LOG_PROBABILITY
        return int(self._case_sizes[is_uncertain].sum())

    def _limits_at(self, params: Floats) -> Floats:
        limits = np.where(self._is_finite, self._limits_change(params), [[-FAR], [FAR]])
        return limits.clip(-FAR, FAR)

    def _limits_change(self, params: Floats) -> Floats:
        """The linear map from the parameters to the finite limits. It gives 0 for the others."""
        thresholds = np.append(params[: self._n_thresholds], 0.0)  # the last is for infinite limits
        predictions = self._covariates @ params[self._n_thresholds :]
        return np.where(self._is_finite, thresholds[self._threshold_of_limit] - predictions, 0.0)

    def _params_gradient(self, slopes: Floats) -> Floats:
        """Slopes in the limits, as slopes in the parameters: the transpose of `_limits_change`."""
        slopes = np.where(self._is_finite, slopes, 0.0)
        by_thresholds = np.bincount(self._threshold_of_limit.ravel(), weights=slopes.ravel())
        by_coefficients = -slopes.sum(axis=0) @ self._covariates
        return np.concatenate([by_thresholds[: self._n_thresholds], by_coefficients])
