"""Checks of single arguments.

Each is named for what the argument must be. It takes the argument's name and the user's value, and
returns the value in its plain type or raises an `InputError`.
"""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from selgraph._common import usual_words
from selgraph._common.errors import InputError, quote_list
from selgraph._common.spelling import find_intended
from selgraph._common.types import Floats

_Choice = TypeVar("_Choice", bound=str)

# Outside these sizes, a fourth power leaves the range of floats.
_SMALLEST_SIZE = 1e-75
_LARGEST_SIZE = 1e75
_SYMMETRY_TOLERANCE = 1e-8


def choice(name: str, value: object, allowed: Collection[_Choice]) -> _Choice:
    """One of the `allowed` words."""
    for word in allowed:
        if isinstance(value, str) and value == word:
            return word
    advice = usual_words.find_advice(name, value)
    if advice is not None:
        raise InputError(f"{name} cannot be {value!r}. {advice}")
    hint = suggest_choice(name, str(value), allowed)
    raise InputError(f"{name} must be one of {quote_list(allowed, most=20)}; got {value!r}.{hint}")


def suggest_choice(name: str, word: str, allowed: Collection[str]) -> str:
    """Return a sentence that offers the choice which `word` misspells, or else nothing."""
    meanings = {**usual_words.list_usual_words(name), **{ours: ours for ours in allowed}}
    intended = find_intended(word, meanings)
    if intended is None or meanings[intended] not in allowed:
        return ""
    return f" Did you mean {meanings[intended]!r}?"


def choices(name: str, values: object, allowed: Collection[_Choice]) -> list[_Choice]:
    """One of the `allowed` words or several, returned as a list without repeats."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [choice(name, usual_words.translate(name, values), allowed)]
    chosen = [choice(name, usual_words.translate(name, value), allowed) for value in values]
    if not chosen:
        raise InputError(f"Give at least one value: {name} is empty.")
    return list(dict.fromkeys(chosen))


def flag(name: str, value: object) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False; got {value!r}.")
    return bool(value)


def number(
    name: str, value: Any, above: float, below: float = math.inf, *, closed: bool = False
) -> float:
    """A real number in (above, below), or in (above, below] if `closed`."""
    if not _is_in_range(value, above, below, closed):
        wanted = f"a number above {above:g}"
        if below != math.inf:
            wanted += f" and at most {below:g}" if closed else f" and below {below:g}"
        raise InputError(f"{name} must be {wanted}; got {value!r}.")
    if is_extreme(value):
        raise InputError(
            f"Use a more moderate value. {name}={value!r} is too extreme to compute with."
        )
    return float(value)


def nonnegative(name: str, value: Any) -> float:
    """A real number of at least 0."""
    if not _is_in_range(value, -math.inf, math.inf, closed=False) or value < 0:
        raise InputError(f"{name} must be a number of at least 0; got {value!r}.")
    return number(name, value, -math.inf)


def _is_in_range(value: Any, above: float, below: float, closed: bool) -> bool:
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real:
        return False
    return above < value <= below if closed else above < value < below


def is_extreme(value: Any) -> bool:
    """Whether some nonzero value is too large or too small to compute with."""
    size = np.abs(np.asarray(value, dtype=float))
    is_moderate = (size > _SMALLEST_SIZE) & (size < _LARGEST_SIZE)
    return bool(np.any((size != 0) & ~is_moderate))


def alpha(value: object) -> float:
    """A significance level."""
    return number("alpha", value, 0, 1)


def count(name: str, value: Any, minimum: int) -> int:
    """A whole number of at least `minimum`. It may come as a float, as R's numbers do."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if not is_whole or isinstance(value, bool) or value < minimum:
        raise InputError(f"{name} must be a whole number of at least {minimum}; got {value!r}.")
    return int(value)


def finite_array(name: str, value: Any) -> Floats:
    """Finite real numbers, returned as a copy so that the caller's array is never changed."""
    try:
        if np.iscomplexobj(value):
            raise TypeError("complex values")
        array = np.array(value, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold real numbers only ({error}).") from None
    if not np.isfinite(array).all():
        raise InputError(f"Fill in or correct {name}: it has missing or infinite entries.")
    return array


def symmetric(name: str, value: Any, size: int | None = None) -> Floats:
    """A matrix that is symmetric to rounding, with `size` rows if that is given."""
    matrix = finite_array(name, value)
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or (size is not None and len(matrix) != size):
        wanted = "square" if size is None else f"{size} x {size}"
        raise InputError(f"{name} must be a {wanted} matrix; got shape {matrix.shape}.")

    scale = np.sqrt(np.abs(np.diag(matrix)))
    tolerance = _SYMMETRY_TOLERANCE * (np.outer(scale, scale) + np.abs(matrix))
    is_asymmetric = np.abs(matrix - matrix.T) > tolerance
    if is_asymmetric.any():
        i, j = np.argwhere(is_asymmetric)[0]
        labels = list(getattr(value, "columns", range(len(matrix))))
        raise InputError(
            f"Correct {name}. It is not symmetric: [{labels[i]}, {labels[j]}] is {matrix[i, j]:g} "
            f"but [{labels[j]}, {labels[i]}] is {matrix[j, i]:g}."
        )
    return (matrix + matrix.T) / 2
