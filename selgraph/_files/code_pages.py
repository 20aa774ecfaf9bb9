"""Guesses the code page of a text file that is not Unicode.

A table has few words beyond ASCII, often too few for a general detector. So each code page is
ranked by how oddly it spells those words, and the detector only breaks ties.
"""

import codecs
import re
import unicodedata
from itertools import islice, pairwise
from typing import NamedTuple

from selgraph._data.provenance import Log
from selgraph._files.grid import MAX_QUOTED_LENGTH

_WESTERN_WINDOWS = "cp1252"
# In order of preference, where the spelling does not tell them apart.
_CODE_PAGES = (
    _WESTERN_WINDOWS, "mac_roman", "cp1250", "cp932", "gbk", "cp1251", "cp949", "cp950",
    "cp1253", "cp1254", "cp1257", "cp1255", "cp1256",
)  # fmt: skip


class _EverydayBytes(NamedTuple):
    """The bytes of the characters in everyday use, in a code page with two to a character."""

    first: range
    lowest_second: int


_DOUBLE_BYTE_PAGES = {
    "cp932": _EverydayBytes(range(0x81, 0x99), 0),  # Japanese
    "gbk": _EverydayBytes(range(0xA1, 0xD8), 0xA1),  # simplified Chinese
    "cp949": _EverydayBytes(range(0xA1, 0xC9), 0xA1),  # Korean
    "cp950": _EverydayBytes(range(0xA1, 0xC7), 0),  # traditional Chinese
}

_MAX_WORDS = 500
_MAX_ALTERNATIVES = 4
_MAX_CHAOS = 1.0  # the detector's score for text that makes no sense
_MAX_SHARE_OF_ACCENTS = 0.65
_MIXED_SCRIPTS_PENALTY = 2
_SYMBOLS_WITHIN_WORDS = "’–—°·"
_SYMBOLS_AROUND_WORDS = "‘“”²³€£"

_NON_ASCII_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][@-~\x80-\xff]*")
_NON_ASCII_BESIDE_A_LETTER = re.compile(r"[^\x00-\x7f][a-z]|[a-z][^\x00-\x7f]")


class _Rank(NamedTuple):
    """How unlikely a code page is. Each field breaks the ties of those before it."""

    n_oddities: int
    is_uncommon: bool
    chaos: float


def guess_code_page(content: bytes, log: Log) -> str:
    """Return the likeliest code page. A file cannot confirm it, so the guess is always a doubt."""
    words = list(islice(_NON_ASCII_WORD.finditer(content), _MAX_WORDS))
    # The numbers of a table would drown the few words that carry evidence.
    sample = b" ".join(dict.fromkeys(word.group() for word in words))
    best, *others = _rank_code_pages(sample)

    example = words[0].group()
    line = line_at(content, words[0].start())
    alternatives = [f"{page} ({_quote(example, page)})" for page in others[:_MAX_ALTERNATIVES]]
    listed = ", ".join(alternatives) if alternatives else "none"
    log.doubt(
        "encoding-guessed",
        f"Check the spelling of {_quote(example, best)} on line {line}, and pass the right "
        f"encoding= if it is wrong. The file is not UTF-8, and was read as {best}. The next most "
        f"likely are {listed}.",
    )
    return best


def line_at(content: bytes, offset: int) -> int:
    """The number of the line that holds the byte at `offset`, counted from 1."""
    # The full stop stands for that byte, so that a line which starts with it is counted.
    return len((content[:offset] + b".").splitlines())


def _quote(word: bytes, code_page: str) -> str:
    return repr(word.decode(code_page, errors="replace")[:MAX_QUOTED_LENGTH])


def _rank_code_pages(sample: bytes) -> list[str]:
    """Return those that can decode the sample, the likeliest first. mac_roman always can."""
    chaos = _measure_chaos(sample)
    ranks = {}
    for page in _CODE_PAGES:
        try:
            text = sample.decode(page)
        except UnicodeDecodeError:
            continue
        ranks[page] = _Rank(
            n_oddities=sum(_count_oddities(word, page) for word in re.split("[ _|]", text)),
            is_uncommon=page != _WESTERN_WINDOWS,
            chaos=chaos.get(codecs.lookup(page).name, _MAX_CHAOS),
        )
    return sorted(ranks, key=lambda page: ranks[page])


def _measure_chaos(sample: bytes) -> dict[str, float]:
    """Return the detector's score for each code page, under Python's own name for the codec."""
    from charset_normalizer import from_bytes

    chaos = {}
    for match in from_bytes(sample, cp_isolation=list(_CODE_PAGES), threshold=_MAX_CHAOS):
        for page in match.could_be_from_charset:
            chaos[codecs.lookup(page).name] = match.chaos
    return chaos


def _count_oddities(word: str, code_page: str) -> int:
    """Count the signs that a word was decoded with the wrong code page."""
    non_ascii = [character for character in word if not character.isascii()]
    if code_page in _DOUBLE_BYTE_PAGES:
        rare = [character for character in non_ascii if not _is_everyday(character, code_page)]
        return len(rare) + len(_NON_ASCII_BESIDE_A_LETTER.findall(word))

    n_oddities = _count_inner_capitals(word) + _count_stray_symbols(word, non_ascii)
    letters = [character for character in word if character.isalpha()]
    latin = [letter for letter in letters if unicodedata.name(letter, "").startswith("LATIN")]
    is_mostly_accents = len(non_ascii) > max(2, _MAX_SHARE_OF_ACCENTS * len(word))
    if 0 < len(latin) < len(letters):
        n_oddities += _MIXED_SCRIPTS_PENALTY
    elif latin and is_mostly_accents:
        n_oddities += 1
    return n_oddities


def _is_everyday(character: str, code_page: str) -> bool:
    encoded = character.encode(code_page, errors="replace")
    if len(encoded) != 2:
        return False
    everyday = _DOUBLE_BYTE_PAGES[code_page]
    return encoded[0] in everyday.first and encoded[1] >= everyday.lowest_second


def _count_inner_capitals(word: str) -> int:
    """Count the capitals that follow a small letter. Plain camelCase is not odd."""
    return sum(
        1
        for before, after in pairwise(word)
        if before.islower() and after.isupper() and not (before + after).isascii()
    )


def _count_stray_symbols(word: str, non_ascii: list[str]) -> int:
    symbols = [
        character
        for character in non_ascii
        if not character.isalpha() and character not in _SYMBOLS_WITHIN_WORDS
    ]
    ends = {word[:1], word[-1:]}
    return len(symbols) - len(ends.intersection(_SYMBOLS_AROUND_WORDS))
