"""What stands under a network: the meaning of lines, rings and colours, and the nodes' names."""

import textwrap
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from selgraph._figures.scene import Disc, Line, Scene, Text, abreast, inches, stacked

_FONT, _ROW, _SAMPLE, _GAP = 7.5, 0.17, 0.3, 0.16
_NAME_FONT, _NAME_ROW, _NAME_LETTERS = 6.5, 0.12, 46


class Entry(NamedTuple):
    """A node's `mark` in the figure, and the `name` that it stands for."""

    mark: str
    name: str
    community: str


def words(text: str, is_bold: bool = False) -> Scene:
    shown = Text(0.5j * _ROW, text, _FONT, is_bold=is_bold)
    return Scene(inches(text, _FONT) + _GAP, _ROW, texts=[shown])


def line_sample(text: str, colour: str, width: float, is_dashed: bool = False) -> Scene:
    line = Line(0.5j * _ROW, _SAMPLE / 2, _SAMPLE, colour, width, is_dashed)
    return abreast(Scene(_SAMPLE + 0.07, _ROW, lines=[line]), words(text))


def disc_sample(text: str, colour: str, share: float = np.nan) -> Scene:
    disc = Disc(complex(0.07, _ROW / 2), 0.05, colour, share)
    return abreast(Scene(_ROW, _ROW, discs=[disc]), words(text))


def flowed(items: list[Scene], width: float) -> Scene:
    """In rows, as words are."""
    rows: list[list[Scene]] = [[]]
    for item in items:
        if rows[-1] and sum(scene.width for scene in [*rows[-1], item]) > width:
            rows.append([])
        rows[-1].append(item)
    return stacked(*(abreast(*row) for row in rows))


def names(entries: list[Entry], colours: dict[str, str], width: float) -> Scene:
    """In as many columns as fit, under each community's heading."""
    indent = max(inches(entry.mark, _NAME_FONT) for entry in entries) + 0.07
    blocks = []
    for community, colour in colours.items():
        members = [_named(entry, indent) for entry in entries if entry.community == community]
        if community:  # a heading never ends a column
            members[0] = _flush_left([_heading(community, colour), members[0]])
        blocks += members
    most = min(len(blocks), int(width / min(block.width for block in blocks)))
    layouts = (_in_columns(blocks, count) for count in range(most, 1, -1))
    fitting = next((scene for scene in layouts if scene.width <= width), _flush_left(blocks))
    return stacked(Scene(0, _NAME_ROW / 2), fitting)


def _in_columns(blocks: list[Scene], count: int) -> Scene:
    tops = np.cumsum([0] + [block.height for block in blocks])
    column_of = np.floor(count * tops[:-1] / tops[-1] + 1e-9)
    columns = groupby(zip(column_of, blocks, strict=True), key=itemgetter(0))
    return abreast(*(_flush_left([block for _, block in column]) for _, column in columns))


def _heading(community: str, colour: str) -> Scene:
    disc = Disc(complex(0.05, _NAME_ROW / 2), 0.045, colour)
    text = Text(complex(0.14, _NAME_ROW / 2), community, _NAME_FONT, is_bold=True)
    width = 0.14 + 1.1 * inches(community, _NAME_FONT) + _GAP / 2
    return Scene(width, _NAME_ROW + 0.04, discs=[disc], texts=[text])


def _named(entry: Entry, indent: float) -> Scene:
    lines = textwrap.wrap(entry.name, _NAME_LETTERS) or [""]
    height = len(lines) * _NAME_ROW
    rows = height - _NAME_ROW * (np.arange(len(lines)) + 0.5)
    texts = [Text(complex(indent - 0.06, rows[0]), entry.mark, _NAME_FONT, align=1.0)]
    texts += [
        Text(complex(indent, y), line, _NAME_FONT) for y, line in zip(rows, lines, strict=True)
    ]
    widest = max(inches(line, _NAME_FONT) for line in lines)
    return Scene(indent + widest + _GAP / 2, height, texts=texts)


def _flush_left(scenes: list[Scene]) -> Scene:
    width = max(scene.width for scene in scenes)
    return stacked(*(abreast(scene, Scene(width - scene.width, 0)) for scene in scenes))
