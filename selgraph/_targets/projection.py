"""Projects an estimate onto the null hypothesis of a strength.

With z the estimate in standard errors and R its correlation matrix, the projection y solves

    minimise (y - z)' R⁻¹ (y - z)    subject to    Σ absolute |y| + Σ linear y = null

The constraint is negated where needed, so that its left side has to fall. Its terms with
absolute > 0 are then convex, and are solved exactly by following a lasso path. A term with
absolute < 0 is concave: it is the smaller of two linear terms, one for each sign of y. So those
need a local search over patterns of signs, each of which is a convex problem.

See docs/method.md, 'Strengths'.
"""

import numpy as np

from selgraph._common.runtime import compiled
from selgraph._common.types import Floats

_MAX_RESTARTS = 16
_LARGEST_SQUARED_DISTANCE = 1e12  # stands in for an infinite one
_CLEARLY_LESS = 1 - 1e-10  # a ratio above this may be a tie, up to rounding

# The lasso path.
_MAX_KNOTS_PER_COORDINATE = 20
_NO_COORDINATE = -1
_SLOWEST_FALL = 1e-14  # the constraint counts as flat if it falls more slowly
_SLOWEST_APPROACH = 1e-13  # a multiplier counts as still if it nears its bound more slowly
_SMALLEST_DIVISOR = 1e-300


@compiled
def project(
    observed: Floats, corr: Floats, absolute: Floats, linear: Floats, null: float
) -> Floats:
    """The nearest point found that meets the constraint, or NaNs if none was found.

    `observed` is z, and `corr` is R.
    """
    observed_value = np.sum(absolute * np.abs(observed) + linear * observed)
    if observed_value == null:
        return observed.copy()

    direction = 1.0 if observed_value > null else -1.0
    absolute = direction * absolute
    linear = direction * linear
    null = direction * null
    convex = np.maximum(absolute, 0.0)
    concave = np.minimum(absolute, 0.0)

    observed_signs = _signs_of(observed)
    best_squared_distance, best_point = _search_sign_patterns(
        observed, corr, convex, concave, linear, null, observed_signs
    )

    # Restart with each doubtful sign flipped, along with those that are correlated with it.
    flippable = np.flatnonzero(concave)
    most_doubtful_first = flippable[np.argsort(np.abs(observed[flippable]))]
    for j in most_doubtful_first[:_MAX_RESTARTS]:
        if observed[j] ** 2 >= best_squared_distance:
            break  # every point with the other sign is farther away than the best
        best_distance = np.sqrt(min(best_squared_distance, _LARGEST_SQUARED_DISTANCE))
        pushed_past_zero = observed - observed_signs[j] * (2 * best_distance) * corr[j]
        squared_distance, point = _search_sign_patterns(
            observed, corr, convex, concave, linear, null, _signs_of(pushed_past_zero)
        )
        if squared_distance < best_squared_distance:
            best_squared_distance = squared_distance
            best_point = point
    return best_point


@compiled
def _signs_of(values: Floats) -> Floats:
    """±1, with 0 counted as positive."""
    return np.where(values < 0, -1.0, 1.0)


@compiled
def _search_sign_patterns(
    observed: Floats,
    corr: Floats,
    convex: Floats,
    concave: Floats,
    linear: Floats,
    null: float,
    signs: Floats,
) -> tuple[float, Floats]:
    """Starting from `signs`, flip one or two for as long as that brings the projection closer.

    Returns the squared distance of the best projection, and its point.

    Most flips need not be solved. The constraint has the tangent plane normal @ y = null at the
    best point, and a flip changes one entry of that normal. The squared distance to the changed
    plane, excess² / variance, is a lower bound on what the flip can reach.
    """
    flippable = np.flatnonzero(concave)
    best_squared_distance, best_point, normal = _follow_path(
        observed, corr, convex, linear + concave * signs, null
    )
    has_improved = True
    while has_improved:
        has_improved = False
        excess, variance, covariances = _measure_plane(observed, corr, normal, null)
        # A separation of 0 flips a single sign, so those come before the pairs.
        for separation in range(len(flippable)):
            for first in range(len(flippable) - separation):
                i = flippable[first]
                j = flippable[first + separation]
                change_i = -2 * concave[i] * signs[i]
                change_j = 0.0 if i == j else -2 * concave[j] * signs[j]

                new_excess = excess + change_i * observed[i] + change_j * observed[j]
                new_variance = (
                    variance
                    + change_i * (change_i + 2 * covariances[i])
                    + change_j * (change_j + 2 * covariances[j])
                    + 2 * change_i * change_j * corr[i, j]
                )
                squared_excess_to_beat = best_squared_distance * new_variance * _CLEARLY_LESS
                if new_excess > 0 and new_excess**2 >= squared_excess_to_beat:
                    continue

                trial_signs = signs.copy()
                trial_signs[i] = -signs[i]
                trial_signs[j] = -signs[j]
                squared_distance, point, trial_normal = _follow_path(
                    observed, corr, convex, linear + concave * trial_signs, null
                )
                if squared_distance < best_squared_distance * _CLEARLY_LESS:
                    best_squared_distance = squared_distance
                    best_point = point
                    normal = trial_normal
                    signs = trial_signs
                    has_improved = True
                    excess, variance, covariances = _measure_plane(observed, corr, normal, null)
    return best_squared_distance, best_point


