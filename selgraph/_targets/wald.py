"""The joint χ² test of several smooth restrictions.

With d the estimates less their null values and V their covariance, the statistic is d'V⁻d. See
docs/method.md, "Many hypotheses at once".
"""

from functools import cache

import numpy as np
from scipy import special

from selgraph._common.errors import InputError
from selgraph._common.types import Floats
from selgraph._gaussian.scaling import standard_deviations, to_correlation
from selgraph._methods.fit import Fit
from selgraph._targets.entries import ScaledPivot
from selgraph._targets.hypotheses import Hypothesis
from selgraph._targets.network import Term
from selgraph._targets.pivot_factory import FIXED, UNDEFINED, PivotFactory
from selgraph._targets.pivots import Pivot, ScoredPivot

_LARGEST_SCORE = 1e6  # stands in for the infinite score of an impossible value
_REDUNDANT_EIGENVALUE = 1e-12  # as a share of the largest
_CONTRADICTION = 1e-4  # in standard errors
# With more restrictions, simulations found true hypotheses rejected too often (docs/coverage.md).
_UNITS_PER_RESTRICTION = 3
_ALWAYS_ALLOWED = 3


def compute_wald_statistic(pivots: PivotFactory, hypotheses: list[Hypothesis]) -> tuple[float, int]:
    """Return the χ² statistic and its degrees of freedom, which count redundant rows once."""
    estimate = pivots.fit.estimate
    departures, jacobian = _linearize(pivots, hypotheses)
    cov = estimate.cov.of(jacobian)
    std_errs = standard_deviations(cov)
    eigenvalues, axes = np.linalg.eigh(to_correlation(cov))
    is_free = eigenvalues > _REDUNDANT_EIGENVALUE * eigenvalues[-1]
    along_redundant_axes = (departures / std_errs) @ axes[:, ~is_free]
    if np.abs(along_redundant_axes).max(initial=0) > _CONTRADICTION:
        raise InputError(
            "Leave out the restrictions that repeat or contradict others. These restrictions "
            "contradict each other, or say one thing in two ways."
        )
    df = int(np.count_nonzero(is_free))
    _require_few(pivots.fit, df)

    if df == 1:  # the very test of t_test
        first = hypotheses[0]
        return _score(pivots.pivot(first.combination), first.null) ** 2, df
    whitening = axes[:, is_free] / np.sqrt(eigenvalues[is_free]) / std_errs[:, None]
    if estimate.truncation is not None:
        multipliers = whitening @ (departures @ whitening)
        to_nearest_null = -estimate.cov.times(multipliers @ jacobian)
        departures += _correct_for_skew(pivots, hypotheses, to_nearest_null)
    statistic = float(np.sum((departures @ whitening) ** 2))
    residual_df = pivots.residual_df(jacobian / std_errs[:, None])
    return _convert_to_chi_squared(statistic, df, residual_df), df


def _convert_to_chi_squared(statistic: float, df: int, residual_df: float) -> float:
    """Return the χ² with the p-value that `statistic` has by the F distribution."""
    if np.isinf(residual_df):
        return statistic
    pvalue = special.fdtrc(df, residual_df, statistic / df)
    return min(float(special.chdtri(df, pvalue)), statistic)


def _require_few(fit: Fit, df: int) -> None:
    most = max(fit.n_units // _UNITS_PER_RESTRICTION, _ALWAYS_ALLOWED)
    if fit.traits.most_restrictions is not None:
        most = min(most, fit.traits.most_restrictions)
    if df <= most:
        return
    unit_name = fit.refit_design.unit_name if fit.n_units < fit.refit_nobs else "rows"
    raise InputError(
        "Test fewer restrictions, or use edges(adjust='holm') or centrality(adjust='holm') to "
        f"ask whether any is not 0. A joint test of {df} restrictions would reject a true "
        f"hypothesis too often. With method={fit.method.name!r} and {fit.n_units} {unit_name}, it "
        f"holds for at most {most}."
    )


def _linearize(pivots: PivotFactory, hypotheses: list[Hypothesis]) -> tuple[Floats, Floats]:
    """Return each restriction's estimate less its null value, and its gradient."""
    departures = []
    gradients = []
    for hypothesis in hypotheses:
        label = hypothesis.label
        target = pivots.target(hypothesis.combination)
        if target.absolute.any():
            raise InputError(
                "Test the restrictions one by one with t_test, or use the signed strengths SNS "
                f"or SBS. {label!r} holds a strength, which sums absolute values and so has no "
                "joint test."
            )
        if any(term.kind == "R2" for _, term in hypothesis.combination):
            raise InputError(
                f"Test the restrictions one by one with t_test. {label!r} holds R2, which has no "
                "joint test."
            )
        departure = pivots.network.value(target) - hypothesis.null
        gradient = pivots.gradient(target)
        if np.isnan(departure) or not gradient.any():
            reason = UNDEFINED if np.isnan(departure) else FIXED
            raise InputError(f"Leave this restriction out. {label!r} cannot be tested: {reason}.")
        departures.append(departure)
        gradients.append(gradient)
    return np.array(departures), np.array(gradients)


def _correct_for_skew(pivots: PivotFactory, hypotheses: list[Hypothesis], step: Floats) -> Floats:
    """Return changes to the departures, so that each single entry counts by its own normal score.

    The score is taken where the entry would be, were the restrictions true: a `step` away.
    """

    @cache
    def correct(term: Term) -> float:
        alone = [(1.0, term)]
        pivot = pivots.pivot(alone)
        if not isinstance(pivot, ScaledPivot):
            return 0.0
        change = pivots.gradient(pivots.target(alone)) @ step
        return _score(pivot, pivot.estimate + change) * pivot.std_err + change

    corrections = np.zeros(len(hypotheses))
    for row, hypothesis in enumerate(hypotheses):
        for factor, term in hypothesis.combination:
            if factor != 0:
                corrections[row] += factor * correct(term)
    return corrections


def _score(pivot: Pivot, null: float) -> float:
    assert isinstance(pivot, ScoredPivot)
    return float(np.clip(pivot.score(null), -_LARGEST_SCORE, _LARGEST_SCORE))
