"""What columns of text cells mean: numbers, missing values or text."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from selgraph._errors import InputError, warn

# The second set is missing only among numbers: in a text column, "none" may be an answer.
_ALWAYS_MISSING = {"", "na", "n/a", "nan", "#n/a", "<na>", "null", "#null!"}
_MISSING = _ALWAYS_MISSING | {
    ".",
    "-",
    "--",
    "–",
    "—",
    "?",
    "n.a.",
    "-nan",
    "none",
    "missing",
    "#na",
}
_MISSING_CODES = (-9999, -999, -99, -9, 99, 999, 9999)
_TRUTH = {"true": True, "false": False}


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    fraction = rf"[{decimal}][0-9]+"
    bare_point = r"|\." * (decimal == ".")  # "1." is a number, but "1," was split badly
    plain = rf"(?:[0-9]+(?:{fraction}{bare_point})?|{fraction})(?:e[-+]?[0-9]+)?"
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group} '’\xa0\u202f][0-9]{{3}})+(?:{fraction})?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}|inf|infinity)", re.IGNORECASE)


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_EITHER_WAY = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_INTEGER = re.compile(r"[-+]?[0-9]+")
_WITH_UNIT = re.compile(r"[$€£] ?[-0-9.,]+|-?[0-9]+(?:[.,][0-9]+ ?\D+|(?: \w{1,4}| ?[%€°]\w?))")
_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")  # would lose digits as a number


def is_number(cell: str) -> bool:
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_label(cell: str) -> bool:
    return is_text(cell) and not _WITH_UNIT.fullmatch(cell)


def is_text(cell: str) -> bool:
    return not is_number(cell) and cell.lower() not in _MISSING


def typed(
    table: pd.DataFrame, decimal: str | None, sep: str | None, na_values: Collection[str]
) -> pd.DataFrame:
    """Convert a table of cells that is indexed by line number."""
    table = table.mask(table.isin(na_values), "")
    present = {name: cells[~cells.str.lower().isin(_MISSING)] for name, cells in table.items()}
    numeric = {name: cells for name, cells in present.items() if _is_numeric(cells, decimal)}
    mark = decimal or _decimal_mark(numeric, sep)
    columns = {}
    for name, cells in table.items():
        if name in numeric:
            columns[name] = _numbers(numeric[name], mark).reindex(table.index)
        elif present[name].str.lower().isin(_TRUTH).all():
            columns[name] = cells.str.lower().map(_TRUTH).astype("boolean")
        else:
            columns[name] = cells.mask(cells.str.lower().isin(_ALWAYS_MISSING)).infer_objects()
    return pd.DataFrame(columns, table.index)


def labels(cells: pd.Series) -> pd.Series:
    """Identifiers stay text, unless they are plain integers."""
    plain = all(
        _INTEGER.fullmatch(cell) and not _CODE.fullmatch(cell) and len(cell) < 17 for cell in cells
    )
    return cells.astype("int64") if plain else cells.infer_objects()


def _matches(cells: pd.Series, pattern: re.Pattern[str]) -> np.ndarray:
    return np.array([pattern.fullmatch(cell) is not None for cell in cells.tolist()], dtype=bool)


def _example(cells: pd.Series) -> str:
    return f"{cells.iloc[0][:40]!r} in column {cells.name!r}, line {cells.index[0]}"


def _is_numeric(cells: pd.Series, decimal: str | None) -> bool:
    numbers = _matches(cells, _NUMBER[decimal or "."])
    if decimal is None:
        numbers[~numbers] = _matches(cells[~numbers], _NUMBER[","])
    if not numbers.all():
        if (numbers | _matches(cells, _WITH_UNIT)).mean() >= 0.5:
            warn(
                f"{_example(cells[~numbers])} is not a number, so the column is kept as text. "
                "Correct it, or list it in na_values if it means missing."
            )
        return False
    if (codes := _matches(cells, _CODE)).any() and _matches(cells, _INTEGER).all():
        warn(f"{_example(cells[codes])} looks like a code, so the column is kept as text.")
        return False
    return True


def _decimal_mark(columns: dict[str, pd.Series], sep: str | None) -> str:
    """The mark that the file proves. A value like 1,234 proves nothing."""
    proofs: dict[str, str] = {}
    doubts: dict[str, str] = {}
    for cells in columns.values():
        unclear = _matches(cells, _EITHER_WAY)
        for mark, other in (".,", ",."):
            has_mark = cells.str.contains(mark, regex=False).to_numpy(dtype=bool)
            clear = cells[has_mark & ~unclear]
            groups = _matches(clear, _NUMBER[other])
            if not groups.all():
                proofs.setdefault(mark, _example(clear[~groups]))
            if groups.any():
                proofs.setdefault(other, _example(clear[groups]))
            elif (has_mark & unclear).any():
                doubts.setdefault(mark, _example(cells[has_mark & unclear]))
    if len(proofs) == 2:
        raise InputError(
            f"The file mixes decimal points ({proofs['.']}) and decimal commas ({proofs[',']}). "
            "Correct one of them, or pass decimal."
        )
    mark = next(iter(proofs), "," if sep == ";" else ".")
    if doubt := doubts.get("." if mark == "," else ","):
        raise InputError(
            f"{doubt} may have decimals or thousands. Pass decimal='.' or decimal=',' to say "
            "which mark is the decimal one."
        )
    return mark


def _numbers(cells: pd.Series, decimal: str) -> pd.Series:
    plain = str.maketrans(dict.fromkeys(".,'’ \xa0\u202f") | {decimal: ".", "−": "-"})
    texts = [cell.translate(plain) for cell in cells.tolist()]
    is_whole = bool(texts) and all(len(text) < 16 and _INTEGER.fullmatch(text) for text in texts)
    values = pd.Series(
        [*map(int if is_whole else float, texts)], cells.index, int if is_whole else float
    )
    is_code = values.isin(_MISSING_CODES)
    if len(rest := values[~is_code & np.isfinite(values)]) >= 5:
        spread = rest.max() - rest.min()
        if (
            far := is_code & ~values.between(rest.min() - 2 * spread, rest.max() + 2 * spread)
        ).any():
            warn(
                f"{_example(cells[far])} is far from the other values. If it is a code for "
                "missing, list it in na_values."
            )
    return values
