"""Text and tables that pdfLaTeX sets within the page, with no package but booktabs."""

import math
import re
import unicodedata

_ASCII = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: "{" + mark + "}" for mark in "[]*'`"}  # options after \\, and ligatures
    | dict.fromkeys(map(chr, [*range(32), 127]), " ")
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
    }
)
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξοπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        r"""\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu
        \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega \Gamma \Delta \Theta
        \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega""".split(),  # noqa: SIM905
        strict=True,
    )
)
_MATH = _GREEK | {
    "µ": r"\mu", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "±": r"\pm", "×": r"\times", "−": "-",
    "√": r"\surd", "→": r"\to", "·": r"\cdot", "°": r"^\circ", "′": "'", "⁺": "^+", "⁻": "^-",
    **{mark: f"^{digit}" for digit, mark in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{mark: f"_{digit}" for digit, mark in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
_LATIN_TWINS = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")
# What LaTeX's default fonts can set as it is.
_SETTABLE = re.compile(r"(?![ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų])[À-ÖØ-öø-žȘ-ț–—‘’“”…¡¿§£€©\xa0]")

# In characters: the width of an article's page in normal and in small type; then its lines.
_PAGE, _SMALL_PAGE, _PAGE_LINES = 64, 76, 44
_LEAST_WIDTH = 10


def escaped(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(map(_spelt, unicodedata.normalize("NFC", text))))


def _spelt(mark: str) -> str:
    if (mark := mark.translate(_LATIN_TWINS)).isascii():
        return mark.translate(_ASCII)
    if mark in _MATH:
        return rf"\ensuremath{{{_MATH[mark]}}}"
    if _SETTABLE.fullmatch(mark):
        return mark
    # XeLaTeX and LuaLaTeX take any character. pdfLaTeX shows its number.
    number = f"{{[}}U+{ord(mark):04X}{{]}}"
    return rf"\ifdefined\Umathchar {mark}\else {number}\fi{{}}" if mark.isprintable() else number


def _breakable(text: str, room: int) -> str:
    """A long name may break after a mark, or failing that anywhere."""
    words = unicodedata.normalize("NFC", text).split(" ")
    return " ".join(_in_pieces(word) if _length(word) > room else escaped(word) for word in words)


def _in_pieces(word: str) -> str:
    spelt = (
        escaped(mark) + (r"\allowbreak{}" if mark in "_./-" else r"\penalty999{}") for mark in word
    )
    return "".join(spelt)


def paragraph(text: str) -> str:
    return rf"{{\raggedright {_breakable(text, _PAGE)}\par}}\smallskip"


def tabulars(title: str, header: list[list[str]], rows: list[list[str]], align: str) -> list[str]:
    """One table, or several if a page would not hold it. A wide one is small, and wraps."""
    widths = [max(map(_length, column)) for column in zip(*header, *rows, strict=True)] or [0]
    is_wide = max(sum(widths) + 2 * len(widths), _length(title)) > _PAGE
    room = _narrowed(widths, _SMALL_PAGE - len(widths)) if is_wide else widths
    parts: list[list[list[str]]] = [[]]
    n_lines = 0
    for row in rows:
        height = max(map(_n_lines, row, room))
        if parts[-1] and n_lines + height > _PAGE_LINES:
            parts.append([])
            n_lines = 0
        parts[-1].append(row)
        n_lines += height

    def line(row: list[str]) -> str:
        return " & ".join(map(_cell, row, room, align)) + r" \\"

    top = [rf"\multicolumn{{{len(align)}}}{{c}}{{{_cell(title, _SMALL_PAGE - 2, 'c')}}} \\"]
    top += [r"\toprule", *map(line, header), *[r"\midrule"] * bool(header)]
    opening, closing = rf"\begin{{tabular}}{{{align}}}", r"\end{tabular}"
    if is_wide:
        padding = 5 if sum(room) + 2 * len(room) <= _SMALL_PAGE else 2.5
        opening = rf"{{\footnotesize\setlength{{\tabcolsep}}{{{padding}pt}}{opening}"
        closing += "}"
    return ["\n".join([opening, *top, *map(line, part), r"\bottomrule", closing]) for part in parts]


def _length(text: str) -> int:
    """Capitals are wide, and a character that is shown by its number takes eight places."""
    numbered = sum(len(_spelt(mark)) > 40 for mark in text if not mark.isascii())
    return len(text) + math.ceil(0.5 * sum(map(str.isupper, text))) + 9 * numbered


def _narrowed(widths: list[int], total: int) -> list[int]:
    """The widest columns give way first."""
    caps = range(max(widths), _LEAST_WIDTH, -1)
    cap = next((c for c in caps if sum(min(c, w) for w in widths) <= total), _LEAST_WIDTH)
    return [min(cap, width) for width in widths]


def _n_lines(text: str, room: int) -> int:
    return 1 if _length(text) <= room else math.ceil(1.3 * _length(text) / room)


def _cell(text: str, room: int, side: str) -> str:
    if _length(text) <= room:
        return escaped(text)
    ragged = {"l": r"\raggedright", "r": r"\raggedleft", "c": r"\centering"}[side]
    width = rf"{room / _SMALL_PAGE:.3f}\linewidth"
    return rf"\parbox[t]{{{width}}}{{{ragged} {_breakable(text, room)}\strut}}"
