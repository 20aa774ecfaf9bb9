"""What every method ends in."""

from dataclasses import dataclass

from selgraph._gaussian.support import Support
from selgraph._types import Floats


@dataclass(frozen=True)
class Polyhedron:
    """The selection event `slack` > 0. `response` is the covariance of slack and estimate."""

    slack: Floats
    response: Floats


@dataclass(frozen=True)
class Estimate:
    """Normal with covariance `cov`; truncated to `polyhedron` if there is one."""

    support: Support
    params: Floats
    cov: Floats
    polyhedron: Polyhedron | None = None
