"""One ordinal column as a Gaussian variable cut at thresholds: an ordered probit regression.

A row with covariates x gives category k if its standard normal residual lies within the limits

    τₖ₋₁ − x'β  and  τₖ − x'β.

The thresholds τ and the slopes β are fitted by maximum likelihood, on all rows that have the
column. If segments of the rows have means α of their own, x'β includes those. This is the first of
the two steps of `polychoric`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from selgraph._common.errors import InputError
from selgraph._common.types import Floats, Ints
from selgraph._samples.correlations.latent import FAR, interval_curvature, interval_likelihood
from selgraph._samples.observations import Observations
from selgraph._samples.standardize import FEW_ROWS

_MAX_STEPS = 100
_MAX_HALVINGS = 40
_TOLERANCE = 1e-11  # for Newton's decrement, twice the gain that a step promises
_ROUNDING_ERROR = 1e-8  # of the log likelihood
_CERTAIN_LOG_PROBABILITY = -1e-9
_FEWEST_UNCERTAIN_ROWS = 10
_LEAST_INFORMATION = 1e-30  # a segment that never has the column has none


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


@dataclass(frozen=True)
class _InverseInformation:
    """Solves with an information matrix whose block for the segments' means is diagonal.

    There can be thousands of segments, so their means are eliminated first.

    Attributes
    ----------
    of_common
        The inverse of the information on τ and β that the means leave.
    slopes
        Segments by common parameters: how each best mean falls with each of those.
    of_means
        The inverse of each mean's own information.
    """

    of_common: Floats
    slopes: Floats
    of_means: Floats

    def times(self, gradient: Floats) -> Floats:
        by_common, by_means = np.split(gradient, [len(self.of_common)])
        common = self.of_common @ (by_common - by_means @ self.slopes)
        return np.concatenate([common, self.of_means * by_means - self.slopes @ common])


class Thresholds:
    """The fitted regression of one ordinal column. Its parameters are τ, then β, then any α.

    Rows with the same category and covariates form one case, which is computed once. Categories
    have codes from 0, and a missing value has the code after the last.

    Attributes
    ----------
    row_codes, case_of_row, row_weights
        Each row's category, its case and its weight.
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
        self.row_weights = data.row_weights
        self._case_sizes = cases.sizes
        self._case_weights = np.bincount(self.case_of_row, self.row_weights)
        # At unit variance, and without the intercept, whose place the thresholds take.
        self._covariates = data.regressors[cases.examples, 1:] * np.sqrt(len(data))
        self._n_common = self._n_thresholds + data.rank
        self._segments = None if data.segments is None else data.segments[cases.examples]
        n_means = 0 if data.segments is None else data.segments.max() + 1

        # Which threshold each limit is. An infinite one points past the last.
        places = np.array([self.case_codes - 1, self.case_codes])
        self._is_finite = self.is_observed & (places >= 0) & (places < self._n_thresholds)
        self._threshold_of_limit = np.where(self._is_finite, places, self._n_thresholds)

        n_observed = self.category_counts.sum()
        cumulative_shares = np.cumsum(self.category_counts)[:-1] / n_observed
        start = np.concatenate([special.ndtri(cumulative_shares), np.zeros(data.rank + n_means)])
        self._maximise_likelihood(start)

        n_uncertain = self._count_uncertain_rows()
        self.has_certain_rows = n_uncertain < n_observed
        is_explained = self.has_certain_rows and n_uncertain < _FEWEST_UNCERTAIN_ROWS
        if is_explained and n_observed < FEW_ROWS:
            raise InputError(
                f"Use more observations, or fewer covariates. There are only {n_observed} rows "
                f"for {self._name}, so few that the covariates explain it perfectly."
            )
        if is_explained:
            raise InputError(
                f"Drop the node, or the covariate behind it. The covariates explain {self._name} "
                "perfectly."
            )

    @property
    def average_bounds(self) -> Floats:
        """The thresholds at the covariates' mean, from -FAR to FAR."""
        thresholds = self._params[: self._n_thresholds].clip(-FAR, FAR)
        return np.array([-FAR, *thresholds, FAR])

    def influence_through_limits(self, slopes: Floats, cases: Ints) -> Floats:
        """For each case, one row's influence on the sum of slopes * limits[:, cases].

        A row moves the parameters by the inverse information times its score, and they move the
        limits of all cases.
        """
        n_cases = len(self.case_codes)
        slopes_by_case = np.array(
            [np.bincount(cases, weights=side, minlength=n_cases) for side in slopes], dtype=float
        )
        direction = self._inverse_information.times(self._params_gradient(slopes_by_case))
        return np.sum(self._limit_scores * self._limits_change(direction), axis=0)

    def _maximise_likelihood(self, params: Floats) -> None:
        """Newton's method from `params`, which keeps the limits, scores and information it ends at.

        A slope that heads for infinity stops once its rows are certain.
        """
        for _ in range(_MAX_STEPS):
            self._params = params
            self.limits = self._limits_at(params)
            log_probability, self._limit_scores = interval_likelihood(self.limits)
            self._inverse_information = self._invert_information()
            gradient = self._params_gradient(self._case_weights * self._limit_scores)
            step = self._inverse_information.times(gradient)
            if gradient @ step < _TOLERANCE:
                return
            log_likelihood = float(self._case_weights @ log_probability)
            params = self._step_uphill(params, step, log_likelihood)
        raise InputError(
            f"Use fewer covariates, or merge the rare categories of {self._name}. Its regression "
            "on the covariates did not converge."
        )

    def _invert_information(self) -> _InverseInformation:
        """Invert the observed information at the current parameters."""
        directions = np.eye(self._n_common, len(self._params))
        lines = np.array([self._multiply_information(direction) for direction in directions])
        of_common, with_means = np.split(lines, [self._n_common], axis=1)
        if self._segments is None:
            return _InverseInformation(
                linalg.pinvh(of_common, rtol=1e-15), slopes=with_means.T, of_means=np.empty(0)
            )

        # No case is in two segments, so moving all means at once shows each one's own information.
        is_mean = np.arange(len(self._params)) >= self._n_common
        of_means = self._multiply_information(is_mean.astype(float))[is_mean]
        inverse_of_means = 1 / np.maximum(of_means, _LEAST_INFORMATION)
        slopes = with_means.T * inverse_of_means[:, None]
        remaining = of_common - with_means @ slopes
        # Shifting all thresholds and means changes nothing, so the first threshold stays put.
        remaining[0, 0] += of_common[0, 0]
        return _InverseInformation(linalg.pinvh(remaining, rtol=1e-15), slopes, inverse_of_means)

    def _multiply_information(self, direction: Floats) -> Floats:
        change = self._limits_change(direction)
        curvature = interval_curvature(self.limits, self._limit_scores, change)
        return -self._params_gradient(self._case_weights * curvature)

    def _step_uphill(self, params: Floats, step: Floats, log_likelihood: float) -> Floats:
        """Halve the step until the thresholds stay in order and the likelihood does not fall."""
        for n_halvings in range(_MAX_HALVINGS):
            trial = params + step / 2**n_halvings
            limits = self._limits_at(trial)
            lower, upper = limits
            if not (lower < upper).all():
                continue
            trial_log_likelihood = self._case_weights @ interval_likelihood(limits).log_probability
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
        predictions = self._covariates @ params[self._n_thresholds : self._n_common]
        if self._segments is not None:
            predictions += params[self._n_common :][self._segments]
        return np.where(self._is_finite, thresholds[self._threshold_of_limit] - predictions, 0.0)

    def _params_gradient(self, slopes: Floats) -> Floats:
        """Slopes in the limits, as slopes in the parameters: the transpose of `_limits_change`."""
        slopes = np.where(self._is_finite, slopes, 0.0)
        by_thresholds = np.bincount(self._threshold_of_limit.ravel(), weights=slopes.ravel())
        by_predictions = -slopes.sum(axis=0)
        parts = [by_thresholds[: self._n_thresholds], by_predictions @ self._covariates]
        if self._segments is not None:
            parts.append(np.bincount(self._segments, weights=by_predictions))
        return np.concatenate(parts)
