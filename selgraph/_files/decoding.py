"""From bytes to text."""

import codecs
import re
import unicodedata

from selgraph._errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# In order of preference, where the detector cannot tell them apart.
_CODE_PAGES = [
    f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 932, 936, 949, 950)
]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][@-~\x80-\xff]*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")


def decode(content: bytes, encoding: str | None) -> str:
    """The text, with every line ending in a newline character."""
    encoding = encoding or _unicode_form(content)
    if encoding is None:
        _require_text(content.decode("latin-1"))
        encoding = _code_page(content)
    try:
        text = content.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(f"encoding={encoding!r} is not a known text encoding.") from None
    except UnicodeDecodeError as error:
        line = _line(content, error.start)
        raise InputError(
            f"Line {line} is not {encoding} text. Correct it, or pass the right encoding."
        ) from None
    _require_text(text)
    return re.sub("\r*\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))


def _unicode_form(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 are every other byte.
    even, odd = content[:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > 10 * others.count(0):
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        lenient = content.decode("utf-8", "replace")
        sound = sum(not mark.isascii() for mark in lenient) - lenient.count("\ufffd")
        # Mostly sound means damaged UTF-8, which any code page would garble.
        return "utf-8" if sound > 2 * lenient.count("\ufffd") else None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """A code page leaves no mark, so the guess is always announced."""
    from charset_normalizer import from_bytes

    words = {match[0]: match.start() for match in reversed(list(_FOREIGN_WORD.finditer(content)))}
    first = min(words, key=words.__getitem__)
    line = _line(content, words[first])
    # The numbers of a table would drown the few words that carry evidence.
    sample = b" ".join(words)
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {
        codecs.lookup(name).name.replace("gbk", "cp936"): match.chaos
        for match in matches
        for name in match.could_be_from_charset
    }
    if not (known := [name for name in _CODE_PAGES if name in chaos]):
        raise InputError(f"Line {line} is in an unknown encoding. Pass encoding, or save as UTF-8.")
    encoding = min(
        known, key=lambda name: (_odd_words(sample.decode(name)), name != "cp1252", chaos[name])
    )
    warn(
        f"The file is not UTF-8, and was read as {encoding}: line {line} has "
        f"{first.decode(encoding, 'replace')[:40]!r}. If that is misspelt, pass the right encoding."
    )
    return encoding


def _odd_words(text: str) -> int:
    """Counts the signs of a wrong code page that the detector misses in a few short words."""
    count = 0
    for word in re.split("[ _|]", text):
        letters = [mark for mark in word if mark.isalpha()]
        is_latin = {unicodedata.name(mark, "").startswith("LATIN") for mark in letters}
        count += (
            (len(is_latin) > 1 and "W" not in map(unicodedata.east_asian_width, word))
            or (is_latin == {True} and len(word) > 2 and not any(map(str.isascii, word)))
            or any(not (mark.isalpha() or mark.isascii() or mark in "’–—°·") for mark in word[1:-1])
        )
    return count


def _require_text(text: str) -> None:
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"Line {line} holds binary data, not text. Save the table as CSV or as xlsx."
        )


def _line(content: bytes, offset: int) -> int:
    return len((content[:offset] + b".").splitlines())
