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
    """The data, an option or a hypothesis cannot be used as given.

    The message says what is wrong, and usually what to do. This is a kind of `ValueError`.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(100, seed=1)
    >>> try:
    ...     sg.SelectiveGraphModel(data.assign(x1=0))
    ... except sg.InputError:
    ...     print("A constant column cannot be a node.")
    A constant column cannot be a node.
    """

    __module__ = "selgraph"


class PartError(InputError):
    """The data can be used, but the part of them that a split drew cannot."""


class UnsoundTargetError(InputError):
    """The method can test such a target, but not soundly in these data."""


class FitError(RuntimeError):
    """The input is valid, but the fit has no solution, or none that this computer can reach.

    A common cause is that too many edges were selected for the number of observations, which a
    larger `lam` cures. Another is too little memory. This is a kind of `RuntimeError`.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(12, seed=1).sample(6, seed=1)
    >>> try:
    ...     sg.SelectiveGraphModel(data).fit(lam=0.01, seed=1)
    ... except sg.FitError:
    ...     print("Six observations cannot support so many edges.")
    Six observations cannot support so many edges.
    """

    __module__ = "selgraph"


class UnsuitableDataError(InputError, FitError):
    """The data are sound, but the chosen method cannot fit them. A study counts a failed fit."""


class SelgraphWarning(UserWarning):
    """A result was returned, but there is a reason to doubt it.

    Its `code` names the reason, and its `note` has the text. Hiding a warning does not remove
    the reason, and those about a fit stay in its `notes`. This is a kind of `UserWarning`.

    Examples
    --------
    >>> import warnings
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", sg.SelgraphWarning)
    ...     model = sg.SelectiveGraphModel(data, clusters=list(range(5)) * 100)
    ...     res = model.fit(seed=1)
    >>> "few-clusters" in [warning.message.code for warning in caught]
    True
    """

    __module__ = "selgraph"

    @property
    def note(self) -> Note | None:
        """The note behind the warning. It is None only in a warning that your own code made."""
        message = self.args[0] if self.args else None
        return message if isinstance(message, Note) else None

    @property
    def code(self) -> str | None:
        """The note's stable code, such as "few-clusters". The message ends in it, in brackets."""
        return None if self.note is None else self.note.code

    def __str__(self) -> str:
        return super().__str__() if self.note is None else f"{self.note} [{self.code}]"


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
