"""The targets that a fit cannot test, each refused with the name of a method that can."""

import numpy as np

from selgraph._common.errors import InputError, UnsoundTargetError
from selgraph._methods.method import Method
from selgraph._targets.network import GRAPH_TERMS, SIGNED_TERMS, STRENGTH_TERMS, Term

_NONLINEAR_TERMS = (*STRENGTH_TERMS, "EI2", "BEI2", "R2")
_ROUNDING = 1e-9


def require_terms(method: Method, terms: list[tuple[float, Term]], weights: str) -> None:
    """Refuse a sum of terms if the method has no confidence interval for it."""
    for _, term in terms:
        if term.kind in GRAPH_TERMS:
            _require_graph_sum(method, term.kind, terms)
        if term.kind in SIGNED_TERMS:
            _require_signs(method, term.kind)
        if term.kind in _NONLINEAR_TERMS and not method.traits.is_jointly_normal:
            raise _refuse_nonlinear(method, term.kind)
        if term.kind == "pcor" or (term.kind != "theta" and weights == "pcor"):
            require_partial_correlations(method)


def require_partial_correlations(method: Method) -> None:
    if "pcor" not in method.traits.weights:
        raise _refuse_nonlinear(method, "partial correlations")


def require_sound_r2(method: Method, growth_std_err: float) -> None:
    """Refuse an R² that the adjustment for selection has moved by too uncertain a factor.

    `growth_std_err` is the standard error of that factor's logarithm.
    """
    if growth_std_err <= method.largest_r2_error:
        return
    raise UnsoundTargetError(
        f"{method.remedy_for_r2} for R2 (predictability). A node's R2 depends on all edges of the "
        f"network, and under {method.choice} their errors add up in these data. The estimate "
        "could be far from the truth, and its confidence interval could miss."
    )


def _require_graph_sum(method: Method, kind: str, terms: list[tuple[float, Term]]) -> None:
    """Refuse sums of this kind that the method cannot cover, unless they contrast groups."""
    factors = np.array([factor for factor, term in terms if term.kind == kind])
    is_contrast = abs(factors.sum()) < _ROUNDING * np.abs(factors).sum()
    if not method.traits.covers_graph_sums and not is_contrast:
        raise InputError(
            f"Use method='edgewise' or method='fission' for {kind}. It sums over the whole "
            f"graph, and under method={method.name!r} the small errors of the edges "
            "add up, so there is no reliable confidence interval."
        )


def _require_signs(method: Method, kind: str) -> None:
    if method.traits.estimates_all_pairs:
        raise InputError(
            f"Use EI or NS, or the default method for {kind}. It takes its signs from the "
            f"selection, and under {method.choice} centralities count all pairs and "
            "do not allow for that."
        )


def _refuse_nonlinear(method: Method, subject: str) -> InputError:
    return InputError(
        "Use the default method; or use theta[a, b] terms, or edges, EI and BEI with "
        f"weights='precision'. method={method.name!r} cannot give inference on "
        f"{subject}, because it tests only one linear combination of precision entries at a "
        "time."
    )
