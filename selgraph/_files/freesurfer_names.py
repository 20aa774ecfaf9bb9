"""What the column headings of FreeSurfer and ENIGMA mean, and which of them name regions."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from selgraph._data.cortex import LOBES
from selgraph._data.known_names import BRAIN_TOTAL

MEASURE = re.compile(
    "thicknessstd|thickness|area|volume|meancurv|gauscurv|foldind|curvind|thickavg|surfavg"
)
# Such as lh_precentral_thickness, L_precentral_thickavg or Left-Amygdala. Any text matches.
_HEADING = re.compile(
    r"(?P<side>[lr]h_|[LR]_|Left-|Right-)?"
    r"(?P<name>.*?)"
    rf"(?:_(?P<measure>{MEASURE.pattern})(?:\.\w+)?)?",
    re.DOTALL | re.IGNORECASE,
)
_ENIGMA_VOLUME = re.compile(r"(?P<side>[LR])(?P<name>LatVent|thal|caud|put|pal|hippo|amyg|accumb)")
_HEMISPHERE_TOTALS = ("MeanThickness", "WhiteSurfArea")
_MIDLINE_STRUCTURE = re.compile(r"[34](rd|th)-Ventricle|Brain-Stem|CSF|CC_.*|Optic-Chiasm")
# These volumes are often 0 for everyone.
_NOT_A_STRUCTURE = re.compile(r".*(hypointensities|vessel|5th-Ventricle)")


@dataclass(frozen=True)
class Heading:
    """The parts of a heading such as lh_precentral_thickness. `side` is "L", "R" or None."""

    side: str | None
    name: str
    measure: str | None


@dataclass(frozen=True)
class ColumnRoles:
    """The new name of each region and of each covariate, by its heading in the file."""

    regions: dict[str, str]
    covariates: dict[str, str]


def parse_heading(text: str) -> Heading:
    volume = _ENIGMA_VOLUME.fullmatch(text)
    if volume:
        return Heading(volume["side"], volume["name"], measure=None)
    parts = _HEADING.fullmatch(text)
    assert parts is not None
    side = parts["side"][0].upper() if parts["side"] else None
    return Heading(side, parts["name"], parts["measure"])


def count_region_names(texts: Iterable[str]) -> int:
    """Count the texts that are marked with a side, or are regions of the Desikan-Killiany atlas."""
    headings = map(parse_heading, texts)
    return sum(1 for heading in headings if heading.side or f"{heading.name}_L" in LOBES)


def classify_columns(columns: Iterable[str], table_side: str | None) -> ColumnRoles:
    """Tell the regions from the covariates. `table_side` is the side of unmarked regions, if any.

    Where some columns are marked with a side, an unmarked one is no region, unless it lies on the
    midline.
    """
    headings = {column: parse_heading(column) for column in columns}
    has_marked_columns = any(heading.side for heading in headings.values())
    regions = {}
    covariates = {}
    for column, heading in headings.items():
        if heading.name in _HEMISPHERE_TOTALS:
            covariates[column] = _name_with_side(heading, table_side)
        elif BRAIN_TOTAL.fullmatch(column) or _NOT_A_STRUCTURE.fullmatch(column):
            covariates[column] = column
        elif heading.side or _MIDLINE_STRUCTURE.fullmatch(column) or not has_marked_columns:
            regions[column] = _name_with_side(heading, table_side)
        else:
            covariates[column] = column
    return ColumnRoles(regions, covariates)


def _name_with_side(heading: Heading, table_side: str | None) -> str:
    if heading.side:
        return f"{heading.name}_{heading.side}"
    if table_side:
        return f"{heading.name}_{table_side}"
    return heading.name
