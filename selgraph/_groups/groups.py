"""The samples of several groups, and which of their rows or clusters belong together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from selgraph._common.errors import FitError, InputError
from selgraph._common.memory import require_memory
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Bools, Floats, Ints
from selgraph._gaussian.scaling import deviation_products, to_correlation
from selgraph._gaussian.support import Support
from selgraph._samples.sample import CollectedUnits, Sample

_INFLUENCE_COPIES = 6  # how many arrays of that size a comparison holds at once


@contextmanager
def in_group(label: str) -> Iterator[None]:
    """Add the group's name to any error for users."""
    try:
        yield
    except (InputError, FitError) as error:
        raise type(error)(f"In group {label!r}: {error}") from None


@dataclass(frozen=True, kw_only=True)
class Group:
    """One group's sample, and how its units are tied to those of other groups.

    A cell is one unit of this sample: a row or a cluster. An owner is an independent unit of the
    whole study. A person who is seen twice, or a site with patients and controls, owns a cell in
    several groups.

    Attributes
    ----------
    owners
        The number of each cell's owner.
    sizes
        How many rows each cell has, or what they weigh.
    """

    label: str
    sample: Sample
    owners: Ints
    sizes: Floats

    @classmethod
    def from_rows(cls, label: str, sample: Sample, owner_of_row: Ints) -> Self:
        design = sample.collected_units.design
        owners = design.find_owners(owner_of_row)
        return cls(label=label, sample=sample, owners=owners, sizes=design.unit_sizes)

    @property
    def units(self) -> CollectedUnits:
        return self.sample.collected_units

    @cached_property
    def corr(self) -> Floats:
        return to_correlation(self.sample.cov)

    def influence(self, entries: Support) -> Floats:
        """Each cell's influence on these entries of the covariance, as cells by entries."""
        n_floats = _INFLUENCE_COPIES * len(self.owners) * len(entries)
        require_memory(n_floats, "Comparing groups", "Use a larger lam, or fewer nodes.")
        return np.vstack(list(self.units.influence(entries)))

    def corr_influence(self, entries: Support, corr: Floats) -> Floats:
        """The same for correlations that are near `corr`. The entries must include the diagonal."""
        influence = self.influence(entries) / entries.take(deviation_products(self.sample.cov))
        on_variances = influence[:, entries.diagonal]
        half_corr = entries.take(corr) / 2
        influence -= half_corr * on_variances[:, entries.rows]
        influence -= half_corr * on_variances[:, entries.cols]
        return influence


def are_linked(groups: list[Group]) -> bool:
    """Whether some owner has a cell in more than one group."""
    owners = np.concatenate([group.owners for group in groups])
    return bool(np.bincount(owners).max() > 1)


def shared_cells(first: Group, second: Group) -> tuple[Ints, Ints]:
    """The places, in each group, of the cells whose owner is in both."""
    _, in_first, in_second = np.intersect1d(first.owners, second.owners, return_indices=True)
    return in_first, in_second


def split_groups(groups: list[Group], share: float, seed: int) -> tuple[list[Group], list[Group]]:
    """Return the part of each group that selects, and the part that refits.

    Owners stay whole. Those who are in the same groups are split in the given `share`.
    """
    rng = generator(seed, Stream.SPLIT)
    selects = _choose_selecting_owners(groups, share, rng)
    selecting = [_take_part(group, selects, share) for group in groups]
    refitting = [_take_part(group, ~selects, share) for group in groups]
    return selecting, refitting


def _choose_selecting_owners(groups: list[Group], share: float, rng: np.random.Generator) -> Bools:
    n_owners = 1 + max(group.owners.max() for group in groups)
    selects = np.zeros(n_owners, dtype=bool)
    design = groups[0].units.design
    if not design.has_exchangeable_units:  # every group then has all of the design's units
        units, _ = design.split(rng, share)
        selects[groups[0].owners[units]] = True
        return selects

    membership = np.zeros((n_owners, len(groups)), dtype=bool)
    for place, group in enumerate(groups):
        membership[group.owners, place] = True
    patterns, pattern_of_owner = np.unique(membership, axis=0, return_inverse=True)
    for pattern in range(len(patterns)):
        owners = rng.permutation(np.flatnonzero(pattern_of_owner == pattern))
        selects[owners[: round(share * len(owners))]] = True
    return selects


def _take_part(group: Group, is_owner_taken: Bools, share: float) -> Group:
    cells = np.flatnonzero(is_owner_taken[group.owners])
    units = group.units
    with in_group(group.label):
        if len(cells) < units.fewest_in_part:
            raise InputError(
                f"Choose another value of split, or use the default method. split={share:g} "
                f"leaves {len(cells)} {units.design.unit_name} in a part; each part needs at "
                f"least {units.fewest_in_part}."
            )
        sample = units.take_part(cells)
    sizes = sample.collected_units.design.unit_sizes
    return replace(group, sample=sample, owners=group.owners[cells], sizes=sizes)
