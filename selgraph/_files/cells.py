"""What columns of text cells are: numbers, truth values or text."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import filterfalse, pairwise
from typing import Any

import numpy as np
import pandas as pd

from selgraph._common.errors import InputError, quote_list
from selgraph._data.provenance import Log
from selgraph._files import spelling
from selgraph._files.grid import Cells, Exact
from selgraph._files.options import Options
from selgraph._files.spelling import CODE, INTEGER, NUMBER

_TRUTH = {"true": True, "false": False}
_CHOICES = re.compile(r"(1?[1-9]|[12]0)(,(1?[1-9]|[12]0))*")
_LEAST_LISTS = 5
_OTHER = {".": ",", ",": "."}

Texts = dict[str, list[str]]  # for each column, its distinct cells of text that are not missing


def typed(table: Cells, sep: str | None, options: Options, log: Log) -> pd.DataFrame:
    codes = options.missing_codes(list(table.columns))
    texts = {name: _present(table, name, codes[name], log) for name in table.columns}
    numeric = {
        name: own for name, own in texts.items() if _is_numeric(table, name, own, options, log)
    }
    mark = options.decimal
    if mark is None:
        numeric = _without_lists(table, numeric, sep, log)
        mark = _decimal_mark(table, numeric, sep)
    columns = {
        name: _numbers(name, cells, numeric[name], mark, codes[name], log)
        if name in numeric
        else _words(name, cells, texts[name], codes[name], log)
        for name, cells in table.columns.items()
    }
    return pd.DataFrame(columns, pd.RangeIndex(len(table.places)))


def labels(cells: Sequence[str]) -> pd.Index:
    """Identifiers stay text, unless they are plain integers."""
    plain = all(INTEGER.fullmatch(c) and not CODE.fullmatch(c) and len(c) < 17 for c in cells)
    return pd.Index([*map(int if plain else str, cells)])


def _present(table: Cells, name: str, codes: list[str], log: Log) -> list[str]:
    distinct = dict.fromkeys(cell for cell in table.columns[name] if type(cell) is not Exact)
    texts = [
        cell for cell in distinct if cell.lower() not in spelling.MISSING and cell not in codes
    ]
    if errors := list(filter(spelling.FORMULA_ERROR.fullmatch, texts)):
        log.doubt(
            f"{table.example(name, errors[0])} is a spreadsheet's error. Such cells are missing.",
            name,
        )
        return list(filterfalse(spelling.FORMULA_ERROR.fullmatch, texts))
    return texts


def _is_numeric(table: Cells, name: str, texts: list[str], options: Options, log: Log) -> bool:
    """Every cell must be a number. If half look like one, the others are worth a warning."""
    words = list(filterfalse(NUMBER[options.decimal or "."].fullmatch, texts))
    if options.decimal is None:
        words = list(filterfalse(NUMBER[","].fullmatch, words))
    if words:
        counts, known = Counter(table.columns[name]), set(texts)
        n_present = sum(n for cell, n in counts.items() if cell in known or type(cell) is Exact)
        n_words = sum(counts[word] for word in filterfalse(spelling.WITH_UNIT.fullmatch, words))
        if 2 * n_words <= n_present:
            log.doubt(
                f"{table.example(name, words[0])} is not a number, so the column is kept as text. "
                "Correct it, or list it in na_values= if it means missing.",
                name,
            )
        return False
    if all(map(INTEGER.fullmatch, texts)) and (code := next(filter(CODE.fullmatch, texts), None)):
        log.doubt(f"{table.example(name, code)} looks like a code, so the column is text.", name)
        return False
    return True


def _without_lists(table: Cells, numeric: Texts, sep: str | None, log: Log) -> Texts:
    """ "1,3" is two choices if no cell falls, and nothing else speaks for decimal commas."""
    lists = {name: found for name, texts in numeric.items() if (found := _rising_lists(texts))}
    rest = {name: texts for name, texts in numeric.items() if name not in lists}
    if not lists:
        return numeric
    proofs = _proofs(table, rest)
    are_numbers = "," in proofs or (sep not in (",", None) and "." not in proofs)
    for name, found in lists.items():
        example = table.example(name, found[0])
        if not are_numbers:
            log.doubt(
                f"{example} looks like a list of choices, so the column is kept as text. If it is "
                "a number, pass decimal=','.",
                name,
            )
        elif sum(map(table.columns[name].count, found)) >= _LEAST_LISTS:
            log.doubt(
                f"{example} was read as a number, but may be a list of choices. If so, leave the "
                "column out; if not, pass decimal=','.",
                name,
            )
    return numeric if are_numbers else rest


def _rising_lists(texts: list[str]) -> list[str]:
    """The cells with commas, if all cells could be choices from 1 to 20. Half steps are not."""
    if not all(map(_CHOICES.fullmatch, texts)):
        return []
    lists = [cell for cell in texts if "," in cell]
    all_rise = all(int(a) < int(b) for cell in lists for a, b in pairwise(cell.split(",")))
    return lists if all_rise and not all(cell.endswith(",5") for cell in lists) else []


def _proofs(table: Cells, numeric: Texts) -> dict[str, str]:
    """For each mark, a cell that is a number only if that is the decimal one."""
    proofs: dict[str, str] = {}
    for name, texts in numeric.items():
        for mark in _OTHER.keys() - proofs.keys():
            if proof := next(filterfalse(NUMBER[_OTHER[mark]].fullmatch, texts), None):
                proofs[mark] = table.example(name, proof)
    return proofs


def _decimal_mark(table: Cells, numeric: Texts, sep: str | None) -> str:
    """The mark that the file proves. A value like 1,234 proves nothing."""
    if len(proofs := _proofs(table, numeric)) == 2:
        raise InputError(
            f"The file mixes decimal points ({proofs['.']}) and decimal commas ({proofs[',']}). "
            "Correct one of them, or pass decimal=."
        )
    mark = next(iter(proofs), "," if sep == ";" else ".")
    other = _OTHER[mark]
    for name, texts in numeric.items():
        grouped = [cell for cell in texts if other in cell]
        if grouped and all(map(NUMBER[other].fullmatch, grouped)):
            raise InputError(
                f"{table.example(name, grouped[0])} may have decimals or thousands. Pass "
                "decimal='.' or decimal=',' to say which mark is the decimal one."
            )
    return mark


def _numbers(
    name: str, cells: list[str], texts: list[str], mark: str, codes: list[str], log: Log
) -> np.ndarray:
    known = {text: spelling.value(text, mark) for text in texts}
    values = np.array([float(c) if type(c) is Exact else known.get(c, np.nan) for c in cells])
    is_missing = np.isnan(values) | np.isin(values, spelling.values_of(codes, mark))
    record_missing(name, [cells[row] for row in np.flatnonzero(is_missing)], log)
    if is_missing.any():
        return np.where(is_missing, np.nan, values)
    is_whole = (np.abs(values) < 1e15).all() and (values % 1 == 0).all()
    is_spelt_so = is_whole and not any(mark in text or "e" in text.lower() for text in texts)
    return values.astype(int) if is_spelt_so else values


def _words(name: str, cells: list[str], texts: list[str], codes: list[str], log: Log) -> Any:
    if all(text.lower() in _TRUTH for text in texts) and not any(type(c) is Exact for c in cells):
        known = {text: _TRUTH[text.lower()] for text in texts}
        return pd.array([known.get(cell) for cell in cells], dtype="boolean")
    absent = {
        cell
        for cell in set(cells)
        if cell.lower() in spelling.ALWAYS_MISSING
        or cell in codes
        or spelling.FORMULA_ERROR.fullmatch(cell)
    }
    record_missing(name, [cell for cell in cells if cell in absent], log)
    return pd.Series([np.nan if cell in absent else str(cell) for cell in cells])


def record_missing(name: str, cells: list[str], log: Log) -> None:
    """Of the cells that were read as missing, those that do not plainly say so."""
    marks = [cell for cell in cells if cell.lower() not in spelling.ALWAYS_MISSING]
    if marks := list(filterfalse(spelling.FORMULA_ERROR.fullmatch, marks)):
        log.record_of_columns(f"Read {quote_list(sorted(set(marks)))} as missing in", name)
