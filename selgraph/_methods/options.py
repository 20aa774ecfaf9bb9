"""From a user's options of `fit` to a method with checked settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import resolve_seed
from selgraph._common.types import Floats
from selgraph._methods.all_pairs import AllPairsMethod
from selgraph._methods.method import Method
from selgraph._methods.refitting import AdjustmentMethod
from selgraph._methods.registry import find_method
from selgraph._methods.settings import COV_TYPES, LAM_RULES, CovType, Settings
from selgraph._selection.select import LamRule

_Method = TypeVar("_Method", bound=Method)


def choose_method(
    options: Mapping[str, Any],
    n_nodes: int,
    *,
    has_rows: bool = True,
    is_plain: bool = True,
    is_loaded: bool = False,
) -> Method:
    """Check the options, and return the method that they choose.

    Parameters
    ----------
    options
        Some or all of the arguments of `fit`. One that is None takes the method's default, and
        without a seed a new one is drawn.
    has_rows
        Whether the observations are at hand, and not only their covariance matrix.
    is_plain
        Whether the data are Pearson correlations of complete, independent rows.
    is_loaded
        Whether the observations were there once, and were left behind when results were saved.
    """
    method = _look_up_method(options)
    method = _check_settings(method, n_nodes, has_rows=has_rows, is_plain=is_plain)
    if not has_rows and method.needs_observations:
        raise _refuse_without_rows(method, is_loaded)
    return method


def _check_settings(method: _Method, n_nodes: int, *, has_rows: bool, is_plain: bool) -> _Method:
    given = method.settings
    noise_size = n_nodes * (n_nodes + 1) // 2
    checked = Settings(
        method=method.name,
        lam=_check_lam(method, n_nodes),
        l1_ratio=_check_l1_ratio(method),
        randomization=_check_randomization(given.randomization, noise_size),
        cov_type=_choose_cov_type(method, has_rows) if is_plain else _require_robust(method),
        penalize_diagonal=checks.flag("penalize_diagonal", given.penalize_diagonal),
        offset=given.offset,
        split=checks.number("split", given.split, 0, 1),
        seed=resolve_seed(given.seed),
        omega=_check_omega(method, noise_size),
        ebic_gamma=checks.nonnegative("ebic_gamma", given.ebic_gamma),
    )
    return replace(method, settings=checked)


def _refuse_without_rows(method: Method, is_loaded: bool) -> InputError:
    if method.splits_sample or "nonrobust" not in method.traits.cov_types:
        remedy = "Use method='fission'"
        culprit = method.choice
    else:
        remedy = "Use cov_type='nonrobust'"
        culprit = f"cov_type={method.cov_type!r}"
    if is_loaded:
        return InputError(
            f"Build the model from the data again. {culprit} needs the observations, and this "
            "model was loaded from saved results, which hold no raw data."
        )
    return InputError(
        f"{remedy}, or build the model from the raw data. {culprit} needs the observations, and "
        "this model has only their covariance matrix."
    )


def choose_group_method(
    options: Mapping[str, Any], n_nodes: int, *, is_plain: bool
) -> AdjustmentMethod | AllPairsMethod:
    """Check the options of a comparison of groups, and return the method that they choose.

    The groups count as plain if each one is, and no two share a person or a cluster.
    """
    method = _look_up_method(options)
    if not isinstance(method, AdjustmentMethod | AllPairsMethod):
        raise InputError(
            f"Leave {method.chosen_by} at its default. {method.choice} cannot compare groups."
        )
    if method.settings.cov_type is None:
        with_default = replace(method.settings, cov_type=method.group_cov_types[0])
        method = replace(method, settings=with_default)
    # The limits on cov_type that groups have are checked below, with a message of their own.
    method = _check_settings(method, n_nodes, has_rows=True, is_plain=True)
    offered = method.group_cov_types if is_plain else ("robust",)
    if method.cov_type not in offered:
        raise InputError(
            f"Leave cov_type at its default. cov_type={method.cov_type!r} compares groups only "
            "under method='smle', and only for Pearson correlations of complete, independent "
            "observations."
        )
    return method


def _look_up_method(options: Mapping[str, Any]) -> Method:
    """Return the method with the user's settings as they came, not yet checked."""
    kind = find_method(
        options.get("method", Settings.method), options.get("offset", Settings.offset)
    )
    defaults = {name: value for name, value in kind.defaults.items() if options.get(name) is None}
    with_defaults: dict[str, Any] = {"seed": None, **options, **defaults}
    return kind(Settings(**with_defaults))


