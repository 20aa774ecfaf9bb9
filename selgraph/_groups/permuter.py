"""The permutations of one fit: made when first asked for, and kept, since files hold no rows."""

from dataclasses import dataclass, field
from math import comb

from selgraph._common.errors import InputError
from selgraph._common.runtime import blas_threads
from selgraph._gaussian.refit import Refit, inverse
from selgraph._groups import permutation
from selgraph._groups.fit import GroupFit
from selgraph._groups.groups import Group
from selgraph._groups.permutation import N_PERM, PermutationDraws

GRAPH, ALL_PAIRS = "graph", "all_pairs"
_QUICK_VALUES = 5_000_000  # cells times pairs of nodes; more take over ten seconds


@dataclass(frozen=True)
class Permuter:
    """`groups` are those that refitted, or None once loaded. `kept` goes by family and seed."""

    fit: GroupFit
    groups: list[Group] | None
    kept: dict[tuple[str, int], PermutationDraws] = field(default_factory=dict)

    @property
    def seed(self) -> int:
        return self.fit.fits[0].settings.seed

    @property
    def usual_count(self) -> int:
        """Of permutations: the default, or all that a loaded fit has."""
        held = [each.n_perm for (_, seed), each in self.kept.items() if seed == self.seed]
        return min(held, default=N_PERM) if self.groups is None else N_PERM

    @property
    def has_all_pairs(self) -> bool:
        """Whether the test of all pairs was saved, or is quick enough to do unasked."""
        if self.groups is None:
            return (ALL_PAIRS, self.seed) in self.kept
        n_cells = sum(len(group.owners) for group in self.groups)
        return n_cells * comb(len(self.fit.refit), 2) <= _QUICK_VALUES

    def permuted(self, family: str, n_perm: int, seed: int | None = None) -> PermutationDraws:
        key = family, self.seed if seed is None else seed
        if key not in self.kept or self.kept[key].n_perm < n_perm:
            self.kept[key] = self._made(*key, n_perm)
        return self.kept[key].first(n_perm)

    def _made(self, family: str, seed: int, n_perm: int) -> PermutationDraws:
        if self.groups is None:
            held = " and ".join(
                f"up to {permuted.n_perm} with seed {key[1]}"
                for key, permuted in self.kept.items()
                if key[0] == family
            )
            raise InputError(
                "Saved results hold no rows, only the permutations made before saving: here "
                f"{held or 'none for this test'}. Fit the data again for others."
            )
        support, precision = self.fit.fits[0].estimate.support, self.fit.refit
        with blas_threads(len(support)):
            refit = Refit(support, precision, inverse(precision))
            if family == ALL_PAIRS:
                return permutation.on_all_pairs(self.groups, refit, n_perm, seed)
            return permutation.on_graph(self.groups, refit, self.fit.signs, n_perm, seed)
