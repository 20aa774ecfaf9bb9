"""What the package raises and warns, and the helpers that word it."""

import difflib
import inspect
import warnings
from collections.abc import Iterable
from pathlib import Path

from selgraph._common.notes import Note

_PACKAGE_FOLDER = str(Path(__file__).parents[1])
_LONGEST_WORD = 200  # the search for a near word is slow on longer text
# How much of a long text is shown before a mistake, and in all.
_CONTEXT_BEFORE = 40
_EXCERPT_LENGTH = 110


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
    """A warning about work that has yet to start, which must therefore be shown at once."""


def warn(note: Note, kind: type[SelgraphWarning] = SelgraphWarning) -> None:
    """Warn at the user's own line, however deep in the package the doubt arose."""
    repeat_warning(kind(note))


def repeat_warning(warning: Warning | str) -> None:
    """Issue a warning that is already made, such as one that was caught, at the user's own line."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)


def warn_of_all(notes: Iterable[Note]) -> None:
    for note in notes:
        warn(note)


def quote_list(items: Iterable[object], most: int = 6) -> str:
    """Quote the first few items and count the rest."""
    quoted = [repr(str(item)) for item in items]
    shown = ", ".join(quoted[:most])
    if len(quoted) <= most:
        return shown
    return f"{shown} and {len(quoted) - most} more"


def suggest_nearest(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or nothing if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    wanted = word.lower()[:_LONGEST_WORD]
    nearest = difflib.get_close_matches(wanted, by_lower_case, n=1, cutoff=0.5)
    if not nearest:
        return ""
    return f" Did you mean {by_lower_case[nearest[0]]!r}?"


def point_at(text: str, start: int, stop: int) -> str:
    """Return two more lines for a message: the text around a mistake, and carets under it."""
    first = max(start - _CONTEXT_BEFORE, 0)
    last = first + _EXCERPT_LENGTH
    excerpt = " ".join(text[first:last].replace("\t", " ").splitlines())
    indent = " " * (start - first)
    carets = "^" * max(min(stop, last) - start, 1)
    return f"\n    {excerpt}\n    {indent}{carets}"
