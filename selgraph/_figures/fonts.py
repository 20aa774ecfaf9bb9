"""The fonts of matplotlib's figures.

Finds installed fonts for the letters that matplotlib's own font lacks, such as Chinese ones, and
has PDF files embed fonts in the form that journals ask for.
"""

import logging
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial, wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from selgraph._common.errors import warn
from selgraph._common.notes import warning_note

if TYPE_CHECKING:  # matplotlib is optional
    from matplotlib.figure import Figure
    from matplotlib.font_manager import FontProperties
    from matplotlib.text import Text

_Draw = TypeVar("_Draw", bound=Callable[..., Any])

_FIRST_WITH_TEXT_LAYOUT = (3, 11)  # this matplotlib joins letters, and writes from right to left
_RIGHT_TO_LEFT = ("R", "AL")  # Unicode's classes, for Hebrew and Arabic
_INDIC_LETTERS = range(0x0900, 0x0E00)
_TRUE_TYPE = 42  # PostScript's number for such fonts
_REGULAR = 400  # the weight of text that is not bold
_PLACEHOLDER_FONT = "lastresort"  # it claims every letter, and draws a box for each

# Neither note names a letter, so that all figures of a report give the same one.
_NO_FONT = warning_note(
    "missing-font",
    "Install a font for the script of your names, such as Noto Sans CJK for Chinese, Japanese and "
    "Korean, or rename them. No installed font has some of their letters, so figures show boxes "
    "for those. Tables are not affected.",
)
_NO_TEXT_LAYOUT = warning_note(
    "misdrawn-script",
    "Upgrade matplotlib to version 3.11 or later, or rename the nodes. Older versions draw Arabic, "
    "Hebrew and the scripts of India with their letters unjoined or in the wrong order. Tables are "
    "not affected.",
)


def with_fonts_for_names(draw: _Draw) -> _Draw:
    """Decorator for a function that draws the user's names, and returns one Axes or several."""

    @wraps(draw)
    def draw_legibly(*arguments: Any, **keywords: Any) -> Any:
        drawn = draw(*arguments, **keywords)
        from matplotlib.text import Text

        axes = np.ravel(np.array(drawn, dtype=object))
        # The key and the shared labels are outside those Axes.
        figures = dict.fromkeys(ax.figure for ax in axes)
        _supply_fonts([text for figure in figures for text in figure.findobj(Text)])
        return drawn

    return cast(_Draw, draw_legibly)


def measure_longest(names: Iterable[str]) -> int:
    """The length of the longest name, in which a wide letter, as in Chinese, counts twice."""
    widths = [
        sum(2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1 for letter in name)
        for name in names
    ]
    return max(widths, default=0)


def embed_true_type(figure: "Figure") -> None:
    """Have `savefig` put editable TrueType fonts in a PDF, and not Type 3, which journals refuse.

    matplotlib reads that setting only when it saves, and it is not ours to change for all figures.
    """
    vars(figure)["savefig"] = partial(_save_with_true_type, figure)


def _save_with_true_type(figure: "Figure", fname: Any, **options: Any) -> None:
    import matplotlib
    from matplotlib.backends.backend_pdf import PdfPages

    # PdfPages writes its fonts later, and they must be of the type that its pages were drawn with.
    is_safe = not isinstance(fname, PdfPages) and _has_only_true_type(figure)
    with matplotlib.rc_context({"pdf.fonttype": _TRUE_TYPE} if is_safe else {}):
        type(figure).savefig(figure, fname, **options)


def _has_only_true_type(figure: "Figure") -> bool:
    """matplotlib would embed another kind of font, such as Noto Sans CJK, as if it were one."""
    from matplotlib import font_manager
    from matplotlib.text import Text

    families = {family for text in figure.findobj(Text) for family in text.get_fontfamily()}
    for family in families:
        font = font_manager.FontProperties(family=[family])
        with suppress(ValueError):  # it is not installed, and so not used
            if not font_manager.findfont(font, fallback_to_default=False).lower().endswith(".ttf"):
                return False
    return True


