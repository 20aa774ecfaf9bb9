"""A drawing as plain shapes, which matplotlib and R can both draw.

A point is a complex number, x + iy, in inches from the lower left corner. Radii and the sizes of
scenes are in inches too; line widths and font sizes are in typographic points. R reads the fields
of the shapes by name.
"""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

POINTS_PER_INCH = 72
RING_RATIO = 1.32  # a ring's outer radius over its disc's

# An alignment is the share of a text's width that lies left of its anchor.
ALIGN_LEFT = 0.0
ALIGN_CENTRE = 0.5
ALIGN_RIGHT = 1.0

_LETTER_WIDTH = 0.56  # of an average letter, as a share of the font size
# In average letters.
_CAPITAL_WIDTH = 1.2
_EAST_ASIAN_WIDTH = 1.7


class Line(NamedTuple):
    """A quadratic Bézier curve from `at`, with `bend` (its control point) and `end` as offsets."""

    at: complex
    bend: complex
    end: complex
    colour: str
    width: float
    is_dashed: bool


class Disc(NamedTuple):
    """A filled circle. `share` is the filled part of a ring around it, or NaN for no ring."""

    at: complex
    radius: float
    colour: str
    share: float = np.nan


class Text(NamedTuple):
    """One line of text, turned by `angle` degrees. A backing hides the lines beneath it."""

    at: complex
    text: str
    size: float
    align: float = ALIGN_LEFT
    angle: float = 0.0
    is_bold: bool = False
    has_backing: bool = False


_Shape = TypeVar("_Shape", Line, Disc, Text)


@dataclass
class Scene:
    """A rectangle with shapes in it. One without shapes serves as a spacer."""

    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def add(self, other: "Scene", corner: complex) -> None:
        """Copy in the shapes of `other`, with its lower left corner at `corner`."""
        self.lines += _shift(other.lines, corner)
        self.discs += _shift(other.discs, corner)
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
    n_average_letters = sum(_relative_width(letter) for letter in text)
    return n_average_letters * _LETTER_WIDTH * font_size / POINTS_PER_INCH


def _relative_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in ("W", "F"):  # wide, or full-width
        return _EAST_ASIAN_WIDTH
    if letter.isupper():
        return _CAPITAL_WIDTH
    return 1
