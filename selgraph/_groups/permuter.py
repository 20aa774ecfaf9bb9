"""The permutations of one fit: made when first asked for, and kept, since files hold no rows."""

from dataclasses import dataclass, field
from math import comb
from typing import NamedTuple

from selgraph._common.errors import InputError
from selgraph._common.runtime import blas_threads
from selgraph._gaussian.refit import Refit, inverse
from selgraph._groups import permutation
from selgraph._groups.fit import GroupFit
from selgraph._groups.groups import Group
from selgraph._groups.permutation import N_PERM, PermutationDraws

# The two families of tests: of the selected edges, and of every pair of nodes.
GRAPH = "graph"
ALL_PAIRS = "all_pairs"
_QUICK_VALUES = 5_000_000  # cells times pairs of nodes; more take over ten seconds


class DrawsKey(NamedTuple):
    family: str
    seed: int


@dataclass(frozen=True)
class Permuter:
    """Makes and keeps permutations. `groups` are those that refitted, or None once loaded."""

    fit: GroupFit
    groups: list[Group] | None
    kept: dict[DrawsKey, PermutationDraws] = field(default_factory=dict)

    @property
    def seed(self) -> int:
        return self.fit.fits[0].settings.seed

    @property
    def default_count(self) -> int:
        """How many permutations to use unasked: the usual number, or all that a loaded fit has."""
        if self.groups is not None:
            return N_PERM
        counts = [draws.n_perm for key, draws in self.kept.items() if key.seed == self.seed]
        return min(counts, default=N_PERM)

    @property
    def has_all_pairs(self) -> bool:
        """Whether the test of all pairs was saved, or is quick enough to do unasked."""
        if self.groups is None:
            return DrawsKey(ALL_PAIRS, self.seed) in self.kept
        n_cells = sum(len(group.owners) for group in self.groups)
        return n_cells * comb(len(self.fit.refit), 2) <= _QUICK_VALUES

    def permute(self, family: str, n_perm: int, seed: int | None = None) -> PermutationDraws:
        """Return the first `n_perm` permutations of a seed, which is by default the fit's."""
        key = DrawsKey(family, self.seed if seed is None else seed)
        if key not in self.kept or self.kept[key].n_perm < n_perm:
            self.kept[key] = self._draw(key, n_perm)
        return self.kept[key].first(n_perm)

    def _draw(self, key: DrawsKey, n_perm: int) -> PermutationDraws:
        if self.groups is None:
            raise InputError(
                "Fit the data again to get these permutations. Saved results hold no raw data, "
                "only the permutations that were made before saving: here "
                f"{self._describe_kept(key.family)}."
            )
        with blas_threads(len(self.fit.support)):
            refit = Refit(self.fit.support, self.fit.refit, inverse(self.fit.refit))
            if key.family == ALL_PAIRS:
                return permutation.permute_all_pairs(self.groups, refit, n_perm, key.seed)
            return permutation.permute_edges(self.groups, refit, self.fit.signs, n_perm, key.seed)

    def _describe_kept(self, family: str) -> str:
        kept = [
            f"up to {draws.n_perm} with seed {key.seed}"
            for key, draws in self.kept.items()
            if key.family == family
        ]
        return " and ".join(kept) if kept else "none for this test"
