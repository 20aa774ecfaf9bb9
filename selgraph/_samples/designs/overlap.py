"""The check that missing values leave each pair of columns enough units to be correlated in."""

import numpy as np

from selgraph._common.errors import InputError
from selgraph._common.notes import Note, warning_note
from selgraph._common.types import Floats
from selgraph._samples.designs.design import SamplingDesign
from selgraph._samples.observations import Observations
from selgraph._samples.pairs import Pair, choose_remedy


def check_overlap(
    data: Observations, design: SamplingDesign, shared: Floats, *, fewest: int, enough: int
) -> list[Note]:
    """Refuse the pairs that share under `fewest` units, and note those that share under `enough`.

    `shared`, nodes by nodes, counts the units in which a pair is observed together.
    """

    def find_pairs_below(limit: int) -> list[Pair]:
        """Rarest first. If half of the units have a pair, only a small sample makes it rare."""
        is_rare = shared < min(limit, np.count_nonzero(design.unit_sizes) / 2)
        pairs = [(int(i), int(j)) for i, j in np.argwhere(np.triu(is_rare, 1))]
        return sorted(pairs, key=lambda pair: shared[pair])

    def describe(pairs: list[Pair]) -> str:
        rarest = f"{shared[pairs[0]]:.0f} {design.unit_name}"
        return f"{data.pair_names(pairs)} are observed together in as few as {rarest}"

    remedy = choose_remedy(data, "Drop one column of each pair.")
    never_together = find_pairs_below(1)
    if never_together:
        raise InputError(
            f"{remedy} {data.pair_names(never_together)} are never observed "
            "together, so the data say nothing of their correlation."
        )
    too_rare = find_pairs_below(fewest)
    if too_rare:
        raise InputError(f"{remedy} {describe(too_rare)}, and {fewest} are needed.")
    rare = find_pairs_below(enough)
    if not rare:
        return []
    text = (
        f"Read the edges of these pairs with care, or drop one column of each. {describe(rare)}, "
        "so their confidence intervals can miss their target too often."
    )
    return [warning_note("little-overlap", text)]
