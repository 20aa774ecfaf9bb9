"""The variances of time series, panels and surveys, whose independent units can be few.

    S = D^½ (ξ S₁ + (1 - ξ) κ S_w) D^½

S₁ is the sandwich of the units, S_w is the design's working covariance, and κ is the mean over the
edges of the ratio of their variances. That mixture alone would pull a large variance down toward
the others, and the strongest edges tend to have large ones. So the diagonal D raises each edge's
variance to its own in S₁, where that is larger. See docs/method.md, "Sampling designs".
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from selgraph._common.types import Floats
from selgraph._samples.working import WorkingCovariance


@dataclass(frozen=True, kw_only=True)
class MaxRule:
    """The weights of S₁ and of S_w, the ratio κ, and the `stretch` D^½ of each edge."""

    sandwich_weight: float
    working_weight: float
    variance_ratio: float
    stretch: Floats

    @classmethod
    def of(
        cls, working: WorkingCovariance, *, in_sandwich: Floats, in_working: Floats, weight: float
    ) -> Self:
        """Apply the rule to the edges' variances in S₁ and in S_w. `weight` is the usual ξ."""
        variance_ratio = float(np.mean(in_sandwich / in_working)) if len(in_working) else 1.0
        if working.is_estimate:
            weight = 0.0
            variance_ratio = max(variance_ratio, 1.0)
        working_weight = (1 - weight) * variance_ratio
        in_mixture = weight * in_sandwich + working_weight * in_working
        return cls(
            sandwich_weight=weight,
            working_weight=working_weight,
            variance_ratio=variance_ratio,
            stretch=np.sqrt(np.maximum(in_sandwich / in_mixture, 1.0)),
        )
