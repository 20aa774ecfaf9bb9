"""The parts of the key under a network: samples of lines and symbols, and the list of names.

Lengths are in inches, and font sizes in points.
"""

from typing import NamedTuple

import numpy as np

from selgraph._figures.scene import (
    ALIGN_CENTRE,
    ALIGN_LEFT,
    ALIGN_RIGHT,
    MIN_FONT_SIZE,
    Line,
    Scene,
    Text,
    break_into_lines,
    estimate_text_width,
    line_up,
    stack,
)
from selgraph._figures.symbols import Ring, Symbol

_TITLE_FONT_SIZE = 8.0
_TITLE_HEIGHT = 0.17

# Captions, and the samples before them.
_FONT_SIZE = 6.5
_ROW_HEIGHT = 0.13
_SPACE_AROUND_CAPTION = 0.04
_SAMPLE_LENGTH = 0.19
_SYMBOL_SAMPLE_WIDTH = 0.16
_SYMBOL_RADIUS = 0.045
_SMALL_SYMBOL_RADIUS = 0.04

# The list of names.
_NAME_FONT_SIZE = MIN_FONT_SIZE
_NAME_ROW_HEIGHT = 0.105
_MAX_NAME_WIDTH = 2.9
_SPACE_BETWEEN_COLUMNS = 0.09
_SPACE_BEFORE_MARK = 0.01
_SPACE_AFTER_MARK = 0.05
_SPACE_ABOVE_HEADING = 0.03
_HEADING_INDENT = 0.14
_BOLD_WIDENING = 1.15


class Entry(NamedTuple):
    """A node's `mark` in the figure, and the `name` that it stands for."""

    mark: str
    name: str
    community: str


def build_title(text: str) -> Scene:
    width = _BOLD_WIDENING * estimate_text_width(text, _TITLE_FONT_SIZE)
    middle = complex(width, _TITLE_HEIGHT) / 2
    title = Text(middle, text, _TITLE_FONT_SIZE, align=ALIGN_CENTRE, is_bold=True)
    return Scene(width, _TITLE_HEIGHT, texts=[title])


def build_caption(text: str, align: float = ALIGN_LEFT) -> Scene:
    text_width = estimate_text_width(text, _FONT_SIZE)
    at = complex(_SPACE_AROUND_CAPTION + align * text_width, _ROW_HEIGHT / 2)
    caption = Text(at, text, _FONT_SIZE, align=align)
    return Scene(text_width + 2 * _SPACE_AROUND_CAPTION, _ROW_HEIGHT, texts=[caption])


def build_remark(text: str, width: float, align: float = ALIGN_CENTRE) -> Scene:
    """A caption in as many lines as it needs to fit in `width`."""
    lines = break_into_lines(text, _FONT_SIZE, width - 2 * _SPACE_AROUND_CAPTION)
    return stack([build_caption(line, align) for line in lines], align=align)


def build_line_sample(text: str, colour: str, width: float, is_dashed: bool = False) -> Scene:
    """A short straight line, and then its meaning."""
    line = Line(
        at=complex(_SPACE_AROUND_CAPTION, _ROW_HEIGHT / 2),
        path=np.array([0, _SAMPLE_LENGTH], dtype=complex),
        colour=colour,
        width=width,
        is_dashed=is_dashed,
    )
    sample = Scene(_SPACE_AROUND_CAPTION + _SAMPLE_LENGTH, _ROW_HEIGHT, lines=[line])
    return line_up([sample, build_caption(text)])


def build_symbol_sample(text: str, symbol: Symbol, width: float) -> Scene:
    """A small symbol, and then its meaning."""
    middle = complex(_SYMBOL_SAMPLE_WIDTH - _SYMBOL_RADIUS, _ROW_HEIGHT / 2)
    area = symbol.build(middle, _SYMBOL_RADIUS)
    sample = Scene(_SYMBOL_SAMPLE_WIDTH, _ROW_HEIGHT, areas=[area])
    return line_up([sample, build_remark(text, width - sample.width, ALIGN_LEFT)])


