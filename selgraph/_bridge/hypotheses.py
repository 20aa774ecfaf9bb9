"""Tests of hypotheses, for R. Their tables have the column names that broom uses."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from selgraph._bridge.fits import open_fit, open_groups
from selgraph._bridge.wording import format_for_r
from selgraph.typing import Alternative, Hypotheses, Weights

if TYPE_CHECKING:
    from selgraph._report.contrasts import Contrasts, JointTest  # slow, so imported on use

_WALD_ALPHA = 0.05  # R's wald_test() takes no level


def run_t_test(
    saved: bytes,
    *,
    hypotheses: Any,
    rhs: Any,
    alpha: float,
    weights: Weights,
    alternative: Alternative | None,
    n_boot: int,
    seed: int | None,
) -> dict[str, object]:
    """Return the `table` and the `notes` of a test of each hypothesis on its own."""
    test = open_fit(saved).t_test(
        _join_sides(hypotheses, rhs),
        weights=weights,
        alternative=alternative,
        n_boot=n_boot,
        seed=seed,
    )
    return _describe_contrasts(test, alpha)


def run_wald_test(
    saved: bytes, *, hypotheses: Any, rhs: Any, weights: Weights
) -> dict[str, object]:
    """Return the `table` and the `notes` of a joint test, or of a t-test in its place."""
    from selgraph._report.contrasts import JointTest

    test = open_fit(saved).wald_test(_join_sides(hypotheses, rhs), weights=weights)
    if not isinstance(test, JointTest):
        return _describe_contrasts(test, _WALD_ALPHA)
    table = test.summary_frame().set_axis(["statistic", "df", "p.value"], axis=1)
    return {"table": table.reset_index(names="term"), "notes": _respell_notes(test)}


def run_invariance_test(saved: bytes, *, n_perm: int) -> pd.DataFrame:
    return open_groups(saved).invariance_test(n_perm)


def run_all_pairs_test(saved: bytes, *, n_perm: int) -> pd.DataFrame:
    return open_groups(saved).all_pairs(n_perm)


def _join_sides(hypotheses: Any, rhs: Any) -> Hypotheses:
    """R gives a matrix of restrictions and its right-hand side apart. Python takes a pair."""
    return hypotheses if rhs is None else (hypotheses, rhs)


def _describe_contrasts(test: "Contrasts", alpha: float) -> dict[str, object]:
    from selgraph._report.contrasts import shows_adjusted

    lower, upper = test.conf_int(alpha).T
    columns = {
        "term": test.c_names,
        "estimate": test.effect,
        "estimate.adj": test.effect_adj,
        "std.error": test.sd,
        "statistic": test.statistic,
        "p.value": test.pvalue,
        "conf.low": lower,
        "conf.high": upper,
        "alternative": test.alternative,
    }
    return {
        "table": pd.DataFrame(columns),
        "notes": _respell_notes(test),
        "shows_adjusted": shows_adjusted(test),
    }


def _respell_notes(test: "Contrasts | JointTest") -> list[str] | None:
    if not test.notes:
        return None
    return [format_for_r(note) for note in test.notes]
