"""What one cell of text is: a number, a missing value or a word."""

import re

from selgraph._data.known_names import ALWAYS_MISSING

# These are missing only among numbers: in a text column, "none" may be an answer.
_PLACEHOLDERS = {".", "-", "--", "–", "—", "?", "n.a.", "-nan", "none", "missing", "#na"}
_REDCAP_CODES = {"ni", "unk", "nask", "asku", "navu", "msk", "nav", "inv"}
MISSING_AMONG_NUMBERS = ALWAYS_MISSING | _PLACEHOLDERS | _REDCAP_CODES

# Such as #DIV/0!, #NV or Err:502, in the languages of Excel and LibreOffice.
FORMULA_ERROR = re.compile(r"#[^\s#]{2,14}[!?]|#N[VBD]|#N/D|Err:[0-9]{3}|#{3,}")
INTEGER = re.compile(r"[-+]?[0-9]+")
# A leading zero, or more digits than a float holds: as a number it would lose some.
DIGIT_CODE = re.compile(r"0[0-9]+|[0-9]{16,}")
# Such as $5, 1.5 mg or 20%.
NUMBER_WITH_UNIT = re.compile(
    r"[$€£] ?[-0-9.,]+|-?[0-9]+(?:[.,][0-9]+ ?\D+|(?: \w{1,4}| ?[%€°]\w?))"
)
# Below this size, a float holds every digit of a whole number.
MAX_EXACT_INTEGER = 1e15

# Whichever of the point and the comma is not the decimal mark may group thousands.
OTHER_MARK = {".": ",", ",": "."}
_SPACES_AND_APOSTROPHES = " '’\xa0\u202f"  # these group thousands with either decimal mark


def _compile_number_pattern(decimal: str) -> re.Pattern[str]:
    """Return the pattern of a number with this decimal mark, with or without grouped thousands."""
    fraction = rf"[{decimal}][0-9]+"
    # "1." is a number, but "1," is a line that was split badly.
    ending = rf"{fraction}|\." if decimal == "." else fraction
    exponent = r"e[-+]?[0-9]+"
    plain = rf"(?:[0-9]+(?:{ending})?|{fraction})(?:{exponent})?"

    thousands = rf"[{OTHER_MARK[decimal]}{_SPACES_AND_APOSTROPHES}][0-9]{{3}}"
    grouped = rf"[1-9][0-9]{{0,2}}(?:{thousands})+(?:{fraction})?"
    return re.compile(rf"[-+−]?(?:{plain}|{grouped}|inf|infinity)", re.IGNORECASE | re.ASCII)


def _build_translation(decimal: str) -> dict[int, int | None]:
    """Return the table for `str.translate` that respells a number as `float` expects it."""
    grouping_marks = OTHER_MARK[decimal] + _SPACES_AND_APOSTROPHES
    return str.maketrans(decimal + "−", ".-", grouping_marks)


# Both are by decimal mark.
NUMBER = {mark: _compile_number_pattern(mark) for mark in OTHER_MARK}
_TRANSLATIONS = {mark: _build_translation(mark) for mark in OTHER_MARK}


def parse_number(cell: str, decimal: str) -> float:
    """Return the value of a cell that matches `NUMBER[decimal]`."""
    return float(cell.translate(_TRANSLATIONS[decimal]))


def parse_numeric_codes(codes: list[str], decimal: str) -> list[float]:
    """Return the values of those missing codes that are numbers."""
    values = []
    for code in codes:
        # A code that was given as a Python float has a point, whatever the file has.
        if NUMBER["."].fullmatch(code):
            values.append(parse_number(code, "."))
        elif NUMBER[decimal].fullmatch(code):
            values.append(parse_number(code, decimal))
    return values


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_text(cell: str) -> bool:
    """Whether the cell could not stand in a column of numbers, even as a missing value."""
    if is_number(cell) or cell.lower() in MISSING_AMONG_NUMBERS:
        return False
    return not FORMULA_ERROR.fullmatch(cell)


def is_label(cell: str) -> bool:
    """Whether the cell could name a row: it is text, and no measurement such as "1.5 mg"."""
    return is_text(cell) and not NUMBER_WITH_UNIT.fullmatch(cell)
