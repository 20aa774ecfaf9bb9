"""The estimate that all engines return, and that all tests and intervals start from.

It is a vector of precision entries with a normal distribution. Three optional parts say how the
selection truncates that distribution. See docs/method.md, 'One edge' and 'The other methods'.
"""

from dataclasses import dataclass
from functools import cached_property

from selgraph._common.types import Floats
from selgraph._gaussian.covariance import EstimateCovariance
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
    overshoot
        What was left out of a partial correlation's adjustment, to keep it within [-1, 1]. The
        edge's own test and interval still count it.
    """

    refit_pcor: Floats
    inflation: Floats
    scores: Floats
    shifts: Floats
    overshoot: Floats


@dataclass(frozen=True)
class SelectionGaps:
    """For each edge, the interval of estimates at which it would not have been selected.

    `near` and `far` are its two ends less the estimate, in standard errors of Fisher's z. They run
    over the support, and are 0 where nothing was selected.
    """

    near: Floats
    far: Floats


@dataclass(frozen=True)
class PrecisionEstimate:
    """The estimated entries `params` of the precision matrix on `support`.

    They are normal with covariance `cov`, and truncated to `polyhedron` if there is one. With
    `truncation`, each single entry has a skewed distribution of its own. With `gaps`, that of each
    selected edge has an interval cut out. `deflation` is what the maximum likelihood estimate was
    divided by, to free it of bias.
    """

    support: Support
    params: Floats
    cov: EstimateCovariance
    polyhedron: Polyhedron | None = None
    truncation: EdgeTruncation | None = None
    gaps: SelectionGaps | None = None
    deflation: float = 1.0

    @property
    def inflation(self) -> Floats:
        """f: how much fitting its neighbours inflated each entry, before any deflation."""
        assert self.truncation is not None
        return self.deflation * self.truncation.inflation

    @cached_property
    def blocks(self) -> Floats:
        """3 x 3 x |E|: for each entry (i, j), the covariance matrix of θ_ij, θ_ii and θ_jj."""
        triples = self.support.triples
        return self.cov.at(triples[:, None], triples)