def _supply_fonts(texts: "list[Text]") -> None:
    """Add fonts to the texts that need them, and warn once of what cannot be drawn."""
    import matplotlib

    beyond_ascii = [text for text in texts if not text.get_text().isascii()]
    if not beyond_ascii or matplotlib.rcParams["text.usetex"]:
        return
    lacking_by_text = {text: _find_lacking(text) for text in beyond_ascii}
    families, undrawable = _choose_families(frozenset().union(*lacking_by_text.values()))
    for text, lacking in lacking_by_text.items():
        if lacking:
            text.set_fontfamily([*text.get_fontfamily(), *families])

    letters = {letter for text in beyond_ascii for letter in text.get_text()}
    is_old = matplotlib.__version_info__[:2] < _FIRST_WITH_TEXT_LAYOUT
    if undrawable:
        _hide_warnings_of_glyphs(undrawable)
        warn(_NO_FONT)
    elif is_old and any(map(_needs_text_layout, letters)):
        warn(_NO_TEXT_LAYOUT)


def _find_lacking(text: "Text") -> frozenset[str]:
    """The visible letters of a text that none of its own fonts has."""
    lacking = frozenset(letter for letter in text.get_text() if letter.isprintable())
    for family in text.get_fontfamily():
        font = text.get_fontproperties().copy()
        font.set_family(family)
        lacking -= _find_covered(font, lacking)
    return lacking


def _find_covered(font: "FontProperties", letters: frozenset[str]) -> frozenset[str]:
    from matplotlib import font_manager

    try:
        file = font_manager.get_font(font_manager.findfont(font, fallback_to_default=False))
    except (ValueError, OSError, RuntimeError):  # it is not installed, or cannot be read
        return frozenset()
    return frozenset(letter for letter in letters if file.get_char_index(ord(letter)))


@cache
def _choose_families(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """A few families of fonts that together have the letters, and the letters that none has."""
    from matplotlib.font_manager import FontProperties

    if not letters:
        return [], letters
    covered = {
        family: _find_covered(FontProperties(family=[family], weight=weight), letters)
        for family, weight in _list_families().items()
    }
    chosen = []
    while any(own & letters for own in covered.values()):
        best = max(covered, key=lambda family: len(covered[family] & letters))
        chosen.append(best)
        _hide_remarks_on_weight(best)
        letters -= covered[best]
    return chosen, letters


def _list_families() -> dict[str, int]:
    """Each installed family's most regular weight. Those most like matplotlib's own come first."""
    from matplotlib import font_manager

    # matplotlib keeps its list on disk, and so misses a font that was installed later.
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # it cannot be read, or is a bitmap
            manager.addfont(path)

    weights: dict[str, list[int]] = {}
    for font in manager.ttflist:
        is_placeholder = _PLACEHOLDER_FONT in font.name.replace(" ", "").lower()
        if font.style == "normal" and not is_placeholder:
            weight = font_manager.weight_dict.get(str(font.weight), font.weight)
            weights.setdefault(font.name, []).append(int(weight))
    names = sorted(weights, key=lambda name: ("Sans" not in name, "Mono" in name, name))
    return {name: min(weights[name], key=lambda weight: abs(weight - _REGULAR)) for name in names}


@cache  # one filter for each family
def _hide_remarks_on_weight(family: str) -> None:
    """matplotlib logs each use of a font that lacks the exact weight, though the nearest serves."""

    def is_about_something_else(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        return "font weight" not in message or family not in message

    logging.getLogger("matplotlib.font_manager").addFilter(is_about_something_else)


def _needs_text_layout(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in _RIGHT_TO_LEFT or ord(letter) in _INDIC_LETTERS


def _hide_warnings_of_glyphs(letters: frozenset[str]) -> None:
    """matplotlib warns of each letter when the figure is shown or saved, which comes later."""
    for letter in letters:
        warnings.filterwarnings("ignore", rf"Glyph {ord(letter)} \(", UserWarning)
    warnings.filterwarnings("ignore", r"Matplotlib currently does not support \w+ natively")
