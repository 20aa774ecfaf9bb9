"""Messages name Python's calls and arguments. A dialect respells them for another interface."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

ARGUMENTS = (
    "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
    "value_labels", "correlation", "ordinal", "missing", "clusters", "groups", "paired",
    "standardize", "communities", "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega", "alpha", "weights", "adjust", "n_perm",
    "nobs", "nodes", "ebic_gamma", "design", "lags",
)  # fmt: skip

# These two hold the user's own text. They are matched only so that nothing in them is respelt.
_QUOTED_TEXT = r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")"""
_INDENTED_LINE = r"\n    .*"
_VALUE = r"(?P<value>'[^']*'|\w+(?:\.[0-9]+)?)"


@dataclass(frozen=True)
class Dialect:
    """The words of one interface. Call it on a message to respell that.

    Attributes
    ----------
    phrases
        Python's phrases, each with the text that replaces it whole.
    spell_argument
        Given an argument's name, and its value if the message has one, returns its spelling.
    arguments
        The names that count as arguments when "=" follows them.
    """

    phrases: Mapping[str, str]
    spell_argument: Callable[[str, str | None], str]
    arguments: Sequence[str] = ARGUMENTS

    def __call__(self, message: str) -> str:
        return self._pattern.sub(self._respell, message)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        names = "|".join(self.arguments)
        longest_first = sorted(self.phrases, key=len, reverse=True)
        phrases = "|".join(map(re.escape, longest_first))
        # An argument gives way to a phrase that holds it with its value, as design=Panel() does.
        unless_in_phrase = "".join(f"(?!{re.escape(text)})" for text in self.phrases if "=" in text)
        # Neither may be part of a longer word, or of a file's name.
        argument = rf"(?<![\w/.-]){unless_in_phrase}(?P<name>{names})=(?![=\[]){_VALUE}?"
        phrase = rf"(?<![\w/-])(?P<phrase>{phrases})(?!(?<=\w)(?:[\w/-]|\.\w))"
        return re.compile("|".join([_QUOTED_TEXT, _INDENTED_LINE, argument, phrase]))

    def _respell(self, match: re.Match[str]) -> str:
        if match["phrase"]:
            return self.phrases[match["phrase"]]
        if match["name"]:
            return self.spell_argument(match["name"], match["value"])
        return match[0]
