"""Checks of single arguments. Each returns the value in its plain type."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from selgraph._common.errors import InputError, quote_list, suggest_nearest
from selgraph._common.types import Floats


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(
            f"{name} must be one of {quote_list(allowed, most=20)}; got {value!r}."
            + suggest_nearest(str(value), allowed)
        )
    return value


def choices(name: str, values: Any, allowed: Collection[str]) -> list[str]:
    """One choice or several, without repeats."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    chosen = [choice(name, value, allowed) for value in (values if several else [values])]
    if not chosen:
        raise InputError(f"{name} is empty.")
    return list(dict.fromkeys(chosen))


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def number(
    name: str, value: Any, above: float, below: float = math.inf, *, closed: bool = False
) -> float:
    """A real number in (above, below), or in (above, below] if `closed`."""
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real or not (above < value < below or (closed and value == below)):
        limit = "" if below == math.inf else f" and {'at most' if closed else 'below'} {below:g}"
        raise InputError(f"{name} must be a number above {above:g}{limit}; got {value!r}.")
    if is_extreme(value):
        raise InputError(f"{name}={value!r} is too extreme to compute with.")
    return float(value)


def is_extreme(value: Any) -> bool:
    """Whether some nonzero value's fourth power would leave the range of floats."""
    size = np.abs(np.asarray(value, dtype=float))
    return bool(np.any((size != 0) & ~((size > 1e-75) & (size < 1e75))))


def alpha(value: Any) -> float:
    return number("alpha", value, 0, 1)


def count(name: str, value: Any, least: int) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not is_whole or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}; got {value!r}.")
    return int(value)


def finite_array(name: str, value: Any) -> Floats:
    """A float copy, so that the caller's array is never shared or changed."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("complex values")
        array = np.array(value, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers only ({error}).") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} has missing or infinite entries.")
    return array


def symmetric(name: str, value: Any, size: int | None = None) -> Floats:
    matrix = finite_array(name, value)
    if matrix.ndim != 2 or matrix.shape != (size or len(matrix),) * 2:
        wanted = f"{size} x {size}" if size else "square"
        raise InputError(f"{name} must be a {wanted} matrix; got shape {matrix.shape}.")
    scale = np.sqrt(np.abs(np.diag(matrix)))
    uneven = np.abs(matrix - matrix.T) > 1e-8 * (np.outer(scale, scale) + np.abs(matrix))
    if uneven.any():
        i, j = np.argwhere(uneven)[0]
        labels = list(getattr(value, "columns", range(len(matrix))))
        raise InputError(
            f"{name} is not symmetric: [{labels[i]}, {labels[j]}] is {matrix[i, j]:g} "
            f"but [{labels[j]}, {labels[i]}] is {matrix[j, i]:g}."
        )
    return (matrix + matrix.T) / 2
