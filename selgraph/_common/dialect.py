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
    "nobs", "nodes",
)  # fmt: skip


@dataclass(frozen=True)
class Dialect:
    """`phrases` are replaced whole. `spell` gets an argument's name, and its value if any."""

    phrases: Mapping[str, str]
    spell: Callable[[str, str | None], str]
    arguments: Sequence[str] = ARGUMENTS

    def __call__(self, message: str) -> str:
        return self._token.sub(self._reworded, message)

    @cached_property
    def _token(self) -> re.Pattern[str]:
        phrases = "|".join(map(re.escape, sorted(self.phrases, key=len, reverse=True)))
        value = r"(?P<value>'[^']*'|\w+(?:\.[0-9]+)?)"
        kinds = [
            r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")""",  # users' text stays as it is
            r"\n    .*",  # and so does a line that quotes it
            rf"(?<![\w/.-])(?P<name>{'|'.join(self.arguments)})=(?![=\[]){value}?",
            rf"(?<![\w/-])(?P<phrase>{phrases})(?!(?<=\w)(?:[\w/-]|\.\w))",
        ]
        return re.compile("|".join(kinds))

    def _reworded(self, token: re.Match[str]) -> str:
        if token["phrase"]:
            return self.phrases[token["phrase"]]
        return self.spell(token["name"], token["value"]) if token["name"] else token[0]
