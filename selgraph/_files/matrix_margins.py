"""Cuts off what a paper prints around a matrix: its title, its notes, and means and the like."""

import re
from dataclasses import dataclass
from itertools import takewhile

from selgraph._common.errors import InputError, quote_list
from selgraph._data.provenance import Log
from selgraph._files.grid import Grid, Rows
from selgraph._files.matrix_names import (
    counts_columns,
    drop_empty,
    is_among,
    is_numbered,
    read_column_numbers,
    read_row_numbers,
)
from selgraph._files.matrix_output import keep_coefficients
from selgraph._files.spelling import is_number, is_text

_TITLE = re.compile(
    r"(supplementary )?tab(le|elle|la|el|\.) ?[a-z]?[0-9]+[.:]?( |$)", re.IGNORECASE
)
_OPENING_OF_NOTE = re.compile(r"(not[ae]s?|anmerkung(en)?)[.:]|[*∗†‡]|[np] ?[<=≤]", re.IGNORECASE)
_WORDS_OF_NOTE = re.compile(
    r"^notes?( \S+){3}|\bp ?[<≤]|diagonal|\bsignificant at\b", re.IGNORECASE
)
_KIND_OF_MATRIX = re.compile(r"[ck]ovarian|correlations", re.IGNORECASE)
_OWN_CORRELATION = re.compile(r"1([.,]0*)?|-")
_INTERVAL = re.compile(r"[(\[].*[0-9][,;] ?[-−–]?[0-9.,]+[)\]]")

_DEVIATION = r"s\.?d\.?|st(an)?d(ard)?\.? ?(dev(iation)?s?\.?)?|st\.? ?dev\.?"
_STATISTIC = (
    rf"m|mw|means?|average|mdn|median|{_DEVIATION}|se|var(iance)?|n|%|iqr|(\w+ )?range"
    r"|min(imum)?\.?|max(imum)?\.?|skew(ness)?|kurt(osis)?|(no\.? of |number of )?items"
    r"|(cronbach['’]?s? |mcdonald['’]?s? )?(α|alpha|ω|omega)|(composite )?reliability"
    r"|cr|ave|msv|icc|vif"
)
# One statistic or several, as in "M (SD)" or "Min-Max".
_STATISTICS = re.compile(rf"\(?({_STATISTIC})([ (/±–-]+({_STATISTIC}))?\)?", re.IGNORECASE)
_NAME_OF_DEVIATION = re.compile(_DEVIATION, re.IGNORECASE)


@dataclass(frozen=True)
class Margins:
    """The words of a matrix's title, corner and notes, and the cells of any standard deviations."""

    caption: str
    deviations: list[str]


def cut_margins(grid: Grid, log: Log) -> tuple[Rows, Margins]:
    """Return the lines of the matrix with its names, and what the rest says of it."""
    titles = _find_titles(grid)
    table = grid.drop_lines(titles)
    if titles:
        log.record("lines-skipped", f"Left out what stands above line {min(table.rows)}.")
    notes = _find_notes(table.rows)
    if notes:
        log.record("lines-skipped", f"Left out the notes from line {notes[0]} on.")
    intervals = [line for line, cells in table.rows.items() if _holds_intervals(cells)]
    if intervals:
        log.record("lines-skipped", "Left out the lines of confidence intervals.")

    rows = table.drop_lines(notes + intervals).rows
    words = [cell for line in titles + notes for cell in grid.rows[line]]
    if len(rows) < 2:
        return rows, Margins(" ".join(words), deviations=[])
    corner = rows[min(rows)][0]
    if _KIND_OF_MATRIX.search(corner):  # any other word there may name a variable
        words.append(corner)
    caption = " ".join(words)

    if titles:
        rows = _complete_header(rows, above=grid.rows[titles[-1]])
    rows = _join_labels(keep_coefficients(rows, log), grid.sep)
    rows, statistics = _split_off_statistics(rows)
    if statistics:
        log.record(
            "descriptives-left-out", f"Left out {quote_list(statistics)}, which are no variables."
        )
    deviations = [cells for name, cells in statistics.items() if _NAME_OF_DEVIATION.fullmatch(name)]
    return rows, Margins(caption, deviations[0] if deviations else [])


