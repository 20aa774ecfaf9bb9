"""What the labels of a column's categories say of their order."""

import re

_NO_ANSWER = re.compile(
    r"(i )?(do(n'?t| not)|can(not|'?t)) (know|remember|recall|say|choose)|dk|no idea|unknown"
    r"|refus(ed?|al)( to answer)?|declined?( to (answer|state))?|missing( (data|values?))?"
    r"|no (answer|response|opinion)|na|dk na|inap(plicable)?|iap|skipped|legitimate skip"
    r"|not (applicable|answered|asked|stated|ascertained|known|in universe)"
    r"|((i|i'd|i would|would) )?(prefer|rather) not (to )?\w+|does(n'?t| not) apply"
    # German, French, Spanish and Portuguese, Italian, and Dutch
    r"|wei(ß|ss) (ich )?nicht|keine (angabe|antwort)|verweigert"
    r"|(je )?ne sai[st] pas|nsp|refus|sans (objet|réponse)|non concernée?"
    r"|no (sabe|sé|contesta|responde|aplica)|não (sabe|sei|respondeu|se aplica)"
    r"|non (so|sa|risponde)|weet (ik |het )?niet|geen antwoord|niet van toepassing"
)
_CODE_BESIDE_LABEL = re.compile(r"^[\[(]?-?\d+[\])]?[\s.:=-]*|\s*[\[(].*[\])]$|[.!]$")
_BETWEEN_ALTERNATIVES = re.compile(r"\s*[/,;]\s*| or ")
_LEADING_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_NUMBERED = re.compile(r".*\d.*|(.+ )?([a-z]|[ivx]+)")  # as "3 days", "B" or "stage ii"

# Common answers, from low to high. Those that a bar separates have the same place.
_KNOWN_SCALES = (
    "strongly disagree, disagree, neutral|undecided|neither agree nor disagree, agree, "
    "strongly agree",
    "never|no, rarely|seldom, occasionally|sometimes, frequently|often|usually, very often, always",
    "absent|none, low|mild|small|light, medium|middle|mid|moderate, high|severe|large|heavy, "
    "very high|very severe|extreme",
    "poor|bad, fair|average, good, very good, excellent",
    "not at all, a little|slightly, moderately|somewhat, a lot|very much, extremely",
    "not at all, several days, more than half the days, nearly every day",
    "no, maybe|sometimes|somewhat|partly, yes",
)
_PLACES = [
    {word: place for place, words in enumerate(scale.split(", ")) for word in words.split("|")}
    for scale in _KNOWN_SCALES
]
# Fewer labels are too often in alphabetical order by chance.
_FEWEST_UNKNOWN_LABELS = 4


def find_non_answers(labels: list[str]) -> list[str]:
    """Return those of a scale's labels, given in its order, that decline to answer."""
    texts = [_normalize(label) for label in labels]
    # "Does not apply" is the end of a scale that also has "Applies fully".
    is_scale_of_applying = any("applies" in text for text in texts)
    found = []
    for place, text in enumerate(texts):
        is_midpoint = len(texts) > 2 and place == len(texts) - 1 - place
        if is_midpoint or (is_scale_of_applying and "apply" in text):
            continue
        if is_non_answer(labels[place]):
            found.append(labels[place])
    return found


def is_non_answer(label: str) -> bool:
    """Whether the label, or a part of one such as "Don't know/Not sure", declines to answer."""
    alternatives = _BETWEEN_ALTERNATIVES.split(_normalize(label).replace("n/a", "na"))
    return any(map(_NO_ANSWER.fullmatch, alternatives))


def are_misordered(labels: list[str]) -> bool:
    """Whether the labels are known answers out of their order, or else merely alphabetical."""
    texts = [_normalize(label) for label in labels]
    for place_of in _PLACES:
        places = [place_of[text] for text in texts if text in place_of]
        if len(places) >= 3:
            return places not in (sorted(places), sorted(places, reverse=True))

    lower_case = [label.lower() for label in labels]
    is_alphabetical = labels == sorted(labels) or lower_case == sorted(lower_case)
    if not is_alphabetical:
        return False
    numbers = [float(match[0]) for match in map(_LEADING_NUMBER.match, labels) if match]
    if numbers != sorted(numbers):  # as text, 10 comes before 2
        return True
    n_words = sum(1 for label in lower_case if not _NUMBERED.fullmatch(label))
    return n_words >= _FEWEST_UNKNOWN_LABELS


def _normalize(label: str) -> str:
    """The label in lower case, without a code such as "6." before it."""
    plain = re.sub("[’´`]", "'", label.lower()).replace("_", " ").strip()
    return _CODE_BESIDE_LABEL.sub("", plain).strip()
