"""From bytes to text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import islice, pairwise

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# In order of preference, where the spelling does not tell them apart.
_CODE_PAGES = (
    "cp1252", "mac_roman", "cp1250", "cp932", "gbk", "cp1251", "cp949", "cp950",
    "cp1253", "cp1254", "cp1257", "cp1255", "cp1256",
)  # fmt: skip
# The bytes that begin an everyday character, in the code pages with two bytes to one.
_COMMON_LEADS = {
    "cp932": range(0x81, 0x99),
    "gbk": range(0xA1, 0xD8),
    "cp949": range(0xA1, 0xC9),
    "cp950": range(0xA1, 0xC7),
}
_MOST_WORDS, _MOST_RIVALS = 500, 4
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][@-~\x80-\xff]*")
_BESIDE_A_LETTER = re.compile(r"[^\x00-\x7f][a-z]|[a-z][^\x00-\x7f]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    """The text, with every line ending in a newline character."""
    encoding = encoding or _unicode_form(content)
    if encoding is None:
        _require_text(content.decode("latin-1"))
        encoding = _code_page(content, log)
    try:
        text = content.decode(encoding)
    except (LookupError, TypeError):
        raise InputError(f"encoding={encoding!r} is not a known text encoding.") from None
    except UnicodeDecodeError as error:
        line = _line(content, error.start)
        raise InputError(
            f"Line {line} is not {encoding} text. Correct it, or pass the right encoding=."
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


def _code_page(content: bytes, log: Log) -> str:
    """The one with the fewest oddities. It leaves no mark, so the guess is always announced."""
    from charset_normalizer import from_bytes

    found = list(islice(_FOREIGN_WORD.finditer(content), _MOST_WORDS))
    first, line = found[0][0], _line(content, found[0].start())
    # The numbers of a table would drown the few words that carry evidence.
    sample = b" ".join(dict.fromkeys(match[0] for match in found))
    chaos = {
        codecs.lookup(name).name: match.chaos
        for match in from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=1.0)
        for name in match.could_be_from_charset
    }
    ranks = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            oddness = sum(_oddities(word, name) for word in re.split("[ _|]", sample.decode(name)))
            ranks[name] = oddness, name != "cp1252", chaos.get(codecs.lookup(name).name, 1.0)
    best, *others = sorted(ranks, key=ranks.__getitem__)  # mac_roman decodes any bytes
    spelt = {name: repr(first.decode(name, "replace")[:40]) for name in ranks}
    rivals = ", ".join(f"{name} ({spelt[name]})" for name in others[:_MOST_RIVALS])
    log.doubt(
        f"The file is not UTF-8, and was read as {best}: line {line} has {spelt[best]}. If that is "
        f"misspelt, pass the right encoding=. The next most likely are {rivals or 'none'}."
    )
    return best


def _oddities(word: str, encoding: str) -> int:
    """Counts the signs of a wrong code page that the detector misses in a few short words."""
    foreign = [mark for mark in word if not mark.isascii()]
    if encoding in _COMMON_LEADS:
        leads, lowest_trail = _COMMON_LEADS[encoding], 0xA1 if encoding in ("gbk", "cp949") else 0
        codes = [mark.encode(encoding, "replace") for mark in foreign]
        n_rare = sum(len(c) != 2 or c[0] not in leads or c[1] < lowest_trail for c in codes)
        return n_rare + len(_BESIDE_A_LETTER.findall(word))
    letters = [mark for mark in word if mark.isalpha()]
    is_latin = {unicodedata.name(mark, "").startswith("LATIN") for mark in letters}
    is_mostly_accents = is_latin == {True} and len(foreign) > 2 and len(foreign) > 0.65 * len(word)
    inner_capitals = [
        b for a, b in pairwise(word) if a.islower() and b.isupper() and not (a + b).isascii()
    ]
    symbols = [mark for mark in foreign if not mark.isalpha() and mark not in "’–—°·"]
    n_symbols = len(symbols) - sum(mark in "‘“”²³€£" for mark in {word[:1], word[-1:]} - {""})
    return 2 * (len(is_latin) > 1) + is_mostly_accents + len(inner_capitals) + n_symbols


def _require_text(text: str) -> None:
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"Line {line} holds binary data, not text. Save the table as CSV or as xlsx."
        )


def _line(content: bytes, offset: int) -> int:
    return len((content[:offset] + b".").splitlines())
