"""Decides what the points and commas in a file's numbers mean.

A comma may be a decimal mark ("1,5"), group thousands ("1,234"), or separate the boxes that a
participant ticked ("1,3"). One decimal mark holds for the whole file, so a cell that can be read
in only one way settles the others. See docs/files.md, 'Every guess'.
"""

import re
from itertools import filterfalse, pairwise

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log
from selgraph._files.grid import TextTable
from selgraph._files.spelling import NUMBER, OTHER_MARK

_CHOICE = r"(1?[1-9]|[12]0)"  # from 1 to 20
_LIST_OF_CHOICES = re.compile(rf"{_CHOICE}(,{_CHOICE})*")
_MIN_LISTS_TO_WARN = 5  # fewer decimals than this can all rise by chance

# For each column of numbers, its distinct text cells that are not missing.
TextsByColumn = dict[str, list[str]]


def drop_lists_of_choices(
    table: TextTable, numeric_texts: TextsByColumn, sep: str | None, log: Log
) -> TextsByColumn:
    """Return `numeric_texts` without the columns in which "1,3" means choices 1 and 3.

    Such columns stay numbers if the rest of the file speaks for decimal commas.
    """
    lists_by_column = {}
    other_columns = {}
    for name, texts in numeric_texts.items():
        lists = _find_lists_of_choices(texts)
        if lists:
            lists_by_column[name] = lists
        else:
            other_columns[name] = texts
    if not lists_by_column:
        return numeric_texts

    if _has_decimal_commas(table, other_columns, sep):
        for name, lists in lists_by_column.items():
            n_cells = sum(table.columns[name].count(text) for text in lists)
            if n_cells >= _MIN_LISTS_TO_WARN:
                log.doubt(
                    "list-of-choices",
                    "Leave the column out if it lists choices, or else pass decimal=','. "
                    f"{table.cite_cell(name, lists[0])} was read as a number, but may be a list "
                    "of choices.",
                    name,
                )
        return numeric_texts

    for name, lists in lists_by_column.items():
        log.doubt(
            "list-of-choices",
            f"If the column holds numbers, pass decimal=','. {table.cite_cell(name, lists[0])} "
            "looks like a list of choices, so the column is kept as text.",
            name,
        )
    return other_columns


def infer_decimal_mark(table: TextTable, numeric_texts: TextsByColumn, sep: str | None) -> str:
    """Return the mark that some cell proves, or else the one that is usual with this separator."""
    evidence = _find_evidence(table, numeric_texts)
    if "." in evidence and "," in evidence:
        raise InputError(
            "Correct the cells, or pass decimal=. The file mixes decimal points "
            f"({evidence['.']}) and decimal commas ({evidence[',']})."
        )
    if evidence:
        (decimal,) = evidence
    elif sep == ";":
        decimal = ","
    else:
        decimal = "."
    _refuse_ambiguous_thousands(table, numeric_texts, OTHER_MARK[decimal])
    return decimal


def _find_lists_of_choices(texts: list[str]) -> list[str]:
    """Return the texts with commas, if the whole column could hold lists of choices."""
    if not all(map(_LIST_OF_CHOICES.fullmatch, texts)):
        return []
    lists = [text for text in texts if "," in text]
    are_half_steps = all(text.endswith(",5") for text in lists)
    if are_half_steps or not all(map(_is_rising, lists)):
        return []
    return lists


def _is_rising(list_of_choices: str) -> bool:
    choices = map(int, list_of_choices.split(","))
    return all(earlier < later for earlier, later in pairwise(choices))


def _has_decimal_commas(table: TextTable, numeric_texts: TextsByColumn, sep: str | None) -> bool:
    """Whether a cell proves them, or else the separator allows them and no cell objects."""
    evidence = _find_evidence(table, numeric_texts)
    if "," in evidence:
        return True
    return sep not in (",", None) and "." not in evidence


def _find_evidence(table: TextTable, numeric_texts: TextsByColumn) -> dict[str, str]:
    """For each mark, cite the first cell that is a number only if that mark is the decimal one.

    A mark with no such cell is left out. A value like 1,234 is evidence for neither.
    """
    evidence = {}
    for mark, other_mark in OTHER_MARK.items():
        for name, texts in numeric_texts.items():
            cell = next(filterfalse(NUMBER[other_mark].fullmatch, texts), None)
            if cell is not None:
                evidence[mark] = table.cite_cell(name, cell)
                break
    return evidence


def _refuse_ambiguous_thousands(
    table: TextTable, numeric_texts: TextsByColumn, grouping_mark: str
) -> None:
    """Refuse a column in which every grouping mark could as well be a decimal mark."""
    for name, texts in numeric_texts.items():
        grouped = [text for text in texts if grouping_mark in text]
        if grouped and all(map(NUMBER[grouping_mark].fullmatch, grouped)):
            raise InputError(
                "Pass decimal='.' or decimal=',' to say which mark is the decimal one. "
                f"{table.cite_cell(name, grouped[0])} may have decimals or thousands."
            )
