"""What one cell of text is: a number, a missing value or a word."""

import re

ALWAYS_MISSING = {"", "na", "n/a", "nan", "#n/a", "<na>", "null", "#null!"}
# These are missing only among numbers: in a text column, "none" may be an answer.
_MARKS = {".", "-", "--", "–", "—", "?", "n.a.", "-nan", "none", "missing", "#na"}
_REDCAP_CODES = {"ni", "unk", "nask", "asku", "navu", "msk", "nav", "inv"}
MISSING = ALWAYS_MISSING | _MARKS | _REDCAP_CODES

FORMULA_ERROR = re.compile(r"#[^\s#]{2,14}[!?]|#N[VBD]|#N/D|Err:[0-9]{3}|#{3,}")
INTEGER = re.compile(r"[-+]?[0-9]+")
CODE = re.compile(r"0[0-9]+|[0-9]{16,}")  # would lose digits as a number
WITH_UNIT = re.compile(r"[$€£] ?[-0-9.,]+|-?[0-9]+(?:[.,][0-9]+ ?\D+|(?: \w{1,4}| ?[%€°]\w?))")


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    fraction = rf"[{decimal}][0-9]+"
    bare_point = r"|\." * (decimal == ".")  # "1." is a number, but "1," was split badly
    plain = rf"(?:[0-9]+(?:{fraction}{bare_point})?|{fraction})(?:e[-+]?[0-9]+)?"
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group} '’\xa0\u202f][0-9]{{3}})+(?:{fraction})?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}|inf|infinity)", re.IGNORECASE | re.ASCII)


NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PLAIN = {
    mark: str.maketrans(dict.fromkeys(".,'’ \xa0\u202f") | {mark: ".", "−": "-"}) for mark in ".,"
}


def value(cell: str, decimal: str) -> float:
    """Of a cell that is a NUMBER with this decimal mark."""
    return float(cell.translate(_TO_PLAIN[decimal]))


def values_of(codes: list[str], decimal: str) -> list[float]:
    """Of those that are numbers. Python writes a point, whatever the file has."""
    marks = (next((m for m in (".", decimal) if NUMBER[m].fullmatch(c)), None) for c in codes)
    return [value(code, mark) for code, mark in zip(codes, marks, strict=True) if mark]


def is_number(cell: str) -> bool:
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_text(cell: str) -> bool:
    return not (is_number(cell) or cell.lower() in MISSING or FORMULA_ERROR.fullmatch(cell))


def is_label(cell: str) -> bool:
    return is_text(cell) and not WITH_UNIT.fullmatch(cell)