def build_ring_sample(text: str, ring: Ring, width: float) -> Scene:
    middle = complex(_ROW_HEIGHT, _ROW_HEIGHT) / 2
    areas = [
        *ring.build(middle, _SMALL_SYMBOL_RADIUS),
        Symbol().build(middle, _SMALL_SYMBOL_RADIUS),
    ]
    sample = Scene(_ROW_HEIGHT, _ROW_HEIGHT, areas=areas)
    return line_up([sample, build_remark(text, width - sample.width, ALIGN_LEFT)])


def build_name_list(entries: list[Entry], symbols: dict[str, Symbol], width: float) -> Scene:
    """The entries under their communities' headings, in as many columns as fit in `width`.

    `symbols` maps each community to its symbol. The community '' has no heading.
    """
    widest_mark = max(estimate_text_width(entry.mark, _NAME_FONT_SIZE) for entry in entries)
    indent = widest_mark + (_SPACE_BEFORE_MARK + _SPACE_AFTER_MARK)
    name_width = min(_MAX_NAME_WIDTH, width - indent - _SPACE_BETWEEN_COLUMNS)
    blocks = []
    for community, symbol in symbols.items():
        members = [
            _build_entry(entry, indent, name_width)
            for entry in entries
            if entry.community == community
        ]
        if community:
            # In one block with the first member, a heading cannot end a column.
            members[0] = stack([_build_heading(community, symbol), members[0]], align=ALIGN_LEFT)
        blocks += members
    space_above = Scene(0, _NAME_ROW_HEIGHT / 2)
    return stack([space_above, _fit_in_columns(blocks, width)])


def _build_heading(community: str, symbol: Symbol) -> Scene:
    middle = _NAME_ROW_HEIGHT / 2
    text = Text(
        at=complex(_HEADING_INDENT, middle), text=community, size=_NAME_FONT_SIZE, is_bold=True
    )
    text_width = _BOLD_WIDENING * estimate_text_width(community, _NAME_FONT_SIZE)
    return Scene(
        width=_HEADING_INDENT + text_width + _SPACE_BETWEEN_COLUMNS,
        height=_NAME_ROW_HEIGHT + _SPACE_ABOVE_HEADING,
        areas=[symbol.build(complex(_ROW_HEIGHT / 2, middle), _SMALL_SYMBOL_RADIUS)],
        texts=[text],
    )


def _build_entry(entry: Entry, indent: float, name_width: float) -> Scene:
    """The mark, and from `indent` on the name, in as many lines as it needs."""
    lines = break_into_lines(entry.name, _NAME_FONT_SIZE, name_width)
    height = len(lines) * _NAME_ROW_HEIGHT
    line_middles = height - _NAME_ROW_HEIGHT * (np.arange(len(lines)) + 0.5)
    mark_at = complex(indent - _SPACE_AFTER_MARK, line_middles[0])
    texts = [Text(at=mark_at, text=entry.mark, size=_NAME_FONT_SIZE, align=ALIGN_RIGHT)]
    for line, middle in zip(lines, line_middles, strict=True):
        texts.append(Text(at=complex(indent, middle), text=line, size=_NAME_FONT_SIZE))
    widest_line = max(estimate_text_width(line, _NAME_FONT_SIZE) for line in lines)
    return Scene(indent + widest_line + _SPACE_BETWEEN_COLUMNS, height, texts=texts)


def _fit_in_columns(blocks: list[Scene], width: float) -> Scene:
    """The blocks in the most columns that fit in `width`, or else in one."""
    narrowest = min(block.width for block in blocks)
    max_columns = min(len(blocks), int(width / narrowest))
    for n_columns in range(max_columns, 1, -1):
        scene = _arrange_in_columns(blocks, n_columns)
        if scene.width <= width:
            return scene
    return stack(blocks, align=ALIGN_LEFT)


def _arrange_in_columns(blocks: list[Scene], n_columns: int) -> Scene:
    """The blocks in their order, in columns of about equal height."""
    boundaries = np.cumsum([0] + [block.height for block in blocks])
    total_height = boundaries[-1]
    columns: dict[int, list[Scene]] = {}
    for block, height_before in zip(blocks, boundaries[:-1], strict=True):
        # A block that starts just where a column does must not be rounded into the one before.
        column_number = int(n_columns * height_before / total_height + 1e-9)
        columns.setdefault(column_number, []).append(block)
    return line_up([stack(column, align=ALIGN_LEFT) for column in columns.values()])
