"""Turns the bytes of a text file into text, finding its encoding if none is given."""

import codecs
import re

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log
from selgraph._files.code_pages import guess_code_page, line_at

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_UTF16_SAMPLE_BYTES = 2000
_BYTE_ORDER_CHARACTER = "\ufeff"
_REPLACEMENT_CHARACTER = "\ufffd"
_DOS_END_OF_FILE = "\x1a"
_LINE_ENDING = re.compile("\r*\n|\r")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    """Return the text, with each kind of line ending replaced by a newline character."""
    if not encoding:
        encoding = _detect_unicode(content)
    if encoding is None:
        _require_text(content.decode("latin-1"))  # any bytes decode as Latin-1
        encoding = guess_code_page(content, log)

    try:
        text = content.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(
            f"Use a name such as 'utf-8' or 'cp1252'. encoding={encoding!r} is not a known text "
            "encoding."
        ) from None
    except UnicodeDecodeError as error:
        line = line_at(content, error.start)
        raise InputError(
            f"Correct the line, or pass the right encoding=. Line {line} is not {encoding} text."
        ) from None
    _require_text(text)

    text = text.replace(_BYTE_ORDER_CHARACTER, "").rstrip(_DOS_END_OF_FILE)
    return _LINE_ENDING.sub("\n", text)


def _detect_unicode(content: bytes) -> str | None:
    """Return the Unicode encoding that the bytes are in, or None if they are in none."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding

    even_bytes = content[0:_UTF16_SAMPLE_BYTES:2]
    odd_bytes = content[1:_UTF16_SAMPLE_BYTES:2]
    if _is_utf16(high_bytes=odd_bytes, low_bytes=even_bytes):
        return "utf-16-le"
    if _is_utf16(high_bytes=even_bytes, low_bytes=odd_bytes):
        return "utf-16-be"
    return "utf-8" if _is_meant_as_utf8(content) else None


def _is_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    """A table is mostly digits and separators, of whose two bytes only the high one is zero."""
    n_characters = len(high_bytes)
    return high_bytes.count(0) > n_characters / 2 and low_bytes.count(0) < n_characters / 20


def _is_meant_as_utf8(content: bytes) -> bool:
    """Mostly valid bytes count too: that is damaged UTF-8, which any code page would garble."""
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", errors="replace")
        n_damaged = text.count(_REPLACEMENT_CHARACTER)
        n_non_ascii = sum(1 for character in text if not character.isascii())
        n_valid = n_non_ascii - n_damaged
        return n_valid > 2 * n_damaged
    return True


def _require_text(text: str) -> None:
    control = _CONTROL_CHARACTER.search(text)
    if control:
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"Save the table as CSV or as xlsx. Line {line} holds binary data, not text."
        )
