"""The options of a fit, checked once."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from selgraph._common import checks
from selgraph._common.errors import InputError
from selgraph._common.seeds import resolve_seed
from selgraph._common.types import Floats

METHODS = ("smle", "fission", "split", "polyhedral", "naive")
COV_TYPES = ("robust", "nonrobust", "elliptical", "sandwich")
OFFSETS = ("exact", "blend", "paper", "taper")
LAM_RULES = ("sparse", "ebic")
_RANDOMIZED = ("smle", "fission")


@dataclass(frozen=True)
class Settings:
    """The arguments of `SelectiveGraphModel.fit`, and the one home of their defaults."""

    method: str = "smle"
    lam: float | Floats | str | None = None
    l1_ratio: float = 1.0
    randomization: float | Floats = 0.5
    cov_type: str | None = None
    penalize_diagonal: bool = True
    offset: str = "exact"
    split: float = 0.5
    seed: int = 0
    omega: Floats | None = None

    @classmethod
    def checked(
        cls,
        n_nodes: int,
        *,
        has_rows: bool = True,
        is_plain: bool = True,
        seed: Any = None,
        **options: Any,
    ) -> "Settings":
        """The user's options in their plain types, with `cov_type` and `seed` settled.

        Data are plain if they are Pearson correlations of complete, independent rows.
        """
        given = cls(**options)
        method = checks.choice("method", given.method, METHODS)
        offset = checks.choice("offset", given.offset, OFFSETS)
        size = n_nodes * (n_nodes + 1) // 2
        return cls(
            method,
            _lam(given.lam, method, n_nodes),
            checks.number("l1_ratio", given.l1_ratio, 0, 1, closed=True),
            _randomization(given.randomization, size),
            _cov_type(given.cov_type, method, offset, has_rows)
            if is_plain
            else _robust_cov_type(given.cov_type, method, offset),
            checks.flag("penalize_diagonal", given.penalize_diagonal),
            offset,
            checks.number("split", given.split, 0, 1),
            resolve_seed(seed),
            _omega(given.omega, method, size),
        )

    @classmethod
    def for_groups(cls, n_nodes: int, has_choice: bool, **options: Any) -> "Settings":
        """Only where the data leave a choice can `cov_type` be other than "robust"."""
        for name, refused in (("method", ("polyhedral",)), ("offset", OFFSETS[1:])):
            if options.get(name) in refused:
                raise InputError(
                    f"{name}={options[name]!r} cannot compare groups. Leave {name} at its default."
                )
        if options.get("cov_type") is None:
            options["cov_type"] = "robust"
        settings = cls.checked(n_nodes, **options)
        if settings.cov_type != "robust" and not has_choice:
            raise InputError(
                f"cov_type={settings.cov_type!r} compares groups only under method='smle', and for "
                "Pearson correlations of complete, independent rows. Leave it at its default."
            )
        return settings

    @property
    def lam_rule(self) -> str | None:
        """One of LAM_RULES, if λ was given by name."""
        return self.lam if isinstance(self.lam, str) else None

    @property
    def is_randomized(self) -> bool:
        return self.method in _RANDOMIZED

    @property
    def is_exact(self) -> bool:
        return (self.method, self.offset) == ("smle", "exact")

    @property
    def has_margins(self) -> bool:
        """Whether the fit works on partial correlations, and gives each edge a law of its own."""
        return self.is_exact or self.cov_type == "robust"

    @property
    def sigma(self) -> float:
        """σ, or for a full Ω the root mean variance; 0 for a method without randomization."""
        if not self.is_randomized:
            return 0.0
        if isinstance(self.randomization, float):
            return self.randomization
        return float(np.sqrt(np.diag(self.randomization).mean()))


SETTING_NAMES = tuple(field.name for field in fields(Settings))


def _is_array(value: Any) -> bool:
    return isinstance(value, list | tuple) or np.ndim(value) > 0


def _cov_type(cov_type: Any, method: str, offset: str, has_rows: bool) -> str:
    is_barrier = method == "smle" and offset != "exact"
    if cov_type is None:
        is_comparator = is_barrier or method in ("polyhedral", "naive")
        return "robust" if has_rows and not is_comparator else "nonrobust"
    if checks.choice("cov_type", cov_type, COV_TYPES) == "robust" and (
        is_barrier or method == "polyhedral"
    ):
        name, value = ("offset", offset) if is_barrier else ("method", method)
        raise InputError(
            f"{name}={value!r} has no cov_type='robust'. Leave {name} at its default, which has."
        )
    return cov_type


def _robust_cov_type(cov_type: Any, method: str, offset: str) -> str:
    """No other variance knows that such data measure some pairs better than others."""
    if method == "polyhedral":
        name, value = "method", method
    elif method == "smle" and offset != "exact":
        name, value = "offset", offset
    elif cov_type is not None and checks.choice("cov_type", cov_type, COV_TYPES) != "robust":
        name, value = "cov_type", cov_type
    else:
        return "robust"
    raise InputError(
        f"{name}={value!r} is made for Pearson correlations of complete, independent "
        f"rows, which these are not. Leave {name} at its default."
    )


def _lam(lam: Any, method: str, n_nodes: int) -> float | Floats | str | None:
    if lam is None:
        return None
    if isinstance(lam, str):
        if lam not in LAM_RULES:
            raise InputError(
                f"lam must be a number, a p x p matrix, 'sparse' or 'ebic'; got {lam!r}."
            )
        if lam == "ebic" and method in ("smle", "polyhedral"):
            raise InputError(
                f"lam='ebic' tunes the penalty on the data, which method={method!r} does not "
                "allow for. Use method='fission', which stays valid, or fix lam in advance."
            )
        return lam
    if not _is_array(lam):
        return checks.number("lam", lam, 0)
    matrix = checks.symmetric("lam", lam, n_nodes)
    if (matrix < 0).any():
        raise InputError(f"lam must have no negative entries; the least is {matrix.min():g}.")
    return matrix


def _randomization(randomization: Any, size: int) -> float | Floats:
    if not _is_array(randomization):
        return checks.number("randomization", randomization, 0)
    matrix = checks.symmetric("randomization", randomization, size)
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise InputError("randomization must be positive definite: it is a covariance.") from None
    return matrix


def _omega(omega: Any, method: str, size: int) -> Floats | None:
    if omega is None:
        return None
    if method not in _RANDOMIZED:
        raise InputError(f"omega is for 'smle' and 'fission'; method={method!r} adds no noise.")
    vector = checks.finite_array("omega", omega)
    if vector.shape != (size,):
        raise InputError(
            f"omega must be a vector of length p(p+1)/2 = {size}; got shape {vector.shape}."
        )
    return vector
