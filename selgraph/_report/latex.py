"""Paragraphs and tables that pdfLaTeX sets within the page, with no package but booktabs.

Widths are counted in ordinary characters, as `latex_text.estimate_width` gives them.
"""

import math

from selgraph._report.latex_text import escape, escape_with_breaks, estimate_width

# The page of LaTeX's article class.
_PAGE_WIDTH = 64
_PAGE_WIDTH_IN_SMALL_TYPE = 76
_PAGE_LINES = 44

_NARROWEST_WRAPPED_COLUMN = 10
_WRAPPING_ALLOWANCE = 1.3  # wrapped lines are not full
# The space between columns: in characters, and as the \tabcolsep in points that gives it.
_USUAL_GAP = 2
_USUAL_PADDING = 5
_TIGHT_GAP = 1
_TIGHT_PADDING = 2.5
_ALIGNMENT_COMMANDS = {"l": r"\raggedright", "r": r"\raggedleft", "c": r"\centering"}

_Row = list[str]


def paragraph(text: str) -> str:
    return r"{\raggedright " + escape_with_breaks(text, _PAGE_WIDTH) + r"\par}\smallskip"


def tabulars(title: str, header: list[_Row], rows: list[_Row], align: str) -> list[str]:
    """The source of one table, or of several if a page would not hold all `rows`.

    `header` has the rows that are repeated on top of each, and `align` has "l" or "r" for each
    column. A table that is too wide is set in small type, and its widest columns wrap.
    """
    widths = _measure_columns(header + rows)
    is_wide = max(_total_width(widths, _USUAL_GAP), estimate_width(title)) > _PAGE_WIDTH
    if is_wide:
        widths = _narrow_to_page(widths)

    opening = _format_opening(title, header, widths, align)
    sources = []
    for page in _split_into_pages(rows, widths):
        body = [_format_row(row, widths, align) for row in page]
        source = "\n".join([*opening, *body, r"\bottomrule", r"\end{tabular}"])
        sources.append(_set_in_small_type(source, widths) if is_wide else source)
    return sources


def _measure_columns(rows: list[_Row]) -> list[int]:
    """The width of each column's widest cell."""
    if not rows:
        return [0]
    return [max(map(estimate_width, column)) for column in zip(*rows, strict=True)]


def _total_width(widths: list[int], gap: int) -> int:
    return sum(widths) + gap * len(widths)


def _narrow_to_page(widths: list[int]) -> list[int]:
    """Widths that fit the page in small type, if any do. The widest columns give way first."""
    for cap in range(max(widths), _NARROWEST_WRAPPED_COLUMN, -1):
        capped = [min(width, cap) for width in widths]
        if _total_width(capped, _TIGHT_GAP) <= _PAGE_WIDTH_IN_SMALL_TYPE:
            return capped
    return [min(width, _NARROWEST_WRAPPED_COLUMN) for width in widths]


def _split_into_pages(rows: list[_Row], widths: list[int]) -> list[list[_Row]]:
    """The rows of each page. A table with no rows still has one page."""
    pages = []
    page: list[_Row] = []
    n_lines = 0
    for row in rows:
        height = max(_count_lines(text, width) for text, width in zip(row, widths, strict=True))
        if page and n_lines + height > _PAGE_LINES:
            pages.append(page)
            page = []
            n_lines = 0
        page.append(row)
        n_lines += height
    pages.append(page)
    return pages


def _count_lines(text: str, width: int) -> int:
    text_width = estimate_width(text)
    if text_width <= width:
        return 1
    return math.ceil(_WRAPPING_ALLOWANCE * text_width / width)


def _format_opening(title: str, header: list[_Row], widths: list[int], align: str) -> list[str]:
    """The lines of a table that come before its first row."""
    title_cell = _format_cell(title, _PAGE_WIDTH_IN_SMALL_TYPE - _USUAL_GAP, "c")
    lines = [
        rf"\begin{{tabular}}{{{align}}}",
        rf"\multicolumn{{{len(align)}}}{{c}}{{{title_cell}}} \\",
        r"\toprule",
    ]
    if header:
        lines += [_format_row(row, widths, align) for row in header]
        lines.append(r"\midrule")
    return lines


def _format_row(row: _Row, widths: list[int], align: str) -> str:
    cells = map(_format_cell, row, widths, align)
    return " & ".join(cells) + r" \\"


def _format_cell(text: str, width: int, side: str) -> str:
    """The text, in a box that wraps it if it is longer than `width`."""
    if estimate_width(text) <= width:
        return escape(text)
    box_width = rf"{width / _PAGE_WIDTH_IN_SMALL_TYPE:.3f}\linewidth"
    content = rf"{_ALIGNMENT_COMMANDS[side]} {escape_with_breaks(text, width)}\strut"
    return rf"\parbox[t]{{{box_width}}}{{{content}}}"


def _set_in_small_type(source: str, widths: list[int]) -> str:
    has_room = _total_width(widths, _USUAL_GAP) <= _PAGE_WIDTH_IN_SMALL_TYPE
    padding = _USUAL_PADDING if has_room else _TIGHT_PADDING
    return rf"{{\footnotesize\setlength{{\tabcolsep}}{{{padding}pt}}{source}}}"
