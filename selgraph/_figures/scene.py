"""A drawing as plain shapes, which matplotlib and R both replay.

Places and radii are in inches from the lower left corner; widths and font sizes are in points.
"""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

RING = 1.32  # a ring's outer radius over its disc's
_EM_SHARE = 0.56  # of an average letter's width


class Line(NamedTuple):
    """A quadratic curve from `at`, whose other two points are relative to that."""

    at: complex
    bend: complex
    end: complex
    colour: str
    width: float
    is_dashed: bool


class Disc(NamedTuple):
    """`share` is the filled part of a ring around it."""

    at: complex
    radius: float
    colour: str
    share: float = np.nan


class Text(NamedTuple):
    """`align` is 0 for left, 0.5 for centre and 1 for right. A backing hides the lines below."""

    at: complex
    text: str
    size: float
    align: float = 0.0
    angle: float = 0.0
    is_bold: bool = False
    has_backing: bool = False


_Shape = TypeVar("_Shape", Line, Disc, Text)


@dataclass
class Scene:
    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    discs: list[Disc] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def add(self, other: "Scene", corner: complex) -> None:
        self.lines += _moved(other.lines, corner)
        self.discs += _moved(other.discs, corner)
        self.texts += _moved(other.texts, corner)


def _moved(shapes: list[_Shape], step: complex) -> list[_Shape]:
    return [shape._replace(at=shape.at + step) for shape in shapes]


def stacked(*scenes: Scene) -> Scene:
    """From the top down, each in the middle."""
    whole = Scene(max(scene.width for scene in scenes), 0.0)
    for scene in reversed(scenes):
        whole.add(scene, complex((whole.width - scene.width) / 2, whole.height))
        whole.height += scene.height
    return whole


def abreast(*scenes: Scene) -> Scene:
    whole = Scene(0.0, max((scene.height for scene in scenes), default=0.0))
    for scene in scenes:
        whole.add(scene, complex(whole.width, whole.height - scene.height))
        whole.width += scene.width
    return whole


def inches(text: str, size: float) -> float:
    """About how wide the text is."""
    letters = sum(
        1.7 if unicodedata.east_asian_width(letter) in "WF" else 1.2 if letter.isupper() else 1
        for letter in text
    )
    return letters * _EM_SHARE * size / 72
