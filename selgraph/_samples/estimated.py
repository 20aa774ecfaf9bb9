"""From observations and a kind of correlation to a `Sample`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from selgraph._common.errors import InputError, PartError
from selgraph._common.runtime import progress
from selgraph._common.types import Floats, Ints
from selgraph._gaussian.definiteness import (
    describe_indefiniteness,
    is_indefinite,
)
from selgraph._gaussian.support import Support
from selgraph._samples.correlations.fiml import Fiml
from selgraph._samples.correlations.pearson import Pearson
from selgraph._samples.correlations.polychoric import Polychoric
from selgraph._samples.correlations.spearman import Spearman
from selgraph._samples.designs.clustered import Clusters
from selgraph._samples.observations import CorrelationEstimator, Observations
from selgraph._samples.sample import MIN_ROWS, Sample

KINDS: dict[str, Callable[[Observations], CorrelationEstimator]] = {
    "pearson": Pearson,
    "spearman": Spearman,
    "polychoric": Polychoric,
    "fiml": Fiml,
}
# Entries a node whose influence is held, and made at once: memory grows as n p, not n p².
_HELD_PER_NODE, _MADE_PER_NODE = 16, (2, 4)
_VALUES_PER_PART = 1_000_000  # with many rows, parts are as narrow as they may be
_UNITS_PER_BLOCK = 2048


@dataclass(frozen=True)
class EstimatedCorrelations:
    """The `Units` behind a matrix that is not a mean of products of independent rows.

    The columns count as divided by `scales`. Calibration adds a `shift` to the matrix.
    """

    kind: str
    data: Observations
    clusters: Clusters
    measure: CorrelationEstimator
    scales: Floats
    shift: Floats | float = 0.0

    @classmethod
    def of(cls, kind: str, data: Observations) -> "EstimatedCorrelations":
        clusters = Clusters(data)
        notes = clusters.notes()  # first, since it refuses pairs that have no correlation
        measure = KINDS[kind](data)
        measure.notes += notes
        return cls(kind, data, clusters, measure, _deviations(measure))

    @property
    def name(self) -> str:
        return self.clusters.name

    @property
    def n_free(self) -> int:
        return self.clusters.n_free

    @cached_property
    def row_level(self) -> "EstimatedCorrelations | None":
        if self.data.clusters is None:
            return None
        rows = replace(self.data, clusters=None)
        return replace(self, data=rows, clusters=Clusters(rows))

    def __len__(self) -> int:
        return len(self.clusters)

    @property
    def cov(self) -> Floats:
        return self.measure.corr * self._units + self.shift

    def sample(self) -> Sample:
        notes = tuple(self.measure.notes + self._indefinite_notes())
        nobs, of_means = self._effective_nobs(), self.clusters.nobs_of_means
        return Sample(self.cov, nobs, self, notes, of_means, information_varies_by_pair=True)

    def redrawn(self, chosen: Ints) -> "EstimatedCorrelations":
        """The same estimate from some units, in the same scales."""
        part = EstimatedCorrelations.of(self.kind, self.clusters.take(chosen))
        return replace(part, scales=self.scales, shift=self.shift)

    def part(self, chosen: Ints) -> Sample:
        where = f"In a part of the split, with {len(chosen)} {self.name}: "
        try:
            sample = self.redrawn(chosen).sample()
        except InputError as error:
            raise PartError(f"{where}{error} method='fission' keeps all the rows.") from None
        return replace(sample, notes=tuple(where + note for note in sample.notes))

    def influence(self, entries: Support) -> Iterator[Floats]:
        """A measure yields all rows of a few entries, so a dense graph takes several passes."""
        step = max(len(self.data) * len(self.data.nodes) * _HELD_PER_NODE // len(entries), 1)
        for start in progress(range(0, len(self), step), "robust variances"):
            held = np.empty((min(step, len(self) - start), len(entries)), order="F")
            for part in self._parts(entries):
                held[:, part] = self._of_entries(entries[part])[start : start + step]
            yield from np.split(held, range(_UNITS_PER_BLOCK, len(held), _UNITS_PER_BLOCK))

    @property
    def _units(self) -> Floats:
        ratios = _deviations(self.measure) / self.scales
        return np.outer(ratios, ratios)

    def _parts(self, entries: Support) -> list[slice]:
        least, most = (share * len(self.data.nodes) for share in _MADE_PER_NODE)
        width = min(max(_VALUES_PER_PART // len(self.data), least), most)
        return [slice(start, start + width) for start in range(0, len(entries), width)]

    def _of_entries(self, entries: Support) -> Floats:
        influence, edges = np.zeros((len(self.data), len(entries)), order="F"), entries.edges
        influence[:, edges] = self.measure.influence(entries[edges])
        if (scales := self.measure.scales) is not None:
            scales.add_influence(influence, entries, entries.take(self.measure.corr))
            influence *= entries.take(self._units)
        return self.clusters.sums(influence)

    def _effective_nobs(self) -> int:
        """As many complete Gaussian rows would give the correlations their mean variance."""
        corr = self.measure.corr
        pairs, total = Support.of(1 - np.eye(len(corr))), 0.0
        for part in progress(self._parts(pairs), "effective n"):
            sums = self.clusters.sums(self.measure.influence(pairs[part]))
            gaussian = (1 - pairs[part].take(corr) ** 2) ** 2
            total += np.sum(np.einsum("ij,ij->j", sums, sums) / gaussian)
        n_rows = len(self.data) - self.data.rank
        return max(round(len(pairs) / max(total, len(pairs) / n_rows)), MIN_ROWS)

    def _indefinite_notes(self) -> list[str]:
        if not is_indefinite(self.measure.corr):
            return []
        flaw = describe_indefiniteness(self.measure.corr, self.data.nodes)
        return [
            f"The correlation matrix is not positive definite ({flaw}). It is used as it is, which "
            "is sound while a refit exists."
        ]


def _deviations(measure: CorrelationEstimator) -> Floats:
    return np.ones(len(measure.corr)) if measure.scales is None else measure.scales.deviations
