"""The estimate that both engines return, and that all tests and intervals start from.

It is a vector of precision entries with a normal distribution. Two optional parts say how the
selection truncates that distribution. See docs/method.md, 'One edge' and 'The other methods'.
"""

from dataclasses import dataclass
from functools import cached_property

from selgraph._common.types import Floats
from selgraph._gaussian.covariance import Covariance
from selgraph._gaussian.support import Support


@dataclass(frozen=True)
class Polyhedron:
    """The selection event: all |E| elements of `slack`, which is linear in the estimate, exceed 0.

    `response[k, m]` is the covariance of slack k with entry m of the estimate.
    """

    slack: Floats
    response: Floats


@dataclass(frozen=True)
class EdgeTruncation:
    """How narrowly each edge was selected. The last axis of each array runs over the support.

    Attributes
    ----------
    refit_pcor
        The refit's partial correlations, with 0 at the diagonal entries.
    inflation
        f, the factor by which fitting the neighbours inflates a precision entry.
    scores
        z, the margin of selection. The chance that an edge keeps its sign is Φ(z).
    shifts
        γ, 3 x |E|: how the constraint on an edge's sign moves its partial correlation, and the
        logarithms of its two diagonal entries.
    """

    refit_pcor: Floats
    inflation: Floats
    scores: Floats
    shifts: Floats


@dataclass(frozen=True)
class PrecisionEstimate:
    """The estimated entries `params` of the precision matrix on `support`.

    They are normal with covariance `cov`, and truncated to `polyhedron` if there is one. With
    `truncation`, each single entry has a skewed distribution of its own.
    """

    support: Support
    params: Floats
    cov: Covariance
    polyhedron: Polyhedron | None = None
    truncation: EdgeTruncation | None = None

    @cached_property
    def blocks(self) -> Floats:
        """3 x 3 x |E|: for each entry (i, j), the covariance matrix of θ_ij, θ_ii and θ_jj."""
        triples = self.support.triples
        return self.cov.at(triples[:, None], triples)
