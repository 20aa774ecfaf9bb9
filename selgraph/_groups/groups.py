"""The samples of several groups, and which of their rows or clusters belong together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from selgraph._common.errors import FitError, InputError
from selgraph._common.memory import require_memory
from selgraph._common.seeds import Stream, generator
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.scaling import deviation_products, to_correlation
from selgraph._gaussian.support import Support
from selgraph._samples.sample import MIN_ROWS, Sample, SamplingUnits
from selgraph._settings import Settings


@contextmanager
def in_group(label: str) -> Iterator[None]:
    try:
        yield
    except (InputError, FitError) as error:
        raise type(error)(f"In group {label!r}: {error}") from None


@dataclass(frozen=True)
class Group:
    """A cell is one of the sample's units: a row or a cluster.

    `sizes` count each cell's rows. `owners` number the independent units of the whole study: a
    person seen twice, or a site with patients and controls, owns a cell in several groups.
    """

    label: str
    sample: Sample
    owners: Ints
    sizes: Ints

    @property
    def units(self) -> SamplingUnits:
        assert self.sample.units is not None
        return self.sample.units

    @cached_property
    def corr(self) -> Floats:
        return to_correlation(self.sample.cov)

    def influence(self, entries: Support) -> Floats:
        """Cells by entries of the covariance."""
        size = len(self.owners) * len(entries)
        require_memory(6 * size, "Comparing groups", "Use a larger lam, or fewer nodes.")
        return np.vstack(list(self.units.influence(entries)))

    def corr_influence(self, entries: Support, corr: Floats) -> Floats:
        """The same for correlations near `corr`. The entries must include the diagonal."""
        influence = self.influence(entries) / entries.take(deviation_products(self.sample.cov))
        on_variances, half = influence[:, entries.diagonal], entries.take(corr) / 2
        for ends in (entries.rows, entries.cols):
            influence -= half * on_variances[:, ends]
        return influence

    def part(self, is_taken: np.ndarray, share: float) -> "Group":
        chosen = np.flatnonzero(is_taken[self.owners])
        least = MIN_ROWS + len(self.units) - self.units.n_free
        with in_group(self.label):
            if len(chosen) < least:
                raise InputError(
                    f"split={share:g} leaves {len(chosen)} {self.units.name} in a part; each part "
                    f"needs at least {least}."
                )
            sample = self.units.part(chosen)
        return replace(self, sample=sample, owners=self.owners[chosen], sizes=self.sizes[chosen])


def are_linked(groups: list[Group]) -> bool:
    return bool(np.bincount(np.concatenate([group.owners for group in groups])).max() > 1)


def shared_cells(first: Group, second: Group) -> tuple[Ints, Ints]:
    """The places, in each group, of the cells whose owner is in both."""
    return np.intersect1d(first.owners, second.owners, return_indices=True)[1:]


def split(groups: list[Group], settings: Settings) -> tuple[list[Group], list[Group]]:
    """Owners stay whole, and those who are in the same groups are split in the given share."""
    n_owners = 1 + max(group.owners.max() for group in groups)
    membership = np.zeros((n_owners, len(groups)), dtype=bool)
    for column, group in zip(membership.T, groups, strict=True):
        column[group.owners] = True
    kinds = np.unique(membership, axis=0, return_inverse=True)[1].ravel()
    rng, selects = generator(settings.seed, Stream.SPLIT), np.zeros(n_owners, dtype=bool)
    for kind in np.unique(kinds):
        alike = rng.permutation(np.flatnonzero(kinds == kind))
        selects[alike[: round(settings.split * len(alike))]] = True
    selecting = [group.part(selects, settings.split) for group in groups]
    return selecting, [group.part(~selects, settings.split) for group in groups]
