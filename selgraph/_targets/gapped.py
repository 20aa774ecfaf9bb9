"""The pivot of a normal estimate that selection keeps out of an interval, its gap.

With t the estimate and τ the null value, the two-sided p-value is

    P(|T - τ| ≥ |t - τ|, given that T is not in the gap),    T ~ N(τ, s²).

Far from the gap, that is the ordinary test. The values that it accepts always include t, and
seldom have a hole. The confidence interval is their hull, and the p-value is raised inside a hole,
so that the two agree. Weinstein, Fithian and Benjamini (2013) study such intervals. See
docs/method.md, "The edgewise method".
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from selgraph._common.types import Floats
from selgraph._targets.gapped_tails import invert_two_sided, log_two_sided
from selgraph._targets.pivots import FloatOrArray, ScoredPivot, log_normal_mass

_N_BISECTIONS = 44
_LARGEST_SCORE = 1e6  # stands in for the infinite score of an impossible value


class GappedPivot(ScoredPivot):
    """A vectorised pivot for the targets of `ordinary`, given that each is outside its gap.

    `near` and `far` are the ends of the gaps less the estimates, in standard errors. Where both are
    0, the ordinary pivot holds.

    The two tails of the two-sided test need not be equal. So its score is the normal one with the
    same two-sided p-value, and one-sided tests do not go by it.
    """

    def __init__(self, ordinary: ScoredPivot, near: Floats, far: Floats) -> None:
        self.estimate = ordinary.estimate
        self.std_err = ordinary.std_err
        self._ordinary = ordinary
        self._mirror = np.where(far > 0, -1.0, 1.0)  # puts each gap below its estimate
        self._near = np.maximum(-self._mirror * near, 0.0)
        self._far = np.abs(far)

    def score(self, null: FloatOrArray) -> Floats:
        score = self._score_ordinarily(null)
        log_pvalue = log_two_sided(self._mirror * score, self._near, self._far)
        return -np.sign(score) * special.ndtri_exp(log_pvalue - np.log(2))

    def null_at(self, score: FloatOrArray) -> Floats:
        if np.all(np.isinf(score) | (score == 0)):
            return self._ordinary.null_at(score)
        z = invert_two_sided(self._mirror * score, self._near, self._far)
        return self._ordinary.null_at(self._mirror * z)

    def pvalue(self, null: FloatOrArray = 0.0, alternative: str = "two-sided") -> Floats:
        if alternative == "two-sided":
            return super().pvalue(null, alternative)
        direction = 1.0 if alternative == "larger" else -1.0
        return np.exp(self._log_one_sided(direction * self._score_ordinarily(null), direction))

    def interval(self, alpha: float, alternative: str = "two-sided") -> tuple[Floats, Floats]:
        if alternative == "two-sided":
            return super().interval(alpha, alternative)
        direction = 1.0 if alternative == "larger" else -1.0

        def is_accepted(distance: Floats) -> Floats:
            return self._log_one_sided(distance, direction) > np.log(alpha)

        reach = self._far - special.ndtri(min(alpha, 1 - alpha) / 2)
        limit = self._ordinary.null_at(direction * _bisect(is_accepted, -reach, reach))
        unbounded = np.full_like(limit, direction * np.inf)
        return (limit, unbounded) if alternative == "larger" else (unbounded, limit)

    def median(self) -> Floats:
        return self.estimate

    def _score_ordinarily(self, null: FloatOrArray) -> Floats:
        return np.clip(self._ordinary.score(null), -_LARGEST_SCORE, _LARGEST_SCORE)

    def _log_one_sided(self, distance: Floats, direction: float) -> Floats:
        """The log chance of an estimate yet farther in the `direction`, from `distance` past τ."""
        is_away_from_gap = self._mirror * direction > 0
        z = np.where(is_away_from_gap, distance, -distance)
        log_away = special.log_ndtr(-z)
        log_toward = np.logaddexp(
            special.log_ndtr(z - self._far), log_normal_mass(z - self._near, z)
        )
        return np.where(is_away_from_gap, log_away, log_toward) - np.logaddexp(log_away, log_toward)


def _bisect(holds: Callable[[Floats], Floats], start: Floats, stop: Floats) -> Floats:
    """The points between `start` and `stop` at which some conditions cease to hold."""
    point = (start + stop) / 2
    step = (stop - start) / 2
    for _ in range(_N_BISECTIONS):
        step = step / 2
        point = point + np.where(holds(point), step, -step)
    return point
