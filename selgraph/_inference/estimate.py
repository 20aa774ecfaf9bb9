"""What every method ends in."""

from dataclasses import dataclass
from functools import cached_property

from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class Polyhedron:
    """The selection event `slack` > 0. `response` is the covariance of slack and estimate."""

    slack: Floats
    response: Floats


@dataclass(frozen=True)
class EdgeTruncation:
    """How narrowly each edge was selected. The arrays run over the support.

    The chance that an edge keeps its sign is Φ(`scores`). `shifts` (γ) has three rows: how that
    one constraint moves the edge's partial correlation, and the logs of its two diagonal entries.
    `inflation` (f) is the factor by which fitting the neighbours inflates a precision entry.
    """

    refit_pcor: Floats
    inflation: Floats
    scores: Floats
    shifts: Floats


@dataclass(frozen=True)
class PrecisionEstimate:
    """Normal with covariance `cov`; truncated to `polyhedron` if there is one.

    With `truncation`, a single entry has a law of its own.
    """

    support: Support
    params: Floats
    cov: Covariance
    polyhedron: Polyhedron | None = None
    truncation: EdgeTruncation | None = None

    @cached_property
    def blocks(self) -> Floats:
        """3 x 3 x |E|: the covariance of each entry and its two diagonal entries."""
        return self.cov.at(self.support.triples[:, None], self.support.triples)
