"""Finds the option that a misspelt word stands for.

Options that look alike can mean different analyses, as "listwise" and "pairwise" do. So a word is
suggested only if a slip of the finger, or an abbreviation, explains the difference.
"""

from collections.abc import Collection

from selgraph._common.usual_words import simplify

_LETTERS_PER_SLIP = 4  # so a short code, such as "BC", is never taken for another
_MOST_SLIPS = 2
_SHORTEST_ABBREVIATION = 4


def find_intended(word: str, known: Collection[str]) -> str | None:
    """Return the `known` word that this one is a misspelling of, if any."""
    typed = simplify(word)
    slips_allowed = min(len(typed) // _LETTERS_PER_SLIP, _MOST_SLIPS)
    slips = {
        candidate: _count_slips(typed, simplify(candidate))
        for candidate in known
        if abs(len(simplify(candidate)) - len(typed)) <= slips_allowed
    }
    near = [candidate for candidate, count in slips.items() if count <= slips_allowed]
    if near:
        return min(near, key=slips.__getitem__)
    return _complete(typed, known)


def _complete(typed: str, known: Collection[str]) -> str | None:
    """The word that starts with these letters, unless an unrelated one does too."""
    completions = [candidate for candidate in known if simplify(candidate).startswith(typed)]
    if len(typed) < _SHORTEST_ABBREVIATION or not completions:
        return None
    shortest = min(completions, key=len)
    is_unambiguous = all(candidate.startswith(shortest) for candidate in completions)
    return shortest if is_unambiguous else None


def _count_slips(typed: str, meant: str) -> int:
    """The fewest letters to add, drop or change, or neighbours to swap, to make the two equal."""
    # slips[i, j] is that number for the first i letters of one and the first j of the other.
    slips: dict[tuple[int, int], int] = {}
    for i in range(len(typed) + 1):
        for j in range(len(meant) + 1):
            if i == 0 or j == 0:
                slips[i, j] = i + j
                continue
            change = 0 if typed[i - 1] == meant[j - 1] else 1
            ways = [slips[i - 1, j] + 1, slips[i, j - 1] + 1, slips[i - 1, j - 1] + change]
            if i > 1 and j > 1 and typed[i - 2 : i] == meant[j - 2 : j][::-1]:
                ways.append(slips[i - 2, j - 2] + 1)
            slips[i, j] = min(ways)
    return slips[len(typed), len(meant)]