def _choose_cov_type(method: Method, has_rows: bool) -> CovType:
    offered = method.traits.cov_types
    if method.settings.cov_type is None:
        return "nonrobust" if not has_rows and "nonrobust" in offered else offered[0]
    cov_type = checks.choice("cov_type", method.settings.cov_type, COV_TYPES)
    if cov_type not in offered:
        raise InputError(
            f"Leave {method.chosen_by} at its default, or choose another cov_type. "
            f"{method.choice} has no cov_type={cov_type!r}."
        )
    return cov_type


def _require_robust(method: Method) -> CovType:
    """No other variance knows that data which are not plain measure some pairs better."""

    def refuse(option: str) -> InputError:
        return InputError(
            f"Leave {option} at its default. {option}={getattr(method.settings, option)!r} is "
            "made for Pearson correlations of complete, independent observations, and these data "
            "are of another kind."
        )

    if "robust" not in method.traits.cov_types:
        raise refuse(method.chosen_by)
    given = method.settings.cov_type
    if given is not None and checks.choice("cov_type", given, COV_TYPES) != "robust":
        raise refuse("cov_type")
    return "robust"


def _check_lam(method: Method, n_nodes: int) -> float | Floats | LamRule | None:
    lam = method.settings.lam
    if lam is None:
        return None
    if isinstance(lam, str):
        if lam not in LAM_RULES:
            raise InputError(
                f"lam must be a number, a p x p matrix, 'sparse' or 'ebic'; got {lam!r}."
            )
        if lam == "ebic" and not method.traits.allows_tuned_lam:
            raise InputError(
                "Use method='edgewise' or method='fission', or fix lam in advance. lam='ebic' "
                "tunes the penalty on the data, and the confidence intervals of "
                f"method={method.name!r} do not allow for that."
            )
        return lam
    if not _is_array(lam):
        return checks.number("lam", lam, 0)
    matrix = checks.symmetric("lam", lam, n_nodes)
    if (matrix < 0).any():
        raise InputError(f"lam must have no negative entries; its smallest is {matrix.min():g}.")
    return matrix


def _check_l1_ratio(method: Method) -> float:
    l1_ratio = checks.number("l1_ratio", method.settings.l1_ratio, 0, 1, closed=True)
    if l1_ratio < 1 and not method.has_ridge:
        raise InputError(
            f"Leave out l1_ratio, or use the default method. {method.choice} has no elastic net."
        )
    return l1_ratio


def _check_randomization(randomization: object, noise_size: int) -> float | Floats:
    if not _is_array(randomization):
        return checks.number("randomization", randomization, 0)
    matrix = checks.symmetric("randomization", randomization, noise_size)
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise InputError(
            "randomization must be positive definite, because it is the covariance matrix of the "
            "noise."
        ) from None
    return matrix


def _check_omega(method: Method, noise_size: int) -> Floats | None:
    if method.settings.omega is None:
        return None
    if not method.adds_noise:
        raise InputError(
            "Leave out omega, or use the default method. omega is a draw of the noise, and "
            f"method={method.name!r} adds no noise."
        )
    omega = checks.finite_array("omega", method.settings.omega)
    if omega.shape != (noise_size,):
        raise InputError(
            f"omega must be a vector of length p(p+1)/2 = {noise_size}; got shape {omega.shape}."
        )
    return omega


def _is_array(value: Any) -> bool:
    return isinstance(value, list | tuple) or np.ndim(value) > 0
