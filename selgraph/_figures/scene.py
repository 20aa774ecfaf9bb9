"""A drawing as plain shapes, which matplotlib and R can both draw.

A point is a complex number, x + iy, in inches from the lower left corner. The sizes of scenes are
in inches too; line widths and font sizes are in typographic points. R reads the fields of the
shapes by name.
"""

import textwrap
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from selgraph._figures.lengths import POINTS_PER_INCH

Points = NDArray[np.complex128]

MIN_FONT_SIZE = 6.0  # the smallest that most journals accept
GAP = complex(np.nan, np.nan)  # in a line's path, it lifts the pen

# An alignment is the share of a text's width that lies left of its anchor.
ALIGN_LEFT = 0.0
ALIGN_CENTRE = 0.5
ALIGN_RIGHT = 1.0

# Shares of the font size, in matplotlib's font, which is wider than R's.
_LETTER_WIDTH = 0.62
_CAPITAL_WIDTH = 0.7
_NARROW_WIDTH = 0.36
_WIDE_WIDTH = 1.0
_NARROW_LETTERS = "fijlrtIJ .,:;'!|()[]-/"
_WIDE_LETTERS = "mwMW@%"


class Line(NamedTuple):
    """A line through the points of `path`, which are offsets from `at`."""

    at: complex
    path: Points
    colour: str
    width: float
    is_dashed: bool = False


class Area(NamedTuple):
    """A filled polygon, whose corners are offsets from `at`. An `outline` is a line's width."""

    at: complex
    path: Points
    colour: str
    outline: float = 0.0


class Text(NamedTuple):
    """One line of text, turned by `angle` degrees. A backing hides the lines beneath it."""

    at: complex
    text: str
    size: float
    align: float = ALIGN_LEFT
    angle: float = 0.0
    is_bold: bool = False
    has_backing: bool = False
    colour: str = "#000000"


_Shape = TypeVar("_Shape", Line, Area, Text)


@dataclass
class Scene:
    """A rectangle with lines, areas over those, and texts on top. An empty one is a spacer."""

    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def add(self, other: "Scene", corner: complex) -> None:
        """Copy in the shapes of `other`, with its lower left corner at `corner`."""
        self.lines += _shift(other.lines, corner)
        self.areas += _shift(other.areas, corner)
        self.texts += _shift(other.texts, corner)


def _shift(shapes: list[_Shape], offset: complex) -> list[_Shape]:
    return [shape._replace(at=shape.at + offset) for shape in shapes]


def stack(scenes: list[Scene], *, align: float = ALIGN_CENTRE) -> Scene:
    """One scene of these from the top down. `align` is the share of spare width left of each."""
    whole = Scene(width=max(scene.width for scene in scenes), height=0.0)
    for scene in reversed(scenes):
        left = align * (whole.width - scene.width)
        whole.add(scene, complex(left, whole.height))
        whole.height += scene.height
    return whole


def line_up(scenes: list[Scene]) -> Scene:
    """One scene of these from left to right, with their tops in line."""
    whole = Scene(width=0.0, height=max((scene.height for scene in scenes), default=0.0))
    for scene in scenes:
        bottom = whole.height - scene.height
        whole.add(scene, complex(whole.width, bottom))
        whole.width += scene.width
    return whole


def wrap(scenes: list[Scene], width: float) -> Scene:
    """One scene of these in centred rows, each filled up to `width` as a line is with words."""
    rows = []
    row: list[Scene] = []
    for scene in scenes:
        width_with_scene = sum(member.width for member in [*row, scene])
        if row and width_with_scene > width:
            rows.append(line_up(row))
            row = []
        row.append(scene)
    rows.append(line_up(row))
    return stack(rows)


def estimate_text_width(text: str, font_size: float) -> float:
    """About how many inches wide the text is. Which font will draw it is not known."""
    return sum(map(_relative_width, text)) * font_size / POINTS_PER_INCH


def _relative_width(letter: str) -> float:
    is_east_asian = unicodedata.east_asian_width(letter) in ("W", "F")  # wide, or full-width
    if is_east_asian or letter in _WIDE_LETTERS:
        return _WIDE_WIDTH
    if letter in _NARROW_LETTERS:
        return _NARROW_WIDTH
    if letter.isupper():
        return _CAPITAL_WIDTH
    return _LETTER_WIDTH


def break_into_lines(text: str, font_size: float, width: float) -> list[str]:
    """The text in lines of at most `width` inches, or in lines of one letter if those are wider."""
    most_letters = min(len(text), int(width / estimate_text_width("i", font_size)))
    for n_letters in range(most_letters, 0, -1):
        lines = textwrap.wrap(text, n_letters)
        if all(estimate_text_width(line, font_size) <= width for line in lines):
            break
    else:
        lines = list(text)
    return lines if lines else [""]
