"""The pivot of a normal estimate that selection keeps out of an interval, its gap.

With t the estimate and τ the null value, the two-sided p-value is

    P(|T - τ| ≥ |t - τ|, given that T is not in the gap),    T ~ N(τ, s²).

Far from the gap, that is the ordinary test. The values that it accepts always include t, and
seldom have a hole. The confidence interval is their hull, and the p-value is raised inside a hole,
so that the two agree. Weinstein, Fithian and Benjamini (2013) study such intervals. See
docs/method.md, "The edgewise method".

The functions here work in standard errors, with the gap below the estimate: `z` is t - τ, and the
gap lies between `near` and `far` under t.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from selgraph._common.types import Floats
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
        log_pvalue = self._log_two_sided(self._mirror * score)
        return -np.sign(score) * special.ndtri_exp(log_pvalue - np.log(2))

    def null_at(self, score: FloatOrArray) -> Floats:
        if np.all(np.isinf(score) | (score == 0)):
            return self._ordinary.null_at(score)
        log_level = np.log(2) + special.log_ndtr(-np.abs(score))
        side = self._mirror * np.sign(score)

        def is_accepted(distance: Floats) -> Floats:
            return self._log_two_sided(side * distance) > log_level

        # Beyond the gap, at least half of the distribution is left, so p is at most doubled.
        farthest = np.maximum(self._far, np.abs(score) + 1)
        distance = _bisect(is_accepted, np.zeros_like(farthest), farthest)
        return self._ordinary.null_at(np.sign(score) * distance)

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

    def _log_two_sided(self, z: Floats) -> Floats:
        # Going down from the estimate, p rises only once: up to where t is mirrored in the far end.
        peak = self._far / 2
        is_before_peak = (z > 0) & (z < peak)
        highest_beyond = np.where(is_before_peak, peak, z)
        at_z, beyond = _log_tails(np.array([z, highest_beyond]), self._near, self._far)
        return np.minimum(np.maximum(at_z, beyond), 0.0)

    def _log_one_sided(self, distance: Floats, direction: float) -> Floats:
        """The log chance of an estimate yet farther in the `direction`, from `distance` past τ."""
        is_away_from_gap = self._mirror * direction > 0
        z = np.where(is_away_from_gap, distance, -distance)
        log_away = special.log_ndtr(-z)
        log_toward = np.logaddexp(
            special.log_ndtr(z - self._far), log_normal_mass(z - self._near, z)
        )
        return np.where(is_away_from_gap, log_away, log_toward) - np.logaddexp(log_away, log_toward)


def _log_tails(z: Floats, near: Floats, far: Floats) -> Floats:
    """log P(|Z| ≥ |z|), for a standard normal Z that is not between z - far and z - near."""
    gap_start = z - far
    gap_end = z - near
    lower_tail_end = -np.abs(z)
    log_upper_tail = special.log_ndtr(lower_tail_end)
    log_below_gap = special.log_ndtr(np.minimum(gap_start, lower_tail_end))
    log_above_gap = log_normal_mass(np.minimum(gap_end, lower_tail_end), lower_tail_end)
    log_in_tails = np.logaddexp(log_upper_tail, np.logaddexp(log_below_gap, log_above_gap))
    log_outside_gap = np.logaddexp(special.log_ndtr(gap_start), special.log_ndtr(-gap_end))
    return log_in_tails - log_outside_gap


def _bisect(holds: Callable[[Floats], Floats], start: Floats, stop: Floats) -> Floats:
    """The points between `start` and `stop` at which some conditions cease to hold."""
    point = (start + stop) / 2
    step = (stop - start) / 2
    for _ in range(_N_BISECTIONS):
        step = step / 2
        point = point + np.where(holds(point), step, -step)
    return point
