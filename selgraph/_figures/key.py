"""The parts of the key under a network: samples of lines and discs, and the list of names.

Lengths are in inches, and font sizes in points.
"""

import textwrap
from typing import NamedTuple

import numpy as np

from selgraph._figures.scene import (
    ALIGN_LEFT,
    ALIGN_RIGHT,
    Disc,
    Line,
    Scene,
    Text,
    estimate_text_width,
    line_up,
    stack,
)

# Captions, and the samples before them.
_FONT_SIZE = 7.5
_ROW_HEIGHT = 0.17
_SPACE_AFTER_CAPTION = 0.16
_SAMPLE_LENGTH = 0.3
_SPACE_AFTER_SAMPLE = 0.07

# The list of names.
_NAME_FONT_SIZE = 6.5
_NAME_ROW_HEIGHT = 0.12
_LETTERS_PER_LINE = 46
_SPACE_BETWEEN_COLUMNS = 0.08
_SPACE_BEFORE_MARK = 0.01
_SPACE_AFTER_MARK = 0.06
_SPACE_ABOVE_HEADING = 0.04
_HEADING_INDENT = 0.14
_BOLD_WIDENING = 1.1


class Entry(NamedTuple):
    """A node's `mark` in the figure, and the `name` that it stands for."""

    mark: str
    name: str
    community: str


def build_caption(text: str, is_bold: bool = False) -> Scene:
    caption = Text(at=complex(0, _ROW_HEIGHT / 2), text=text, size=_FONT_SIZE, is_bold=is_bold)
    width = estimate_text_width(text, _FONT_SIZE) + _SPACE_AFTER_CAPTION
    return Scene(width, _ROW_HEIGHT, texts=[caption])


def build_line_sample(text: str, colour: str, width: float, is_dashed: bool = False) -> Scene:
    """A short straight line, and then its meaning."""
    line = Line(
        at=complex(0, _ROW_HEIGHT / 2),
        bend=_SAMPLE_LENGTH / 2,
        end=_SAMPLE_LENGTH,
        colour=colour,
        width=width,
        is_dashed=is_dashed,
    )
    sample = Scene(_SAMPLE_LENGTH + _SPACE_AFTER_SAMPLE, _ROW_HEIGHT, lines=[line])
    return line_up([sample, build_caption(text)])


def build_disc_sample(text: str, colour: str, share: float = np.nan) -> Scene:
    """A small disc, in a ring if there is a `share` to fill, and then its meaning."""
    disc = Disc(at=complex(0.07, _ROW_HEIGHT / 2), radius=0.05, colour=colour, share=share)
    sample = Scene(_ROW_HEIGHT, _ROW_HEIGHT, discs=[disc])
    return line_up([sample, build_caption(text)])


def build_name_list(entries: list[Entry], colours: dict[str, str], width: float) -> Scene:
    """The entries under their communities' headings, in as many columns as fit in `width`.

    `colours` maps each community to its colour. The community '' has no heading.
    """
    widest_mark = max(estimate_text_width(entry.mark, _NAME_FONT_SIZE) for entry in entries)
    indent = widest_mark + (_SPACE_BEFORE_MARK + _SPACE_AFTER_MARK)
    blocks = []
    for community, colour in colours.items():
        members = [_build_entry(entry, indent) for entry in entries if entry.community == community]
        if community:
            # In one block with the first member, a heading cannot end a column.
            members[0] = stack([_build_heading(community, colour), members[0]], align=ALIGN_LEFT)
        blocks += members
    space_above = Scene(0, _NAME_ROW_HEIGHT / 2)
    return stack([space_above, _fit_in_columns(blocks, width)])


def _build_heading(community: str, colour: str) -> Scene:
    middle = _NAME_ROW_HEIGHT / 2
    disc = Disc(at=complex(0.05, middle), radius=0.045, colour=colour)
    text = Text(
        at=complex(_HEADING_INDENT, middle), text=community, size=_NAME_FONT_SIZE, is_bold=True
    )
    text_width = _BOLD_WIDENING * estimate_text_width(community, _NAME_FONT_SIZE)
    return Scene(
        width=_HEADING_INDENT + text_width + _SPACE_BETWEEN_COLUMNS,
        height=_NAME_ROW_HEIGHT + _SPACE_ABOVE_HEADING,
        discs=[disc],
        texts=[text],
    )


def _build_entry(entry: Entry, indent: float) -> Scene:
    """The mark, and from `indent` on the name, in as many lines as it needs."""
    lines = textwrap.wrap(entry.name, _LETTERS_PER_LINE)
    if not lines:
        lines = [""]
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
