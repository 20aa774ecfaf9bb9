"""The joint χ² test of several smooth restrictions."""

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
# Beyond these limits simulations found true hypotheses rejected too often (docs/coverage.md).
_MOST_UNDER_SMLE, _ROWS_PER_RESTRICTION, _ALWAYS_ALLOWED = 40, 3, 3


def compute_wald_statistic(
    analysis: PivotFactory, hypotheses: list[Hypothesis]
) -> tuple[float, int]:
    """The χ² statistic and its degrees of freedom, which count redundant rows once."""
    estimate = analysis.fit.estimate
    gaps, jacobian = _linearised(analysis, hypotheses)
    cov = estimate.cov.of(jacobian)
    deviations = standard_deviations(cov)
    variances, axes = np.linalg.eigh(to_correlation(cov))
    free = variances > 1e-12 * variances[-1]
    if np.abs((gaps / deviations) @ axes[:, ~free]).max(initial=0) > 1e-4:
        raise InputError("These restrictions contradict each other, or say one thing in two ways.")
    _require_few(analysis.fit, df := int(free.sum()))

    whitening = axes[:, free] / np.sqrt(variances[free]) / deviations[:, None]
    if df == 1:  # the very test of t_test
        return _score(analysis.pivot(hypotheses[0].combination), hypotheses[0].null) ** 2, df
    if estimate.truncation is not None:
        to_nearest_null = -estimate.cov.times(whitening @ (gaps @ whitening) @ jacobian)
        gaps += _skew_corrections(analysis, hypotheses, to_nearest_null)
    statistic = float(np.sum((gaps @ whitening) ** 2))
    return _as_chi_squared(statistic, df, analysis.residual_df(jacobian / deviations[:, None])), df


def _as_chi_squared(statistic: float, df: int, residual_df: float) -> float:
    """The χ² with the p-value that `statistic` has by the F law."""
    if np.isinf(residual_df):
        return statistic
    pvalue = special.fdtrc(df, residual_df, statistic / df)
    return min(float(special.chdtri(df, pvalue)), statistic)


def _require_few(fit: Fit, df: int) -> None:
    method, count = fit.settings.method, fit.n_units
    units = "clusters" if count < fit.refit_nobs else "rows"
    most = max(count // _ROWS_PER_RESTRICTION, _ALWAYS_ALLOWED)
    if method == "smle":
        most = min(most, _MOST_UNDER_SMLE)
    if df > most:
        raise InputError(
            f"A joint test of {df} restrictions would reject a true hypothesis too often: with "
            f"method={method!r} and {count} {units} it holds for at most {most}. Test fewer, or "
            "use edges(adjust='holm') or centrality(adjust='holm') to ask whether any is not 0."
        )


def _linearised(analysis: PivotFactory, hypotheses: list[Hypothesis]) -> tuple[Floats, Floats]:
    """Each restriction's estimate less its null value, and its gradient."""
    gradients, gaps = [], []
    for hypothesis in hypotheses:
        target = analysis.target(hypothesis.combination)
        gaps.append(analysis.network.value(target) - hypothesis.null)
        gradients.append(analysis.gradient(target))
        if target.absolute.any():
            raise InputError(
                f"{hypothesis.label!r} holds a strength, which is not smooth and has no joint "
                "test. Test the restrictions one by one with t_test, or use SNS or SBS."
            )
        if any(term.kind == "R2" for _, term in hypothesis.combination):
            raise InputError(f"{hypothesis.label!r} holds R2, which has no joint test. Use t_test.")
        if np.isnan(gaps[-1]) or not gradients[-1].any():
            reason = UNDEFINED if np.isnan(gaps[-1]) else FIXED
            raise InputError(f"{hypothesis.label!r} cannot be tested: {reason}.")
    return np.array(gaps), np.array(gradients)


def _skew_corrections(analysis: PivotFactory, hypotheses: list[Hypothesis], step: Floats) -> Floats:
    """Changes to the gaps, so that each single entry counts by its own normal score.

    The score is taken where the entry would be, were the restrictions true: a `step` away.
    """

    @cache
    def correction(term: Term) -> float:
        if not isinstance(pivot := analysis.pivot([(1.0, term)]), ScaledPivot):
            return 0.0
        change = analysis.gradient(analysis.target([(1.0, term)])) @ step
        return _score(pivot, pivot.estimate + change) * pivot.std_err + change

    return np.array(
        [
            sum(times * correction(term) for times, term in row.combination if times)
            for row in hypotheses
        ]
    )


def _score(pivot: Pivot, null: float) -> float:
    assert isinstance(pivot, ScoredPivot)
    return float(np.clip(pivot.score(null), -_LARGEST_SCORE, _LARGEST_SCORE))
