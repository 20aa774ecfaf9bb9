"""The names of nodes and groups: how a hypothesis spells them, and how they are looked up."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from selgraph._common.errors import InputError, quote_list, suggest_nearest

MAX_CHARACTERS_SHOWN = 80  # of an unknown word, in an error
_MAX_GROUPS_SHOWN = 12


def quote_if_needed(name: str, has_groups: bool = False) -> str:
    """The name as a hypothesis has to spell it. A bar needs quotes only if there are groups."""
    delimiters = ",[]|" if has_groups else ",[]"
    can_stand_bare = (
        name != ""
        and name == name.strip()
        and not name.startswith(('"', "'"))
        and not any(delimiter in name for delimiter in delimiters)
    )
    if can_stand_bare:
        return name
    escaped = re.sub(r'(["\\])', r"\\\1", name)
    return f'"{escaped}"'


@dataclass(frozen=True)
class Names:
    """Finds a name's position among `names`. `kind` is "node" or "group", for the errors.

    A name may differ from the true one in its spacing, or in how its accents are encoded, as long
    as it is clear which is meant.
    """

    kind: str
    names: Sequence[str]

    @cached_property
    def places(self) -> dict[str, int]:
        """The position of each exact name, and of each normalised name that is unambiguous."""
        normalised = [_normalise(name) for name in self.names]
        counts = Counter(normalised)
        by_normalised = {name: place for place, name in enumerate(normalised) if counts[name] == 1}
        by_exact = {name: place for place, name in enumerate(self.names)}
        return by_normalised | by_exact

    def place(self, name: str, where: str = "") -> int:
        """The position of `name`. If there is none, the error ends with `where`."""
        for spelling in (name, _normalise(name)):
            if spelling in self.places:
                return self.places[spelling]

        if self.kind == "group":
            hint = f" The groups are {quote_list(self.names, most=_MAX_GROUPS_SHOWN)}."
        else:
            hint = suggest_nearest(name, self.names)
        shown = name[:MAX_CHARACTERS_SHOWN]
        raise InputError(f"Check the spelling. There is no {self.kind} {shown!r}.{hint}{where}")


def _normalise(name: str) -> str:
    """The name with composed accents, and with single spaces between its words."""
    return " ".join(unicodedata.normalize("NFC", name).split())
