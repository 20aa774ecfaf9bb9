"""Any text as LaTeX source that needs no package, and an estimate of how wide it will be set."""

import math
import re
import unicodedata

_BACKSLASHED = "&%$#_{}"
_BRACED = "[]*'`"  # these could be read as options after \\, or form ligatures
_CONTROL_CHARACTERS = [chr(code) for code in (*range(32), 127)]
_ASCII_COMMANDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
}
_ASCII_ESCAPES = (
    {character: "\\" + character for character in _BACKSLASHED}
    | {character: "{" + character + "}" for character in _BRACED}
    | dict.fromkeys(_CONTROL_CHARACTERS, " ")
    | _ASCII_COMMANDS
)

_GREEK = {
    "α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "δ": r"\delta", "ε": r"\varepsilon",
    "ζ": r"\zeta", "η": r"\eta", "θ": r"\theta", "ι": r"\iota", "κ": r"\kappa", "λ": r"\lambda",
    "μ": r"\mu", "ν": r"\nu", "ξ": r"\xi", "ο": "o", "π": r"\pi", "ρ": r"\rho", "ς": r"\varsigma",
    "σ": r"\sigma", "τ": r"\tau", "υ": r"\upsilon", "φ": r"\varphi", "χ": r"\chi", "ψ": r"\psi",
    "ω": r"\omega",
    "Γ": r"\Gamma", "Δ": r"\Delta", "Θ": r"\Theta", "Λ": r"\Lambda", "Ξ": r"\Xi", "Π": r"\Pi",
    "Σ": r"\Sigma", "Υ": r"\Upsilon", "Φ": r"\Phi", "Ψ": r"\Psi", "Ω": r"\Omega",
}  # fmt: skip
_SYMBOLS = {
    "µ": r"\mu", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "±": r"\pm", "×": r"\times", "−": "-",
    "√": r"\surd", "→": r"\to", "·": r"\cdot", "°": r"^\circ", "′": "'", "⁺": "^+", "⁻": "^-",
}  # fmt: skip
_SUPERSCRIPTS = {character: f"^{digit}" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_SUBSCRIPTS = {character: f"_{digit}" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_MATH = _GREEK | _SYMBOLS | _SUPERSCRIPTS | _SUBSCRIPTS
# LaTeX has no command for the Greek capitals that look like Latin ones.
_LATIN_LOOKALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
# Accented Latin letters and common punctuation, but for the letters that the first group lists.
_IN_DEFAULT_FONTS = re.compile(r"(?![ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų])[À-ÖØ-öø-žȘ-ț–—‘’“”…¡¿§£€©\xa0]")

_BREAK_AFTER = "_./-"
# In widths of an ordinary character.
_EXTRA_FOR_CAPITAL = 0.5
_EXTRA_FOR_CODE_POINT = 9


def escape(text: str) -> str:
    """The LaTeX source that prints `text`."""
    composed = unicodedata.normalize("NFC", text)
    source = "".join(_escape_character(character) for character in composed)
    return re.sub("-(?=-)", "-{}", source)  # or two hyphens would merge into a dash


def escape_with_breaks(text: str, width: int) -> str:
    """As `escape`, but a word that is longer than `width` may be broken across lines."""
    words = []
    for word in unicodedata.normalize("NFC", text).split(" "):
        if estimate_width(word) > width:
            words.append(_escape_long_word(word))
        else:
            words.append(escape(word))
    return " ".join(words)


def estimate_width(text: str) -> int:
    """The width in ordinary characters. Capitals are wider, and code points much wider."""
    n_capitals = sum(1 for character in text if character.isupper())
    n_code_points = sum(1 for character in text if _needs_unicode_engine(character))
    extra = math.ceil(_EXTRA_FOR_CAPITAL * n_capitals) + _EXTRA_FOR_CODE_POINT * n_code_points
    return len(text) + extra


def _escape_long_word(word: str) -> str:
    """The word may break after punctuation, or failing that anywhere."""
    pieces = []
    for character in word:
        pieces.append(escape(character))
        pieces.append(r"\allowbreak{}" if character in _BREAK_AFTER else r"\penalty999{}")
    return "".join(pieces)


def _escape_character(character: str) -> str:
    source = _spell_for_pdflatex(character)
    if source is not None:
        return source
    # XeLaTeX and LuaLaTeX take any character. pdfLaTeX shows its code point, as [U+4E2D].
    code_point = "{[}" + f"U+{ord(character):04X}" + "{]}"
    if not character.isprintable():
        return code_point
    return rf"\ifdefined\Umathchar {character}\else {code_point}\fi{{}}"


def _needs_unicode_engine(character: str) -> bool:
    return character.isprintable() and _spell_for_pdflatex(character) is None


def _spell_for_pdflatex(character: str) -> str | None:
    """The source for one character, or None if the default fonts lack it."""
    if character.isascii():
        return _ASCII_ESCAPES.get(character, character)
    if character in _LATIN_LOOKALIKES:
        return _LATIN_LOOKALIKES[character]
    if character in _MATH:
        return r"\ensuremath{" + _MATH[character] + "}"
    if _IN_DEFAULT_FONTS.fullmatch(character):
        return character
    return None