def _find_titles(grid: Grid) -> list[int]:
    """Return the lines at the top that stand above a line of names, or above the first row."""
    lines = list(grid.rows)
    for position, line in enumerate(lines):
        cells = grid.rows[line]
        n_later_lines = len(lines) - position - 1
        if counts_columns(cells, n_later_lines):
            return lines[:position]
        if len(drop_empty(cells)) == 1:
            continue
        # Names may share their line with the table's number.
        if _TITLE.match(" ".join(cells)) and not _repeats_in_first_column(cells, grid.rows):
            continue
        if n_later_lines and _spans_names(cells, grid.rows[lines[position + 1]], n_later_lines - 1):
            continue
        if any(map(is_text, cells[1:])):
            return lines[:position]
        has_title = position > 0 and is_text(grid.rows[lines[position - 1]][0])
        return lines[:position] if has_title and _is_first_row(cells) else []
    return []


def _is_first_row(cells: list[str]) -> bool:
    """Whether a named line cannot be the second of a lower triangle that has no diagonal.

    If it can, a lone word above it names the first variable.
    """
    name, *entries = cells
    entries = drop_empty(entries)
    return is_text(name) and (len(entries) > 1 or bool(_OWN_CORRELATION.fullmatch(entries[0])))


def _spans_names(cells: list[str], next_cells: list[str], n_later_lines: int) -> bool:
    """Whether a line has a few words, such as "Correlations", above a fuller line of names."""
    if any(map(is_number, cells)) or len(drop_empty(cells)) > len(drop_empty(next_cells)):
        return False
    if is_number(next_cells[0]):
        return False
    are_names = all(map(is_text, drop_empty(next_cells)))
    return are_names or counts_columns(next_cells, n_later_lines)


def _complete_header(rows: Rows, above: list[str]) -> Rows:
    """Give a column with no heading that of the line `above`, where "M" and "SD" may stand."""
    header_line = min(rows)
    header = list(rows[header_line])
    for position, heading in enumerate(above[: len(header)]):
        if position > 0 and not header[position] and _is_statistic(heading):
            header[position] = heading
    return rows | {header_line: header}


def _repeats_in_first_column(cells: list[str], rows: Rows) -> bool:
    """Whether the line's last name is also that of a row."""
    names = drop_empty(cells[1:])
    return bool(names) and any(row[0] == names[-1] for row in rows.values())


def _find_notes(rows: Rows) -> list[int]:
    """Return the lines from the first note under the matrix to the end of the file."""
    lines = list(rows)
    start = len(lines)
    for position in reversed(range(1, len(lines))):
        cells = rows[lines[position]]
        text = " ".join(drop_empty(cells))
        if _OPENING_OF_NOTE.match(text):
            start = position
        elif any(map(is_number, cells)):
            break
        elif _WORDS_OF_NOTE.search(" ".join(filter(is_text, cells))):
            start = position
    return lines[start:]


def _holds_intervals(cells: list[str]) -> bool:
    return all(map(_INTERVAL.fullmatch, drop_empty(cells)))


def _join_words(cells: list[str]) -> list[str]:
    """Give a row's name one cell, where spaces have split it."""
    start = 1 if _starts_with_number_and_name(cells) else 0
    n_words = len(list(takewhile(_is_word, cells[start:])))
    if n_words < 2:
        return cells
    end = start + n_words
    return [*cells[:start], " ".join(cells[start:end]), *cells[end:]]


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and is_text(cell)


def _join_labels(rows: Rows, sep: str | None) -> Rows:
    """Give each row's name one cell, where its number has another or spaces have split it."""
    _, *lines = rows
    if sep == " ":
        rows = rows | {line: _join_words(rows[line]) for line in lines}
    numbered = [line for line in lines if _starts_with_number_and_name(rows[line])]
    numbers = [rows[line][0].rstrip(".") for line in numbered]
    counts_rows = len(numbers) > 1 and numbers == [str(n) for n in range(1, len(numbers) + 1)]
    if not counts_rows:
        return rows

    joined = dict(rows)
    if sep != " ":  # then the numbers have a column, which all other lines have too
        for line, cells in rows.items():
            joined[line] = [" ".join(drop_empty(cells[:2])), *cells[2:]]
    for line, number in zip(numbered, numbers, strict=True):
        _, name, *cells = rows[line]
        joined[line] = [f"{number}. {name}", *cells]
    return joined