@compiled
def _measure_plane(
    observed: Floats, corr: Floats, normal: Floats, null: float
) -> tuple[float, float, Floats]:
    """The excess of normal @ z over `null`, its variance, and its covariance with each of z."""
    covariances = corr @ normal
    excess = normal @ observed - null
    variance = normal @ covariances
    return float(excess), float(variance), covariances


@compiled
def _follow_path(
    observed: Floats, corr: Floats, convex: Floats, linear: Floats, null: float
) -> tuple[float, Floats, Floats]:
    """Project onto the convex constraint Σ convex |y| + Σ linear y = null.

    Returns the squared distance, the point, and the constraint's normal vector there. The distance
    is infinite, and the point NaN, if the constraint cannot be met.

    With μ the Lagrange multiplier, the point is observed - μ corr @ normal. That is linear in μ
    between knots, at which a coordinate reaches zero and is held there, or is released. Between
    two knots, `intercepts` - μ `rates` gives each free coordinate, and for each held one μ times
    its entry of the normal.
    """
    size = len(observed)
    tableau = corr.copy()
    intercepts = observed.copy()
    signs = _signs_of(observed)  # 0 while a coordinate is held at zero
    for _ in range(_MAX_KNOTS_PER_COORDINATE * size):
        slopes = np.where(signs == 0, 0.0, linear + convex * signs)
        rates = tableau @ slopes
        excess = float(slopes @ intercepts) - null
        fall_rate = float(slopes @ rates)
        mu_at_null = excess / fall_rate if fall_rate > _SLOWEST_FALL else np.inf

        mu_at_knot, coordinate, new_sign = _find_next_knot(
            intercepts, rates, signs, convex, linear, mu_at_null
        )
        if coordinate == _NO_COORDINATE or mu_at_knot > mu_at_null * _CLEARLY_LESS:
            if mu_at_null == np.inf:
                break
            solution = intercepts - mu_at_null * rates
            point = np.where(signs == 0, 0.0, solution)
            normal = np.where(signs == 0, solution / max(mu_at_null, _SMALLEST_DIVISOR), slopes)
            squared_distance = mu_at_null * (normal @ (observed - point))
            return float(squared_distance), point, normal

        _exchange(tableau, intercepts, coordinate)
        signs[coordinate] = new_sign
    return np.inf, np.full(size, np.nan), np.zeros(size)


@compiled
def _find_next_knot(
    intercepts: Floats,
    rates: Floats,
    signs: Floats,
    convex: Floats,
    linear: Floats,
    largest_mu: float,
) -> tuple[float, int, float]:
    """The μ of the next knot, the coordinate that changes there, and its new sign.

    The coordinate is _NO_COORDINATE if no knot comes before `largest_mu`.
    """
    mu_at_knot = largest_mu
    coordinate = _NO_COORDINATE
    new_sign = 0.0
    for j in range(len(signs)):
        if signs[j] != 0:
            # A free coordinate is held once it reaches the kink of its absolute value.
            is_nearing_kink = convex[j] > 0 and signs[j] * rates[j] > 0
            if is_nearing_kink and intercepts[j] / rates[j] < mu_at_knot:
                mu_at_knot = intercepts[j] / rates[j]
                coordinate = j
                new_sign = 0.0
            continue

        # A held one is released once its entry of the normal reaches linear ± convex.
        for sign in (-1.0, 1.0):
            closing_rate = rates[j] + linear[j] + sign * convex[j]
            is_nearing_bound = sign * closing_rate < -_SLOWEST_APPROACH
            if is_nearing_bound and intercepts[j] / closing_rate < mu_at_knot:
                mu_at_knot = intercepts[j] / closing_rate
                coordinate = j
                new_sign = sign
    return mu_at_knot, coordinate, new_sign


@compiled
def _exchange(tableau: Floats, intercepts: Floats, j: int) -> None:
    """Let coordinate `j` trade places with its multiplier: a Gauss-Jordan step, in place."""
    size = len(intercepts)
    scale = 1 / tableau[j, j]
    tableau[j, j] = 1.0
    intercepts[j] *= scale
    for column in range(size):
        tableau[j, column] *= scale

    for row in range(size):
        if row == j:
            continue
        factor = tableau[row, j]
        tableau[row, j] = 0.0
        intercepts[row] -= factor * intercepts[j]
        for column in range(size):
            tableau[row, column] -= factor * tableau[j, column]
