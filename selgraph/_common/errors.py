"""What the package raises and warns, and the helpers that word it."""

import difflib
import inspect
import warnings
from collections.abc import Iterable
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parents[1])


class InputError(ValueError):
    """The data, a setting or a hypothesis cannot be used as given."""

    __module__ = "selgraph"


class PartError(InputError):
    """The data can be used, but the part of them that a split drew cannot."""


class FitError(RuntimeError):
    """The problem has no solution, or none that this machine can reach."""

    __module__ = "selgraph"


class SelgraphWarning(UserWarning):
    """A result was returned, but there is a reason to doubt it."""

    __module__ = "selgraph"


class Forecast(SelgraphWarning):
    """Of work that has yet to start, so it must be shown at once."""


def warn(message: str, kind: type[SelgraphWarning] = SelgraphWarning) -> None:
    """Warn at the user's own line, however deep in the package the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, kind, stacklevel=level)


def quote_list(items: Iterable[object], most: int = 6) -> str:
    """Quote the first few items and count the rest."""
    quoted = [repr(str(item)) for item in items]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggest_nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing if none is near."""
    by_lower = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word.lower()[:200], by_lower, n=1, cutoff=0.5)
    return f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""


def point_at(text: str, start: int, stop: int) -> str:
    """Two more lines: the text around a mistake, and carets under it."""
    first = max(start - 40, 0)
    shown = " ".join(text[first : first + 110].replace("\t", " ").splitlines())
    carets = "^" * max(min(stop, first + 110) - start, 1)
    return f"\n    {shown}\n    {' ' * (start - first)}{carets}"
