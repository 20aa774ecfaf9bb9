"""Notes: what a user should know about a result, each with a code and a severity."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeVar

Severity = Literal["info", "warning"]
_Text = TypeVar("_Text", bound=str)


class Note(str):
    """A remark on a result. It is a `str`, with a code and a severity.

    Parameters
    ----------
    text : str
        What the note says. The wording can improve from one release to the next.
    code : str
        A name that stays the same, such as "few-clusters". docs/notes.md lists all codes.
    severity : {"info", "warning"}
        A "warning" is a reason to doubt some of the numbers. An "info" says what was done, or how
        to read the results.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(6, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit("naive")
    >>> [(note.code, note.severity) for note in res.notes]
    [('ignores-selection', 'warning')]
    """

    __module__ = "selgraph"

    code: str
    severity: Severity

    def __new__(cls, text: str, code: str, severity: Severity) -> "Note":
        note = super().__new__(cls, text)
        note.code = code
        note.severity = severity
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        return Note, (str(self), self.code, self.severity)


def warning_note(code: str, text: str) -> Note:
    """Make a note that gives a reason to doubt some of the numbers."""
    return Note(text, code, "warning")


def info_note(code: str, text: str) -> Note:
    """Make a note that says what was done, or how to read the results."""
    return Note(text, code, "info")


def reword_note(note: Note, text: str) -> Note:
    """Return the same note in other words."""
    return Note(text, note.code, note.severity)


def sort_by_severity(notes: Iterable[_Text]) -> list[_Text]:
    """Put the warnings first, and keep the order otherwise."""
    return sorted(notes, key=lambda note: not _is_warning(note))


def _is_warning(note: str) -> bool:
    return isinstance(note, Note) and note.severity == "warning"


def respell_note(note: str, respell: Callable[[str], str]) -> str:
    """Return a note in the words of R or of the command line. A user's own text stays plain."""
    return reword_note(note, respell(note)) if isinstance(note, Note) else respell(note)


def format_note(note: str) -> str:
    """Return a note as a summary shows it: marked if it is a warning, and ending in its code."""
    if not isinstance(note, Note):
        return note
    mark = "Warning: " if _is_warning(note) else ""
    return f"{mark}{note} [{note.code}]"