def _starts_with_number_and_name(cells: list[str]) -> bool:
    return len(cells) > 1 and cells[0].rstrip(".").isdigit() and is_text(cells[1])


def _split_off_statistics(rows: Rows) -> tuple[Rows, dict[str, list[str]]]:
    """Return the matrix, and by their names the cells of the other rows and columns.

    A variable may be called "M" or "alpha" too. It then has both a row and a column.
    """
    header_line, *lines = rows
    header = rows[header_line]
    labels = [rows[line][0] for line in lines]
    has_column_numbers = counts_columns(header, len(lines))
    headings = drop_empty(header[1:])
    has_names = has_column_numbers or (len(headings) > 0 and all(map(is_text, headings)))
    if not has_names or not all(map(is_text, labels)):
        return rows, {}
    if _lacks_corner(header, labels):
        header = ["", *header]

    other_lines = _find_other_lines(header, dict(zip(lines, labels, strict=True)), rows)
    variables = [rows[line][0] for line in lines if line not in other_lines]
    other_columns = []
    for position, heading in enumerate(header[1:], start=1):
        if has_column_numbers:
            is_other = is_text(heading)
        else:
            is_other = _mentions_statistic(heading) and not is_among(heading, variables)
        if is_other:
            other_columns.append(position)

    def drop_other_columns(cells: list[str]) -> list[str]:
        return [cell for position, cell in enumerate(cells) if position not in other_columns]

    kept = {header_line: header} | {line: rows[line] for line in lines if line not in other_lines}
    statistics = {}
    for position in other_columns:
        heading, *cells = [row[position] for row in kept.values() if position < len(row)]
        statistics[heading] = cells
    for line in other_lines:
        label, *cells = drop_other_columns(rows[line])
        statistics[label] = drop_empty(cells)
    matrix = {line: drop_other_columns(cells) for line, cells in kept.items()}
    if not has_column_numbers:
        _refuse_column_without_row(matrix)
    return matrix, statistics


def _refuse_column_without_row(matrix: Rows) -> None:
    """Raise if each row has its column, and one more column has a heading and numbers."""
    header, *body = matrix.values()
    labels = {cells[0] for cells in body}
    if not labels.issubset(header[1:]):
        return
    for position, heading in enumerate(header[1:], start=1):
        if not heading or heading in labels:
            continue
        if any(is_number(cells[position]) for cells in body if position < len(cells)):
            raise InputError(
                f"Delete the column {heading!r}, or give that variable a line with its name. It "
                "has a column of numbers, but no row."
            )


def _lacks_corner(header: list[str], labels: list[str]) -> bool:
    """Whether the first heading is already that of a column of numbers."""
    first, second = header[:2]
    if is_number(first):
        return True
    if is_text(second) and is_among(first, labels[:1]):
        return not is_among(first, header[1:])
    if first.lower() == "items":  # here it heads the names, and does not count a scale's items
        return False
    return _is_statistic(first) and _is_statistic(second) and not is_among(second, labels)


def _find_other_lines(header: list[str], labels: dict[int, str], rows: Rows) -> list[int]:
    """Return the lines of statistics, and those of subheadings between numbered variables."""
    n_column_numbers = len(read_column_numbers(header))
    has_row_numbers = bool(read_row_numbers(list(labels.values())))

    other_lines = []
    for position, (line, label) in enumerate(labels.items()):
        if not n_column_numbers:
            is_other = _is_statistic(label) and not is_among(label, header)
        elif has_row_numbers:
            is_subheading = not any(rows[line][1:])
            is_other = not is_numbered(label) and (is_subheading or _is_statistic(label))
        else:
            is_other = _is_statistic(label) and position >= n_column_numbers
        if is_other:
            other_lines.append(line)
    return other_lines


def _mentions_statistic(name: str) -> bool:
    return _is_statistic(name) or any(map(_is_statistic, name.split()))


def _is_statistic(name: str) -> bool:
    return bool(_STATISTICS.fullmatch(name))
